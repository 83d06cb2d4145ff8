// @ts-check
import "./canvas.js";
import "./gestures.js";
import "./inspector.js";
import { button, fill, part, toast } from "./dom.js";
import { arrive } from "./navigation.js";
import { drawPalette } from "./palette.js";
import { call, change, isRunning, post, show, state, tell } from "./store.js";
import { redrawMinimap } from "./viewport.js";

/** @param {"" | "conflict" | "lost"} trouble */
function warn(trouble) {
  const banner = part("banner");
  if (banner.dataset.trouble === trouble) return;
  [banner.dataset.trouble, banner.hidden] = [trouble, !trouble];
  if (trouble === "lost")
    fill(banner, "The editor cannot be reached. It keeps your work, and this page will carry on when it answers again.");
  else
    fill(
      banner,
      "This file has changed on disk. ",
      button("Load that version", () => change("reload")),
      button("Overwrite it with mine", () => change("save", { force: true })),
    );
}

async function followPlugins() {
  state.catalog = (await call("catalog")) ?? state.catalog;
  drawPalette();
  show((await call("view")) ?? state.graph);
  const { warnings } = state.catalog;
  toast(warnings.join(" ") || "The plugins have been reloaded.", warnings.length > 0);
}

/** Follows the run, the file on disk, the plugins and other windows' edits. */
async function poll() {
  const asked = state.graph;
  if (asked) {
    /** @type {{ value?: { revision: number, plugins: number, hasConflict: boolean, run: import("./types.js").Run | null } } | null} */
    const answer = await post("status")
      .then((response) => response.json())
      .catch(() => null);
    warn(!answer ? "lost" : answer.value?.hasConflict ? "conflict" : "");
    if (answer?.value && asked === state.graph) {
      const { run, revision, plugins } = answer.value;
      // An answer that was on its way when a run started knows nothing of it.
      if ((run?.number ?? 0) >= (state.run?.number ?? 0) && (isRunning() || JSON.stringify(run) !== JSON.stringify(state.run))) {
        state.run = run;
        tell("run");
      }
      /** @type {import("./types.js").Graph | null} */
      const newer = revision > asked.revision ? await call("view") : null;
      // This page's own edit may have arrived meanwhile, and drawing it again would break off a drag.
      if (newer && newer.id === state.graph?.id && newer.revision > state.graph.revision) show(newer);
      if (plugins > state.catalog.revision) await followPlugins();
    }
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
