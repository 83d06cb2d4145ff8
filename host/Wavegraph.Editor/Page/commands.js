// @ts-check
// Named actions, and the keys and buttons that call them.
import { ask, closest, h, isDialogOpen, openDialog, part } from "./dom.js";
import { dropPoint } from "./gestures.js";
import { stepOut } from "./navigation.js";
import { runOrPause } from "./running.js";
import { call, change, edit, nodeCalled, on, select, state } from "./store.js";
import { fit } from "./viewport.js";

const selected = () => [...state.selection];

export const commands = {
  undo: () => change("undo"),
  redo: () => change("redo"),
  save: () => (state.graph?.isNew ? commands.saveAs() : change("save")),
  saveAs: () => ask("Save as", state.graph?.rootName ?? "", (name) => change("save", { name })),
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
  fit,
  search: () => part("search").focus(),
  leave: () => (state.selection.size > 0 ? select([]) : stepOut(state.trail.length - 1)),
  run: () => runOrPause(),
  keys: showKeys,
};

/** @type {[string, keyof typeof commands, string][]} */
const KEYS = [
  ["Ctrl+Z", "undo", "Undo"],
  ["Ctrl+Shift+Z", "redo", "Redo"],
  ["Ctrl+Y", "redo", "Redo"],
  ["Ctrl+S", "save", "Save"],
  ["Ctrl+Shift+S", "saveAs", "Save as"],
  ["Ctrl+Enter", "run", "Run, pause or resume"],
  ["Ctrl+A", "selectAll", "Select all"],
  ["Ctrl+D", "duplicate", "Duplicate"],
  ["Ctrl+G", "group", "Group into a subgraph"],
  ["Ctrl+Shift+G", "ungroup", "Ungroup"],
  ["Delete", "delete", "Delete"],
  ["Backspace", "delete", "Delete"],
  ["F2", "rename", "Rename"],
  ["B", "bypass", "Bypass"],
  ["L", "arrange", "Arrange"],
  ["F", "fit", "Fit"],
  ["/", "search", "Search the nodes"],
  ["Escape", "leave", "Deselect, or step out"],
];

function showKeys() {
  const gestures = [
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

addEventListener("keydown", (event) => {
  const withCtrl = event.ctrlKey || event.metaKey;
  const pressed = `${withCtrl ? "Ctrl+" : ""}${withCtrl && event.shiftKey ? "Shift+" : ""}${event.key.length === 1 ? event.key.toUpperCase() : event.key}`;
  const name = KEYS.find(([keys]) => keys === pressed)?.[1];
  if (!name || !state.graph || isDialogOpen() || event.altKey || (isTyping(event) && !["save", "saveAs", "run"].includes(name)))
    return;
  event.preventDefault();
  // Leaving a field sends what was typed in it.
  part("canvas").focus();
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
    if (!(event instanceof ClipboardEvent) || isTyping(event) || state.selection.size === 0 || getSelection()?.toString()) return;
    event.preventDefault();
    const copied = selectionText
      ? Promise.resolve(event.clipboardData?.setData("text/plain", selectionText))
      : call("copy", { nodes: selected() }).then((text) => navigator.clipboard.writeText(String(text)));
    if (kind === "cut") copied.then(commands.delete);
  });
}

addEventListener("paste", (event) => {
  if (event instanceof ClipboardEvent && !isTyping(event) && state.graph)
    edit("paste", { text: event.clipboardData?.getData("text/plain") ?? "", ...dropPoint() });
});

for (const name of /** @type {const} */ (["save", "undo", "redo", "arrange", "fit", "keys"]))
  part(name).onclick = () => commands[name]();
on(["graph"], () => {
  [part("undo").disabled, part("redo").disabled, part("save").disabled] = [
    !state.graph?.canUndo,
    !state.graph?.canRedo,
    state.graph?.isSaved ?? true,
  ];
});
