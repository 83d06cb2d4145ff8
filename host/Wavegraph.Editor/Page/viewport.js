// @ts-check
// Which part of the canvas is seen, and the minimap that shows it.
import { part } from "./dom.js";
import { WIDTH, boundsOf, heightOf } from "./geometry.js";
import { on, state } from "./store.js";

/** @import { GraphNode, Point } from "./types.js" */

const canvas = part("canvas");
const minimap = /** @type {HTMLCanvasElement} */ (document.getElementById("minimap"));
const view = { x: 40, y: 40, zoom: 1 };
let map = { x: 0, y: 0, scale: 1 };
let isMapDue = false;

export const zoom = () => view.zoom;

/**
 * @param {{ clientX: number, clientY: number }} event
 * @returns {Point}
 */
export function toWorld({ clientX, clientY }) {
  const frame = canvas.getBoundingClientRect();
  return { x: (clientX - frame.left - view.x) / view.zoom, y: (clientY - frame.top - view.y) / view.zoom };
}

export const centre = () => ({
  x: (canvas.clientWidth / 2 - view.x) / view.zoom,
  y: (canvas.clientHeight / 2 - view.y) / view.zoom,
});

/**
 * @param {number} dx
 * @param {number} dy
 */
export function pan(dx, dy) {
  view.x += dx;
  view.y += dy;
  part("world").style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.zoom})`;
  canvas.style.backgroundPosition = `${view.x}px ${view.y}px`;
  redrawMinimap();
}

/** @param {Point} point */
export const centreOn = (point) => pan((centre().x - point.x) * view.zoom, (centre().y - point.y) * view.zoom);

/**
 * Pans by as little as brings a node into view.
 * @param {GraphNode} node
 */
export function reveal(node) {
  /** @type {(start: number, size: number, room: number) => number} */
  const shortfall = (start, size, room) => Math.max(8 - start, Math.min(0, room - 8 - start - size * view.zoom));
  pan(
    shortfall(view.x + node.x * view.zoom, WIDTH, canvas.clientWidth),
    shortfall(view.y + node.y * view.zoom, heightOf(node), canvas.clientHeight),
  );
}

/**
 * @param {number} factor
 * @param {Point} about
 */
export function zoomBy(factor, about = centre()) {
  const before = view.zoom;
  view.zoom = Math.min(2, Math.max(0.05, before * factor));
  pan(about.x * (before - view.zoom), about.y * (before - view.zoom));
}

/** @param {WheelEvent} event */
export const factorOf = (event) => Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.0015));

export function fit() {
  if (!state.graph?.nodes.length) return pan(0, 0);
  const { left, top, width, height } = boundsOf(state.graph.nodes);
  view.zoom = Math.max(0.05, Math.min(1, canvas.clientWidth / (width + 80), (canvas.clientHeight - 24) / height));
  centreOn({ x: left + width / 2, y: top + height / 2 });
}

export function redrawMinimap() {
  if (!isMapDue) requestAnimationFrame(drawMinimap);
  isMapDue = true;
}

function drawMinimap() {
  isMapDue = false;
  const [pen, nodes] = [minimap.getContext("2d"), state.graph?.nodes ?? []];
  const { left, top, width, height } = boundsOf(nodes);
  const [x, y] = [view.x + left * view.zoom, view.y + top * view.zoom];
  // With the whole graph in view it would only cover some of it.
  const isAllSeen = x >= 0 && y >= 0 && x + width * view.zoom <= canvas.clientWidth && y + height * view.zoom <= canvas.clientHeight;
  minimap.hidden = nodes.length === 0 || (isAllSeen && !minimap.matches(":hover"));
  if (!pen || minimap.hidden) return;
  const scale = Math.min((minimap.width - 20) / width, (minimap.height - 20) / height, 0.12);
  map = { scale, x: minimap.width / 2 - (left + width / 2) * scale, y: minimap.height / 2 - (top + height / 2) * scale };
  const style = getComputedStyle(minimap);
  pen.reset();
  pen.setTransform(scale, 0, 0, scale, map.x, map.y);
  const [plain, selected] = [style.color, style.outlineColor];
  for (const node of nodes) {
    pen.fillStyle = state.selection.has(node.name) ? selected : plain;
    pen.fillRect(node.x, node.y, WIDTH, heightOf(node));
  }
  Object.assign(pen, { strokeStyle: selected, lineWidth: 1 / scale });
  pen.strokeRect(-view.x / view.zoom, -view.y / view.zoom, canvas.clientWidth / view.zoom, canvas.clientHeight / view.zoom);
}

canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    zoomBy(factorOf(event), toWorld(event));
  },
  { passive: false },
);

minimap.onpointerdown = minimap.onpointermove = (/** @type {PointerEvent} */ event) => {
  if (event.buttons === 1 && (event.type === "pointerdown" || minimap.hasPointerCapture(event.pointerId))) {
    minimap.setPointerCapture(event.pointerId);
    centreOn({ x: (event.offsetX - map.x) / map.scale, y: (event.offsetY - map.y) / map.scale });
  }
};

on(["graph", "selection"], redrawMinimap);
new ResizeObserver(redrawMinimap).observe(canvas);
