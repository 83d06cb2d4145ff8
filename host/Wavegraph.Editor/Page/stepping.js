// @ts-check
// The keyboard on the canvas: going from node to node, and moving them.
import { boxOf, follow } from "./canvas.js";
import { closest, part } from "./dom.js";
import { heightOf } from "./geometry.js";
import { stepInto } from "./navigation.js";
import { edit, nodeCalled, on, select, state } from "./store.js";
import { reveal } from "./viewport.js";

/** @import { GraphNode, Point } from "./types.js" */

const STRIDE = 22;

/** @type {Record<string, Point | undefined>} */
export const ARROWS = { ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 } };

/** @param {string | undefined} name */
export function focusNode(name) {
  const node = nodeCalled(name);
  (boxOf(name) ?? part("canvas")).focus({ preventScroll: true });
  if (node) reveal(node);
}

/**
 * The nearest node in a direction. Left and right go through all of them as through lines of text, so that each can be reached.
 * @param {GraphNode} from
 * @param {Point} way
 */
function neighbour(from, way) {
  const middle = (/** @type {GraphNode} */ node) => node.y + heightOf(node) / 2;
  const nodes = [...(state.graph?.nodes ?? [])];
  if (way.y !== 0) {
    const cost = (/** @type {GraphNode} */ node) => Math.abs(middle(node) - middle(from)) + 2 * Math.abs(node.x - from.x);
    return nodes.filter((node) => way.y * (middle(node) - middle(from)) > 20).sort((one, other) => cost(one) - cost(other))[0];
  }
  /** @type {GraphNode[][]} */
  const lines = [];
  for (const node of nodes.sort((one, other) => one.y - other.y)) {
    if (lines.at(-1)?.some((other) => other.y + heightOf(other) > node.y)) lines.at(-1)?.push(node);
    else lines.push([node]);
  }
  const order = lines.flatMap((line) => line.sort((one, other) => one.x - other.x || one.y - other.y));
  return order[order.indexOf(from) + way.x];
}

/** @param {Point} way */
function nudge(way) {
  const nodes = [...state.selection].flatMap((name) => nodeCalled(name) ?? []);
  for (const node of nodes) Object.assign(node, { x: node.x + STRIDE * way.x, y: node.y + STRIDE * way.y });
  follow(state.selection);
  edit("move", { places: Object.fromEntries(nodes.map((node) => [node.name, [node.x, node.y]])) });
}

part("canvas").addEventListener("keydown", (event) => {
  if (closest(event.target, "#tools") || event.altKey) return;
  const node = nodeCalled(closest(event.target, ".node")?.dataset.node ?? [...state.selection][0]);
  const [way, withCtrl] = [ARROWS[event.key], event.ctrlKey || event.metaKey];
  if (way && withCtrl && state.selection.size > 0) {
    nudge(way);
  } else if (way) {
    const next = (node ? neighbour(node, way) : state.graph?.nodes[0])?.name;
    if (!next) return;
    select(event.shiftKey ? [...state.selection, next] : [next]);
    focusNode(next);
  } else if (event.key === " " && node) {
    select(state.selection.has(node.name) ? [...state.selection].filter((name) => name !== node.name) : [...state.selection, node.name]);
  } else if (event.key === "Enter" && !withCtrl) {
    if (event.shiftKey && node?.form === "subgraph") stepInto(node.name);
    else /** @type {HTMLElement | null} */ (part("inspector").querySelector("input, select") ?? part("inspector").querySelector("button"))?.focus();
  } else {
    return;
  }
  event.preventDefault();
});

// Tab selects the node that it arrives at.
addEventListener("keyup", (event) => {
  const name = closest(event.target, ".node")?.dataset.node;
  if (event.key !== "Tab" || name === undefined) return;
  if (!state.selection.has(name)) select([name]);
  focusNode(name);
});

on(["added"], () => focusNode([...state.selection][0]));
