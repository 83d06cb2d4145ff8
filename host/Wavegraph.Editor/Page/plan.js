// @ts-check
// Draws the floor plan: the picture, the map of errors over it, and the things on top.
import { shape } from "../../Wavegraph.Report/Page/figures.js";
import { h, part, render } from "./dom.js";
import { at, distance, edgesOf, middleOf, textAt } from "./room-model.js";
import { room, selectedThing } from "./room.js";
import { call, on, state } from "./store.js";

/** @import { ErrorMap } from "./room.js" */
/** @import { Thing } from "./room-model.js" */
/** @import { Point } from "./types.js" */

const plan = part("plan");
const picture = /** @type {HTMLImageElement} */ (document.getElementById("picture"));
const map = /** @type {HTMLCanvasElement} */ (document.getElementById("map"));

/** The place in the middle of the plan, and the pixels to a metre. */
export const view = { x: 3, y: 2.5, scale: 60 };

/** The scale is the same for every placement, so that a drag shows better and worse. Each is metres, red, green and blue. */
const COLOURS = [
  [0.05, 33, 102, 172],
  [0.1, 103, 169, 207],
  [0.2, 209, 229, 240],
  [0.4, 254, 224, 144],
  [0.8, 244, 140, 80],
  [1.6, 178, 24, 43],
];

/** @type {ErrorMap | undefined} */
let painted;
let [pictured, fitted, isDue] = ["", 0, false];

/** @param {Point} point */
export const toScreen = ({ x, y }) => ({ x: plan.clientWidth / 2 + (x - view.x) * view.scale, y: plan.clientHeight / 2 - (y - view.y) * view.scale });

/** @param {{ clientX: number, clientY: number }} event */
export function toFloor({ clientX, clientY }) {
  const { left, top } = plan.getBoundingClientRect();
  return { x: view.x + (clientX - left - plan.clientWidth / 2) / view.scale, y: view.y - (clientY - top - plan.clientHeight / 2) / view.scale };
}

/** The picture's lower left and upper right corners. */
function pictureFrame() {
  const corner = room.things.find((thing) => thing.sort === "picture")?.points[0];
  const width = Number(at(room.view?.site, "picture", "width")) || 10;
  return corner && picture.naturalWidth ? [corner, { x: corner.x + width, y: corner.y + (width * picture.naturalHeight) / picture.naturalWidth }] : [];
}

export function fitPlan() {
  const found = [...room.things.flatMap((thing) => thing.points), ...pictureFrame()];
  const points = found.length > 1 ? found : [...found, { x: 0, y: 0 }, { x: 8, y: 6 }];
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = Math.min((plan.clientWidth - 130) / Math.max(1, right - left), (plan.clientHeight - 110) / Math.max(1, top - bottom));
  Object.assign(view, { x: (left + right) / 2, y: (bottom + top) / 2, scale: Math.max(1, scale) });
  redrawPlan();
}

export function redrawPlan() {
  if (!isDue) requestAnimationFrame(draw);
  isDue = true;
}

/**
 * @param {Point} point
 * @param {string} text
 */
function label({ x, y }, text, className = "") {
  return Object.assign(shape("text", { x, y, class: className }), { textContent: text });
}

/** @param {Point[]} points */
const pixelsOf = (points) => points.map(toScreen).map(({ x, y }) => `${x},${y}`).join(" ");

function grid() {
  const step = [1, 2, 5, 10, 20, 50, 100].find((metres) => metres * view.scale > 36) ?? 200;
  /** @type {(middle: number, pixels: number) => number[]} */
  const marks = (middle, pixels) => {
    const first = Math.ceil((middle - pixels / 2 / view.scale) / step);
    return Array.from({ length: Math.ceil(pixels / view.scale / step) }, (_, index) => (first + index) * step);
  };
  const [xs, ys] = [marks(view.x, plan.clientWidth), marks(view.y, plan.clientHeight)];
  const lines = [...xs.map((x) => `M${toScreen({ x, y: 0 }).x} 0V${plan.clientHeight}`), ...ys.map((y) => `M0 ${toScreen({ x: 0, y }).y}H${plan.clientWidth}`)];
  const group = shape("g", { class: "grid", "data-key": "grid" });
  group.append(
    shape("path", { d: lines.join("") }),
    ...xs.map((x) => label({ x: toScreen({ x, y: 0 }).x + 3, y: plan.clientHeight - 4 }, `${x} m`)),
    ...ys.map((y) => label({ x: 3, y: toScreen({ x: 0, y }).y - 3 }, `${y}`)),
  );
  return group;
}

/** @param {Thing} thing */
function drawThing({ id, sort, label: name, points, isClosed }) {
  const group = shape("g", { class: `thing ${sort}${id === room.selected ? " chosen" : ""}`, "data-thing": id, "data-key": id });
  const { x, y } = toScreen(middleOf(points));
  if (sort === "transmitter" || sort === "receiver") {
    const mark = sort === "receiver" ? shape("circle", { cx: x, cy: y, r: 11 }) : shape("path", { d: `M${x} ${y - 15}l14 24h-28z` });
    group.append(shape("polyline", { points: pixelsOf(points) }), mark, label({ x, y: y + 4 }, name.split(" ")[1]));
  } else if (sort === "picture") {
    const [low, high] = pictureFrame();
    if (high && id === room.selected) group.append(shape("polygon", { points: pixelsOf([low, { x: high.x, y: low.y }, high, { x: low.x, y: high.y }]) }));
  } else {
    for (const part of ["reach", "line"]) group.append(shape(isClosed ? "polygon" : "polyline", { class: part, points: pixelsOf(points) }));
    if (sort === "zone" || sort === "door") group.append(label({ x, y: y + (sort === "door" ? -9 : 4) }, name));
    if (sort === "walk") group.append(shape("circle", { cx: toScreen(points[0]).x, cy: toScreen(points[0]).y, r: 4 }));
  }
  return group;
}

