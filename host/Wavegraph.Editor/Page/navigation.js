// @ts-check
// Which graph is open. The address holds that, so a reload comes back to it.
import { browser } from "./browser.js";
import { button, closeDialog, fill, h, openDialog, part } from "./dom.js";
import { drawPalette } from "./palette.js";
import { call, on, show, state, tell } from "./store.js";
import { fit } from "./viewport.js";

/** @import { Graph } from "./types.js" */

/** @param {typeof state.trail} trail */
const go = (trail) => (location.hash = trail.map(({ id, node }) => (node ? `${id}:${encodeURIComponent(node)}` : id)).join("/"));

/** @param {string} node */
export async function stepInto(node) {
  /** @type {Graph | null} */
  const graph = await call("stepInto", { name: node });
  if (graph) go([...state.trail, { id: graph.id, node }]);
}

/** @param {number} depth */
export const stepOut = (depth) => depth > 0 && go(state.trail.slice(0, depth));

/**
 * @param {"new" | "open" | "restore"} action
 * @param {string} name
 */
async function open(action, name) {
  closeDialog();
  /** @type {Graph | null} */
  const graph = await call(action, { name });
  if (graph) go([{ id: graph.id, node: "" }]);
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
        card("Open a file", "A graph in the editor's folders.", () =>
          openDialog(
            "Open a graph",
            browser((path) => open("open", path), ".json"),
          ),
        ),
        ...unsaved.map(({ id, path }) => card(path, "Is open, with unsaved changes or a run.", () => go([{ id, node: "" }]))),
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
  const root = state.trail[0]?.id;
  state.trail = location.hash
    .slice(1)
    .split("/")
    .filter(Boolean)
    .map((step) => ({ id: step.split(":")[0], node: decodeURIComponent(step.split(":")[1] ?? "") }));
  state.catalog = (await call("catalog")) ?? state.catalog;
  /** @type {Graph | null} */
  const graph = state.trail.length > 0 ? await call("view") : null;
  if (!graph) state.trail = [];
  else state.settings = (await call("settings")) ?? state.settings;
  if (root !== state.trail[0]?.id) Object.assign(state, { run: null, checked: [] });
  state.selection.clear();
  if (!graph) drawStart((await call("rescued")) ?? []);
  part("start").hidden = graph !== null;
  drawPalette();
  show(graph);
  tell("settings");
  tell("run");
  fit();
}

on(["graph"], () => {
  const last = state.trail.length - 1;
  const title = `${state.graph?.name ?? ""}${state.graph?.isSaved ? "" : " •"}`;
  fill(
    part("crumbs"),
    ...state.trail.map(({ node }, depth) =>
      depth === last ? h("b", {}, title) : button(node || "top", () => stepOut(depth + 1), "link"),
    ),
  );
  document.title = state.graph ? `${title} · Wavegraph` : "Wavegraph";
});

part("home").onclick = () => go([]);
addEventListener("hashchange", arrive);
