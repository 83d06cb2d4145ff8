// @ts-check
// Named actions, and the keys and buttons that call them.
import { ask, closest, h, isDialogOpen, openDialog, part } from "./dom.js";
import { dropPoint } from "./gestures.js";
import { close, stepOut, switchView } from "./navigation.js";
import { changeRoom, room, saveRoom } from "./room.js";
import { runOrPause } from "./running.js";
import { focusNode } from "./stepping.js";
import { call, change, edit, nodeCalled, on, select, state } from "./store.js";
import { fit, zoomBy } from "./viewport.js";
import { offerWires } from "./wiring.js";

const selected = () => [...state.selection];

export const commands = {
  undo: () => (state.isInRoom ? changeRoom("roomUndo") : change("undo")),
  redo: () => (state.isInRoom ? changeRoom("roomRedo") : change("redo")),
  save: () => (state.isInRoom ? saveRoom(room.view?.isNew) : state.graph?.isNew ? commands.saveAs() : change("save")),
  saveAs: () => (state.isInRoom ? saveRoom(true) : ask("Save as", state.graph?.rootName ?? "", (name) => change("save", { name }))),
  close,
  switchView: () => switchView(),
  selectAll: () => select(state.graph?.nodes.map((node) => node.name) ?? []),
  delete: () => edit("delete", { nodes: selected() }),
  duplicate: () => edit("duplicate", { nodes: selected() }),
  bypass: () => edit("bypass", { nodes: selected(), on: !selected().every((name) => nodeCalled(name)?.isBypassed) }),
  rename: () =>
    selected()
      .slice(0, 1)
      .forEach((node) => ask("Rename", node, (name) => name !== node && edit("rename", { node, name }))),
  group: () => selected().length > 0 && ask("Name the subgraph", "group", (name) => edit("group", { nodes: selected(), name })),
  ungroup: () =>
    selected()
      .slice(0, 1)
      .forEach((node) => edit("ungroup", { node })),
  arrange: () => edit("arrange").then(fit),
  wire: () => offerWires(nodeCalled(selected()[0])),
  fit,
  zoomIn: () => zoomBy(1.25),
  zoomOut: () => zoomBy(0.8),
  search: () => (part("search").focus(), part("search").select()),
  leave: () => (state.selection.size > 0 ? select([]) : stepOut(state.trail.length - 1)),
  run: () => runOrPause(),
  keys: showKeys,
};

/**
 * Where a key works: "always", even in a field; "page", in the graph and the room; "graph"; or only with the focus on the "canvas".
 * @type {[string, keyof typeof commands, string, "always" | "page" | "graph" | "canvas"][]}
 */
const KEYS = [
  ["Ctrl+Z", "undo", "Undo", "page"],
  ["Ctrl+Shift+Z", "redo", "Redo", "page"],
  ["Ctrl+Y", "redo", "Redo", "page"],
  ["Ctrl+S", "save", "Save", "always"],
  ["Ctrl+Shift+S", "saveAs", "Save as", "always"],
  ["Ctrl+Enter", "run", "Run, pause or resume", "always"],
  ["Ctrl+A", "selectAll", "Select all", "graph"],
  ["Ctrl+D", "duplicate", "Duplicate", "graph"],
  ["Ctrl+G", "group", "Group into a subgraph", "graph"],
  ["Ctrl+Shift+G", "ungroup", "Ungroup", "graph"],
  ["W", "wire", "Wire the node", "canvas"],
  ["Delete", "delete", "Delete", "canvas"],
  ["Backspace", "delete", "Delete", "canvas"],
  ["F2", "rename", "Rename", "graph"],
  ["B", "bypass", "Bypass", "canvas"],
  ["L", "arrange", "Arrange", "canvas"],
  ["F", "fit", "Fit", "graph"],
  ["+", "zoomIn", "Zoom in", "graph"],
  ["-", "zoomOut", "Zoom out", "graph"],
  ["/", "search", "Search the nodes, and add one with Enter", "graph"],
  ["R", "switchView", "The room, or back to the graph", "page"],
  ["Escape", "leave", "Back to the canvas, deselect, or step out", "canvas"],
  ["?", "keys", "This list", "page"],
];

