// @ts-check
// The nodes that can be added: the list at the side, and the offer that opens on the canvas.
import { closeDialog, closest, fill, h, openDialog, part, walkWithKeys } from "./dom.js";
import { drag } from "./drag.js";
import { WIDTH, colourOf, fits } from "./geometry.js";
import { spliceTarget } from "./splicing.js";
import { edit, nodeCalled, state } from "./store.js";
import { centre, toWorld } from "./viewport.js";

/** @import { GraphNode, Kind, Point } from "./types.js" */

/** @param {string} query */
function search(query) {
  const parts = state.catalog.parts.map(({ name, description }) => ({
    type: name,
    help: description,
    remarks: "",
    inputs: [],
    outputs: [],
  }));
  const words = query.toLowerCase().split(/\s+/);
  const has = (/** @type {string} */ text) => words.every((word) => text.toLowerCase().includes(word));
  /** @type {Kind[]} */
  const all = [...state.catalog.nodes, ...parts];
  return [
    ...all.filter((kind) => has(kind.type)),
    ...all.filter((kind) => !has(kind.type) && has(`${kind.type} ${kind.help} ${kind.remarks}`)),
  ];
}

/** @param {Kind} kind */
const categoryOf = (kind) => kind.type.split(/[./]/)[0];

/**
 * @param {Kind} kind
 * @param {string} label
 */
function entry(kind, label) {
  const dots = [kind.inputs[0], kind.outputs[0]].map((port) => {
    const dot = h("i");
    if (port) dot.style.background = colourOf(port.type);
    return dot;
  });
  return h(
    "button",
    { type: "button", className: "kind", tabIndex: -1, title: `${kind.help} ${kind.remarks}`, data: { type: kind.type } },
    h("b", {}, label, h("span", {}, ...dots)),
    h("small", {}, kind.help),
  );
}

/**
 * @param {Kind} kind
 * @param {Point} at
 * @param {object} [wires]
 */
const add = (kind, at, wires) => edit("add", { text: kind.type, x: at.x, y: at.y, ...wires });

/** Where a node goes that is added without the pointer: after the selected one, or in the middle. */
export function freePlace(node = nodeCalled([...state.selection][0])) {
  return node ? { x: node.x + WIDTH + 60, y: node.y } : { x: centre().x - WIDTH / 2, y: centre().y - 50 };
}

/**
 * @param {PointerEvent} press
 * @param {Kind} kind
 */
function dragIn(press, kind) {
  const ghost = h("div", { className: "ghost" }, kind.type);
  drag(press, {
    begin: () => document.body.append(ghost),
    move(event) {
      ghost.style.transform = `translate(${event.clientX + 8}px, ${event.clientY + 8}px)`;
      spliceTarget(event, kind);
    },
    drop(event) {
      const { x, y } = toWorld(event);
      if (closest(document.elementFromPoint(event.clientX, event.clientY), "#canvas"))
        add(kind, { x: x - WIDTH / 2, y: y - 20 }, spliceTarget(event, kind));
    },
    end() {
      ghost.remove();
      spliceTarget(null);
    },
  });
}

export function drawPalette() {
  const found = search(part("search").value);
  fill(
    part("kinds"),
    ...[...new Set(found.map(categoryOf))].flatMap((category) => [
      h("h3", {}, category),
      ...found
        .filter((kind) => categoryOf(kind) === category)
        .map((kind) =>
          Object.assign(entry(kind, kind.type.slice(category.length + 1)), {
            onpointerdown: (/** @type {PointerEvent} */ press) => press.button === 0 && dragIn(press, kind),
            onclick: () => add(kind, freePlace()),
          }),
        ),
    ]),
    found.length === 0 && h("p", {}, "No node matches."),
  );
}

/**
 * Offers the nodes that fit, and adds the chosen one with its wire.
 * @param {Point} at
 * @param {{ from?: object | null, to?: object | null }} [wires]
 * @param {(kind: Kind) => boolean} [suits]
 */
export function offerNodes(at, wires = {}, suits = () => true) {
  offer(
    wires.from || wires.to ? "Nodes that fit this wire" : "Add a node",
    kindChoices(suits, (kind) => add(kind, { x: at.x - (wires.to ? WIDTH : 0), y: at.y - 57 }, wires)),
  );
}

/**
 * Offers the nodes that have every wired port of this one, and puts the chosen one in its place.
 * @param {GraphNode} node
 */
export function offerReplacements(node) {
  /** @type {(side: "inputs" | "outputs", end: "to" | "from", kind: Kind) => boolean} */
  const keeps = (side, end, kind) =>
    node[side]
      .filter((port) => state.graph?.wires.some((wire) => wire[end].node === node.name && wire[end].port === port.name))
      .every((port) => kind[side].some((theirs) => theirs.name === port.name && fits(port, theirs)));
  offer(
    `In place of ${node.type}`,
    kindChoices(
      (kind) => kind.type !== node.type && keeps("inputs", "to", kind) && keeps("outputs", "from", kind),
      (kind) => edit("replace", { node: node.name, text: kind.type }),
    ),
  );
}

/**
 * @param {(kind: Kind) => boolean} suits
 * @param {(kind: Kind) => unknown} use
 * @returns {(query: string) => HTMLElement[]}
 */
export const kindChoices = (suits, use) => (query) =>
  search(query)
    .filter(suits)
    .map((kind) => Object.assign(entry(kind, kind.type), { onclick: () => use(kind) }));

/**
 * A dialog with a search field, and the buttons that match it.
 * @param {string} title
 * @param {(query: string) => HTMLElement[]} choices
 */
export function offer(title, choices) {
  const [query, list] = [h("input", { type: "search", placeholder: "Search", ariaLabel: "Search what is offered" }), h("div", { className: "list" })];
  query.oninput = () => fill(list, ...choices(query.value));
  list.addEventListener("click", (event) => closest(event.target, "button") && closeDialog(), { capture: true });
  fill(list, ...choices(""));
  walkWithKeys(query, list);
  openDialog(title, query, list);
}

part("search").oninput = drawPalette;
walkWithKeys(part("search"), part("kinds"));
