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
 * A line through some points, with its corners rounded.
 * @param {Point[]} points
 */
function rounded(points) {
  /** @type {(corner: Point, other: Point) => string} */
  const short = (corner, other) => {
    const share = Math.min(0.5, 12 / Math.hypot(other.x - corner.x, other.y - corner.y));
    return `${corner.x + share * (other.x - corner.x)} ${corner.y + share * (other.y - corner.y)}`;
  };
  return points
    .map((point, at) => {
      if (at === 0 || at === points.length - 1) return `${at === 0 ? "M" : "L"}${point.x} ${point.y}`;
      return `L${short(point, points[at - 1])}Q${point.x} ${point.y} ${short(point, points[at + 1])}`;
    })
    .join("");
}

/**
 * A wire's path. One that runs backwards, or has nodes in its way, takes the nearest free aisle. Wires of other lanes keep apart there.
 * @param {Point} from
 * @param {Point} to
 * @param {GraphNode[]} nodes
 * @param {number} lane From 0 to 3.
 */
export function route(from, to, nodes, lane) {
  const [out, back, margin] = [from.x + 12 + 5 * lane, to.x - 12 - 5 * lane, 14 + 8 * lane];
  const beside = nodes.filter((node) => node.x < Math.max(out, back) && node.x + WIDTH > Math.min(out, back));
  /** @type {(high: number, low: number) => boolean} */
  const isFree = (high, low) => !beside.some((node) => node.y < low + 6 && node.y + heightOf(node) > high - 6);
  if (to.x > from.x && isFree(Math.min(from.y, to.y), Math.max(from.y, to.y))) return curve(from, to);
  const detour = (/** @type {number} */ y) => Math.abs(y - from.y) + 1.01 * Math.abs(y - to.y);
  const y =
    [from.y, to.y, ...beside.flatMap((node) => [node.y - margin, node.y + heightOf(node) + margin])]
      .sort((one, other) => detour(one) - detour(other))
      .find((aisle) => isFree(aisle, aisle)) ?? to.y;
  return rounded([from, { x: out, y: from.y }, { x: out, y }, { x: back, y }, { x: back, y: to.y }, to]);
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
