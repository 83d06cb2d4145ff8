// @ts-check
import "./canvas.js";
import "./gestures.js";
import "./inspector.js";
import "./plan-gestures.js";
import "./room-panels.js";
import "./stepping.js";
import { button, h, part, render, toast } from "./dom.js";
import { arrive } from "./navigation.js";
import { drawPalette } from "./palette.js";
import { changeRoom, room } from "./room.js";
import { call, change, check, isRunning, post, show, state, tell } from "./store.js";
import { redrawMinimap } from "./viewport.js";

/** @import { Child } from "./dom.js" */
/** @import { Graph, Run, Settings } from "./types.js" */
/** @typedef {{ revision: number, room: string | null, plugins: number, conflicts: { id: string, name: string }[], settings: Settings, run: Run | null }} Status */

const KEPT = "Its start page offers any work that was unsaved when it closed.";
const LOST = `The editor cannot be reached. If only the connection dropped, this page carries on when it is back. If the tool has ended, start it again and open the new address. ${KEPT}`;
const RESTARTED = `The editor has been started again, with a new address, so this page is of no more use. Open the address that it printed. ${KEPT}`;

/** @param {Child[]} lines */
function warn(...lines) {
  render(part("banner"), ...lines);
  part("banner").hidden = lines.length === 0;
}

/** @param {{ id: string, name: string }} file */
const conflict = ({ id, name }) =>
  h(
    "div",
    { className: "row", data: { key: id } },
    `${name} has changed on disk.`,
    button("Load that version", () => change("reload", { name: id })),
    button("Overwrite it with mine", () => change("overwrite", { name: id })),
  );

async function followPlugins() {
  state.catalog = (await call("catalog")) ?? state.catalog;
  drawPalette();
  show((await call("view")) ?? state.graph);
  const { warnings } = state.catalog;
  toast(warnings.join(" ") || "The plugins have been reloaded.", warnings.length > 0);
}

/**
 * @param {Status} status
 * @param {Graph} asked
 */
async function follow({ run, revision, room: roomRevision, plugins, settings }, asked) {
  if (JSON.stringify(settings) !== JSON.stringify(state.settings)) {
    state.settings = settings;
    tell("settings");
    check();
  }
  if (isRunning() || JSON.stringify(run) !== JSON.stringify(state.run)) {
    state.run = run;
    tell("run");
  }
  /** @type {Graph | null} */
  const newer = revision > asked.revision ? await call("view") : null;
  // This page's own edit may have arrived meanwhile, and drawing it again would break off a drag.
  if (newer && newer.id === state.graph?.id && newer.revision > state.graph.revision) show(newer);
  if (state.isInRoom && room.view && roomRevision !== room.view.revision) await changeRoom("room");
  if (plugins > state.catalog.revision) await followPlugins();
}

/** Follows the run, the files on disk, the plugins and other windows' edits. */
async function poll() {
  const { graph, run, settings } = state;
  if (graph) {
    const response = await post("status").catch(() => null);
    if (response?.status === 403) return warn(RESTARTED);
    /** @type {{ value?: Status, error?: string } | null} */
    const answer = await response?.json().catch(() => null);
    if (graph.id === state.graph?.id) warn(...(answer?.value?.conflicts.map(conflict) ?? [answer?.error ?? LOST]));
    // An answer that was on its way during a change knows nothing of it.
    if (answer?.value && graph === state.graph && run === state.run && settings === state.settings) await follow(answer.value, graph);
  } else {
    warn();
  }
  setTimeout(poll, 300);
}

/** @param {string} theme */
function wear(theme) {
  document.documentElement.dataset.theme = theme;
  redrawMinimap();
}

wear(localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));
part("theme").onclick = () => {
  wear(document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  localStorage.setItem("theme", document.documentElement.dataset.theme ?? "");
};
arrive().then(poll);
