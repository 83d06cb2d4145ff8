// @ts-check
// Sizes on the canvas. Arrangement.cs and canvas.css use the same.

/** @import { GraphNode, Point, Port } from "./types.js" */

export const WIDTH = 184;
const HEADER = 46;
const ROW = 22;
const FOOTER = 26;

/** @param {GraphNode} node */
export const heightOf = (node) => HEADER + ROW * Math.max(node.inputs.length, node.outputs.length) + FOOTER;

/**
 * @param {GraphNode} node
 * @param {string} port
 * @param {boolean} isOutput
 * @returns {Point}
 */
export function socketOf(node, port, isOutput) {
  const row = (isOutput ? node.outputs : node.inputs).findIndex((other) => other.name === port);
  return { x: node.x + (isOutput ? WIDTH : 0), y: node.y + (row < 0 ? HEADER / 2 : HEADER + ROW * (row + 0.5)) };
}

/**
 * @param {Point} from
 * @param {Point} to
 */
export function curve(from, to) {
  const pull = Math.min(160, Math.max(26, Math.abs(to.x - from.x) / 2 + (to.x < from.x ? 40 : 0)));
  return `M${from.x} ${from.y}C${from.x + pull} ${from.y} ${to.x - pull} ${to.y} ${to.x} ${to.y}`;
}

/**
 * A wire's path. It passes over or under the nodes that stand in its way, in a lane that its input's row picks.
 * @param {Point} from
 * @param {Point} to
 * @param {GraphNode[]} nodes
 * @param {number} lane
 */
export function route(from, to, nodes, lane) {
  const [high, low] = [Math.min(from.y, to.y), Math.max(from.y, to.y)];
  const between = nodes.filter(
    (node) => node.x > from.x + 10 && node.x + WIDTH < to.x - 10 && node.y < low + 6 && node.y + heightOf(node) > high - 6,
  );
  if (between.length === 0) return curve(from, to);
  const { left, top, width, height } = boundsOf(between);
  const y = from.y + to.y > 2 * top + height + 30 ? top + height + 14 + 7 * lane : top - 35 + 7 * Math.min(lane, 3);
  return `${curve(from, { x: left, y })}${curve({ x: left + width, y }, to).replace("M", "L")}`;
}

/** @param {GraphNode[]} nodes */
export function boundsOf(nodes) {
  const [left, top] = [Math.min(...nodes.map((node) => node.x)), Math.min(...nodes.map((node) => node.y))];
  return {
    left,
    top,
    width: Math.max(...nodes.map((node) => node.x + WIDTH)) - left,
    height: Math.max(...nodes.map((node) => node.y + heightOf(node))) - top,
  };
}

/**
 * @param {Port} one
 * @param {Port} other
 */
export const fits = (one, other) => one.type === other.type || one.type === "any" || other.type === "any";

/**
 * A port type's colour. It comes from the name alone, so a plugin's own types have one too. The constants keep the shipped ones apart.
 * @param {string} type
 */
export function colourOf(type) {
  const hash = [...type].reduce((sum, letter) => (sum * 301 + letter.charCodeAt(0)) % 360, 359);
  return type === "any" ? "var(--muted)" : `oklch(0.68 0.15 ${hash})`;
}