function showKeys() {
  const gestures = [
    ["Arrows, Shift+arrows, Space", "Go from node to node, select several, or toggle one"],
    ["Ctrl+arrows", "Move the selection"],
    ["Enter, Shift+Enter", "Go to the node's form, or step into a subgraph"],
    ["Ctrl+C, X, V", "Copy, cut and paste, also between windows"],
    ["Drag the canvas, wheel", "Pan, zoom"],
    ["Shift+drag, Shift+click", "Select with a box, or one by one"],
    ["Click a wire", "See what flows on it"],
    ["Drag a wire off its input", "Remove or move it"],
    ["Double-click", "Add a node, or step into a subgraph"],
  ];
  const rows = [...gestures, ...KEYS.map(([keys, , what]) => [keys, what])].map(([keys, what]) =>
    h("tr", {}, h("th", {}, keys), h("td", {}, what)),
  );
  openDialog("Shortcuts", h("table", {}, ...rows));
}

/** @param {Event} event */
const isTyping = (event) => isDialogOpen() || closest(event.target, "input:not([type=range]), select") !== null;

/** @param {Event} event */
const isOnGraph = (event) => state.graph !== null && !state.isInRoom && !isTyping(event);

addEventListener("keydown", (event) => {
  if (!state.graph || isDialogOpen() || event.altKey) return;
  const withCtrl = event.ctrlKey || event.metaKey;
  const pressed = `${withCtrl ? "Ctrl+" : ""}${withCtrl && event.shiftKey ? "Shift+" : ""}${event.key.length === 1 ? event.key.toUpperCase() : event.key}`;
  const isOnCanvas = closest(event.target, "#canvas") !== null;
  if (pressed === "Escape" && !isOnCanvas) return state.isInRoom ? part("plan").focus() : focusNode(selected()[0]);
  const [, name, , where] = KEYS.find(([keys]) => keys === pressed) ?? [];
  if (!name || !where || !{ always: true, page: !isTyping(event), graph: isOnGraph(event), canvas: isOnCanvas }[where]) return;
  event.preventDefault();
  // What has been typed is sent first.
  closest(event.target, "input")?.dispatchEvent(new Event("change"));
  commands[name]();
});

// A copy event cannot wait for the server, so the selection's text is fetched ahead.
let [selectionText, fetchTimer] = ["", 0];
on(["graph", "selection"], () => {
  selectionText = "";
  clearTimeout(fetchTimer);
  if (state.selection.size > 0)
    fetchTimer = setTimeout(async () => (selectionText = (await call("copy", { nodes: selected() })) ?? ""), 30);
});

for (const kind of /** @type {const} */ (["copy", "cut"])) {
  addEventListener(kind, (event) => {
    if (!(event instanceof ClipboardEvent) || !isOnGraph(event) || state.selection.size === 0 || getSelection()?.toString()) return;
    event.preventDefault();
    const copied = selectionText
      ? Promise.resolve(event.clipboardData?.setData("text/plain", selectionText))
      : call("copy", { nodes: selected() }).then((text) => navigator.clipboard.writeText(String(text)));
    if (kind === "cut") copied.then(commands.delete);
  });
}

addEventListener("paste", (event) => {
  if (event instanceof ClipboardEvent && isOnGraph(event))
    edit("paste", { text: event.clipboardData?.getData("text/plain") ?? "", ...dropPoint() });
});

for (const name of /** @type {const} */ (["save", "undo", "redo", "close", "arrange", "fit", "keys"]))
  part(name).onclick = () => commands[name]();
on(["graph", "room"], () => {
  const shown = state.isInRoom ? room.view : state.graph;
  [part("undo").disabled, part("redo").disabled, part("save").disabled] = [!shown?.canUndo, !shown?.canRedo, shown?.isSaved ?? true];
});
