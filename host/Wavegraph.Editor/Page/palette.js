// @ts-check
// The nodes that can be added: the list at the side, and the offer that opens on the canvas.
import { closeDialog, closest, fill, h, openDialog, part } from "./dom.js";
import { drag } from "./drag.js";
import { WIDTH, colourOf, fits } from "./geometry.js";
import { spliceTarget } from "./splicing.js";
import { edit, state } from "./store.js";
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
    { type: "button", className: "kind", title: `${kind.help} ${kind.remarks}`, data: { type: kind.type } },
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
            onclick: () => add(kind, { x: centre().x - WIDTH / 2, y: centre().y - 50 }),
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
  offer(wires.from || wires.to ? "Nodes that fit this wire" : "Add a node", suits, (kind) =>
    add(kind, { x: at.x - (wires.to ? WIDTH : 0), y: at.y - 57 }, wires),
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
    (kind) => kind.type !== node.type && keeps("inputs", "to", kind) && keeps("outputs", "from", kind),
    (kind) => edit("replace", { node: node.name, text: kind.type }),
  );
}

/**
 * @param {string} title
 * @param {(kind: Kind) => boolean} suits
 * @param {(kind: Kind) => unknown} use
 */
function offer(title, suits, use) {
  const [query, list] = [
    h("input", { type: "search", placeholder: "Search nodes", ariaLabel: "Search the offered nodes" }),
    h("div", { className: "list" }),
  ];
  const choose = (/** @type {Kind} */ kind) => {
    closeDialog();
    use(kind);
  };
  const draw = () =>
    fill(
      list,
      ...search(query.value)
        .filter(suits)
        .map((kind) => Object.assign(entry(kind, kind.type), { onclick: () => choose(kind) })),
    );
  query.oninput = draw;
  query.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.querySelector("button")?.click();
  };
  draw();
  openDialog(title, query, list);
}

part("search").oninput = drawPalette;