/** @type {(edge: [Point, Point]) => SVGElement} */
function lengthOf(edge) {
  const { x, y } = toScreen(middleOf(edge));
  return label({ x, y: y + 20 }, `${distance(...edge).toFixed(2)} m`, "length");
}

/** The selected shape's corners, the middles at which it can get more, and what is being drawn. */
function handles() {
  const [group, thing] = [shape("g", { "data-key": "handles" }), selectedThing()];
  /** @type {(point: Point, attributes: Record<string, string | number>) => SVGElement} */
  const dot = (point, attributes) => shape("circle", { cx: toScreen(point).x, cy: toScreen(point).y, ...attributes });
  if (room.tool === "select" && thing && !["transmitter", "receiver", "picture"].includes(thing.sort)) {
    const edges = edgesOf(thing.points, thing.isClosed);
    group.append(
      ...edges.filter((edge) => distance(...edge) * view.scale > 50).map(lengthOf),
      ...(thing.fewest ? edges : []).map((edge, index) => dot(middleOf(edge), { r: 4, class: "handle between", "data-after": index })),
      ...thing.points.map((point, index) => dot(point, { r: 6, class: `handle${index === room.corner ? " chosen" : ""}`, "data-corner": index })),
    );
  }
  if (room.tool !== "select" && room.pen) {
    const [line, { x, y }] = [[...room.draft, room.pen], toScreen(room.pen)];
    group.append(
      shape("polyline", { class: "draft", points: pixelsOf(line) }),
      ...edgesOf(line).slice(-1).map(lengthOf),
      ...line.map((point) => dot(point, { r: 3.5, class: "pen" })),
      label({ x, y: y - 12 }, `${room.pen.x.toFixed(2)}, ${room.pen.y.toFixed(2)}`, "length"),
    );
  }
  return group;
}

/** @param {ErrorMap} errors */
function paint({ errors }) {
  const pixels = new ImageData(errors[0].length, errors.length);
  errors.toReversed().flat().forEach((error, index) => {
    if (error === null) return;
    const level = Math.max(0, Math.min(COLOURS.length - 1.001, Math.log2(error / COLOURS[0][0])));
    const [low, high] = COLOURS.slice(Math.floor(level));
    pixels.data.set([...[1, 2, 3].map((part) => low[part] + (level % 1) * (high[part] - low[part])), 255], 4 * index);
  });
  Object.assign(map, { width: pixels.width, height: pixels.height }).getContext("2d")?.putImageData(pixels, 0, 0);
  map.dataset.frames = String(Number(map.dataset.frames ?? 0) + 1);
}

/**
 * @param {HTMLElement} element
 * @param {Point[]} frame Its lower left and upper right corners, or none to hide it.
 */
function lay(element, frame) {
  const [low, high] = frame.map(toScreen);
  element.hidden = !high;
  if (high) Object.assign(element.style, { left: `${low.x}px`, top: `${high.y}px`, width: `${high.x - low.x}px`, height: `${low.y - high.y}px` });
}

function drawMap() {
  const [errors, area] = [room.rating?.why === undefined ? room.rating?.map : undefined, room.things.find((thing) => thing.sort === "area")];
  part("legend").hidden = !errors || !area;
  if (!errors || !area) return lay(map, []);
  if (painted !== (painted = errors)) paint(errors);
  const far = { x: errors.x + map.width * errors.cell, y: errors.y + map.height * errors.cell };
  lay(map, [errors, far]);
  map.style.clipPath = `polygon(${area.points.map(({ x, y }) => `${(x - errors.x) * view.scale}px ${(far.y - y) * view.scale}px`).join(", ")})`;
}

function draw() {
  isDue = false;
  if (!state.isInRoom) return;
  lay(picture, pictureFrame());
  drawMap();
  render(part("drawing"), grid(), ...room.things.map(drawThing), handles());
  plan.dataset.tool = room.tool;
}

async function loadPicture() {
  const name = textAt(room.view?.site, "picture", "file");
  if (pictured === (pictured = `${room.view?.path} ${name}`)) return;
  picture.removeAttribute("src");
  /** @type {string | null} */
  const address = name ? await call("picture", { name }) : null;
  if (address) picture.src = address;
}

const scale = h("i");
scale.style.background = `linear-gradient(to right, ${COLOURS.map(([, ...colour]) => `rgb(${colour})`)})`;
part("legend").append("Expected error (m)", scale, h("div", {}, ...COLOURS.map(([metres]) => h("span", {}, `${metres}`))));
picture.onload = fitPlan;
new ResizeObserver(fitPlan).observe(plan);
on(["room"], () => {
  loadPicture();
  if (fitted !== (fitted = room.opened)) fitPlan();
  redrawPlan();
});
