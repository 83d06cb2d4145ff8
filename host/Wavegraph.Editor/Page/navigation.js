// @ts-check
// Which graph is open. The address holds that, so a reload comes back to it.
import { browser } from "./browser.js";
import { button, closeDialog, confirm, fill, h, openDialog, part, render } from "./dom.js";
import { drawPalette } from "./palette.js";
import { openRoom, room, showRoom } from "./room.js";
import { addressOf, call, isRunning, on, show, state, tell } from "./store.js";
import { fit } from "./viewport.js";

/** @import { Graph, Trail } from "./types.js" */

/**
 * @param {Trail} trail
 * @param {boolean} [isInRoom]
 */
const go = (trail, isInRoom) => (location.hash = addressOf(trail, isInRoom));

/** @param {string} node */
export async function stepInto(node) {
  /** @type {string | null} */
  const id = await call("stepInto", { name: node });
  if (id) go([...state.trail, { id, node }]);
}

/** @param {number} depth */
export const stepOut = (depth) => depth > 0 && go(state.trail.slice(0, depth));

export const switchView = (isInRoom = !state.isInRoom) => go(state.trail.slice(0, 1), isInRoom);

export async function close() {
  /** @type {string[] | null} */
  const edited = await call("edited");
  if (!edited) return;
  const drop = async () => (await call("close")) && go([]);
  const losses = [edited.length > 0 && `The unsaved changes to ${edited.join(", ")} will be lost.`, isRunning() && "Its run will be aborted."].filter(Boolean);
  if (losses.length > 0) confirm(`Close ${state.graph?.rootName}?`, losses.join(" "), "Discard and close", drop);
  else drop();
}

/**
 * @param {"new" | "newRoom" | "open" | "restore"} action
 * @param {string} name
 */
async function open(action, name) {
  closeDialog();
  /** @type {{ id: string, isRoom: boolean } | null} */
  const opened = await call(action, { name });
  if (opened) go([{ id: opened.id, node: "" }], opened.isRoom);
}

/**
 * @param {string} title
 * @param {string} text
 * @param {() => unknown} onclick
 */
const card = (title, text, onclick) =>
  h("button", { type: "button", className: "card", onclick }, h("b", {}, title), h("small", {}, text));

/** @param {string[]} rescued */
function drawStart(rescued) {
  const { graphs, open: unsaved } = state.catalog;
  fill(
    part("start"),
    h(
      "div",
      {},
      h("h1", {}, "Wavegraph"),
      h("p", {}, "From radio channel measurements to tracks. Start from a shipped graph, or from nothing."),
      h(
        "div",
        { className: "cards" },
        card("New graph", "An empty canvas.", () => open("new", "")),
        card("Draw your room", "Place the radios, and try them before you buy any.", () => open("newRoom", "")),
        card("Open a file", "A graph or a site in the editor's folders.", () =>
          openDialog(
            "Open a file",
            browser((path) => open("open", path), ".json"),
          ),
        ),
        ...unsaved.map((path) => card(path, "Is open, with unsaved changes or a run.", () => open("open", path))),
        ...rescued.map((path) => card(path, "Was unsaved when the editor closed. Restore it.", () => open("restore", path))),
      ),
      h("h3", {}, "Shipped graphs"),
      h(
        "div",
        { className: "cards" },
        ...graphs.map(({ name, description }) => card(name, description, () => open("new", name))),
      ),
    ),
  );
}

export async function arrive() {
  const [root, [way, view]] = [state.trail[0]?.id, location.hash.slice(1).split("+")];
  const trail = (state.trail = way
    .split("/")
    .filter(Boolean)
    .map((step) => ({ id: step.split(":")[0], node: decodeURIComponent(step.split(":")[1] ?? "") })));
  if (trail.length === 0) show(null);
  state.catalog = (await call("catalog")) ?? state.catalog;
  /** @type {Graph | null} */
  const graph = trail.length > 0 ? await call("view") : null;
  if (graph) state.settings = (await call("settings")) ?? state.settings;
  else drawStart((await call("rescued")) ?? []);
  if (trail !== state.trail) return;
  if (!graph) state.trail = [];
  if (root !== state.trail[0]?.id) Object.assign(state, { run: null, checked: [] });
  state.selection.clear();
  showRoom(null);
  state.isInRoom = graph !== null && view === "room";
  document.body.dataset.view = !graph ? "start" : state.isInRoom ? "room" : "graph";
  [part("to-graph").ariaPressed, part("to-room").ariaPressed] = [String(!state.isInRoom), String(state.isInRoom)];
  drawPalette();
  show(graph);
  tell("arrival");
  fit();
  if (graph) part(state.isInRoom ? "plan" : "canvas").focus();
  if (state.isInRoom) await openRoom();
}

on(["graph", "room"], () => {
  const last = state.trail.length - 1;
  const shown = state.isInRoom ? room.view : state.graph;
  const title = shown ? `${shown.name}${shown.isSaved ? "" : " •"}` : "";
  render(
    part("crumbs"),
    ...state.trail.map(({ node }, depth) =>
      depth === last ? h("b", {}, title) : button(node || "top", () => stepOut(depth + 1), "link"),
    ),
  );
  document.title = state.graph ? `${title} · Wavegraph` : "Wavegraph";
});

part("home").onclick = () => go([]);
part("to-graph").onclick = () => switchView(false);
part("to-room").onclick = () => switchView(true);
addEventListener("hashchange", arrive);
