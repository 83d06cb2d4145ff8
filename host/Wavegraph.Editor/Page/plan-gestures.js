// @ts-check
// What the pointer and the keys do on the floor plan.
import { ask, closest, part, toast } from "./dom.js";
import { drag } from "./drag.js";
import { fitPlan, redrawPlan, toFloor, view } from "./plan.js";
import { appended, at, distance, edgesOf, middleOf, outlined, pairOf, shifted, tidy, walked } from "./room-model.js";
import { placed } from "./room-radios.js";
import { editRoom, editThing, rate, room, selectedThing, setRoom, showRoom } from "./room.js";
import { ARROWS } from "./stepping.js";
import { factorOf } from "./viewport.js";

/** @import { Change, RoomView, Thing } from "./room-model.js" */
/** @import { Point } from "./types.js" */

const plan = part("plan");

// Places are rounded to a grid in metres, and drawn to corners that are within some pixels.
const GRID = 0.05;
const PULL = 8;

/** The points after which a tool is done by itself. */
const MOST = /** @type {Record<string, number | undefined>} */ ({ transmitter: 1, receiver: 1, door: 2, scale: 2 });

/**
 * @param {Point} point
 * @param {Point[]} [corners]
 */
function snapped(point, corners = []) {
  const round = (/** @type {number} */ metres) => tidy(GRID * Math.round(metres / GRID));
  return corners.find((corner) => distance(corner, point) * view.scale < PULL) ?? { x: round(point.x), y: round(point.y) };
}

/** @param {Thing} [except] */
const corners = (except) =>
  room.things.filter((thing) => thing.id !== except?.id && ["area", "wall", "door", "zone"].includes(thing.sort)).flatMap((thing) => thing.points);

/** @param {PointerEvent} event */
const penAt = (event) => (room.tool === "scale" ? toFloor(event) : snapped(toFloor(event), [...room.draft, ...corners()]));

/** @param {typeof room.tool} tool */
export function takeTool(tool) {
  setRoom({ tool, draft: [], pen: snapped(view), ...(tool !== "select" && tool !== "scale" && { selected: "" }) });
  plan.focus();
}

/**
 * Stretches the picture about the first of two points, until they are as far apart as the user says.
 * @param {Point[]} ends
 */
function scalePicture([from, to]) {
  ask("How many metres is that?", distance(from, to).toFixed(2), async (text) => {
    const factor = Number(text.replace(",", ".")) / distance(from, to);
    if (!(factor > 0 && factor < Infinity)) return toast(`"${text}" is no length. Measure again, and give metres.`, true);
    await editRoom(({ site }) =>
      Object.entries({ x: from.x, y: from.y, width: 0 }).map(([key, origin]) => ({
        path: ["picture", key],
        value: Number((origin + factor * (Number(at(site, "picture", key) ?? 0) - origin)).toFixed(3)),
      })),
    );
    fitPlan();
  });
}

/**
 * @param {Thing["sort"]} sort
 * @param {Point[]} points
 * @param {boolean} isClosed
 * @param {RoomView} view
 * @returns {Change[]}
 */
function added(sort, points, isClosed, view) {
  const { site } = view;
  const taken = room.things.map((thing) => thing.label);
  const name = [...taken, ""].map((_, index) => `${sort} ${index + 1}`).find((free) => !taken.includes(free));
  if (sort === "transmitter" || sort === "receiver") return placed(view, sort, points[0]);
  if (sort === "walk") return walked(view, points, isClosed);
  if (sort === "zone") return [appended(site, "zones", { name, polygon: points.map(pairOf) })];
  if (sort === "door") return [appended(site, "doors", { name, from: pairOf(points[0]), to: pairOf(points[1]) })];
  if (sort === "wall") return [appended(site, "walls", { points: [...points, ...(isClosed ? [points[0]] : [])].map(pairOf) })];
  return outlined(site, points);
}

/** Makes a thing of what has been drawn. Radios come several at a time, so their tool stays in hand. */
async function finish(isClosed = false) {
  const { tool, draft } = room;
  if (tool === "select" || draft.length < (tool === "area" || tool === "zone" ? 3 : (MOST[tool] ?? 2))) return;
  setRoom({ draft: [], tool: tool === "receiver" ? tool : "select" });
  if (tool === "scale") return scalePicture(draft);
  if (await editRoom((view) => added(tool, draft, isClosed, view)))
    setRoom({ selected: room.things.findLast((thing) => thing.sort === tool)?.id ?? "", corner: -1 });
}

/** A point on the first closes the shape, and one on the last ends it. @param {Point} point */
function setPoint(point) {
  const isOn = (/** @type {Point | undefined} */ other) => other !== undefined && distance(point, other) < GRID / 2;
  if (isOn(room.draft.at(-1))) return finish();
  if (room.draft.length > 2 && isOn(room.draft[0])) return finish(true);
  setRoom({ draft: [...room.draft, point], pen: point });
  if (room.draft.length === MOST[room.tool]) finish();
}

/**
 * Drags a thing, or one of its corners, with the map following.
 * @param {PointerEvent} press
 * @param {Thing} thing
 * @param {Point[]} start
 * @param {number} corner
 */
function dragThing(press, thing, start, corner) {
  const isRadio = thing.sort === "transmitter" || thing.sort === "receiver";
  const [grip, held, others] = [toFloor(press), corner >= 0 ? start[corner] : isRadio ? middleOf(start) : start[0], corners(thing)];
  let points = start;
  setRoom({ selected: thing.id, corner });
  drag(press, {
    move(event) {
      const now = toFloor(event);
      const to = snapped({ x: held.x + now.x - grip.x, y: held.y + now.y - grip.y }, others);
      points = corner >= 0 ? start.with(corner, to) : shifted(start, { x: to.x - held.x, y: to.y - held.y });
      setRoom({ things: room.things.map((other) => (other.id === thing.id ? { ...other, points } : other)) });
      if (!["walk", "zone", "picture"].includes(thing.sort)) rate(thing.moved(points));
    },
    drop: () => editThing(thing, (current) => current.moved(points)),
    cancel: () => showRoom(room.view),
  });
}

/** @param {PointerEvent} press */
function dragView(press) {
  const grip = toFloor(press);
  drag(press, {
    move(event) {
      const now = toFloor(event);
      Object.assign(view, { x: view.x + grip.x - now.x, y: view.y + grip.y - now.y });
      redrawPlan();
    },
    click: () => (room.tool === "select" ? setRoom({ selected: "" }) : press.button === 0 && setPoint(penAt(press))),
  });
}

/**
 * @param {number} factor
 * @param {Point} about
 */
function zoom(factor, about) {
  const scale = Math.min(4000, Math.max(1, view.scale * factor));
  Object.assign(view, { x: about.x + ((view.x - about.x) * view.scale) / scale, y: about.y + ((view.y - about.y) * view.scale) / scale, scale });
  redrawPlan();
}

/** Removes the selected corner, or else the selected thing. */
export function removeSelected() {
  const [thing, { corner }] = [selectedThing(), room];
  if (!thing) return;
  const isCorner = corner >= 0 && thing.points.length > (thing.fewest ?? Infinity);
  editThing(thing, (current) => (isCorner ? current.moved(current.points.toSpliced(corner, 1)) : current.removed()));
  setRoom({ corner: -1, selected: isCorner ? thing.id : "" });
}

/** @param {Point} step */
function nudge(step) {
  const [thing, { corner, pen }] = [selectedThing(), room];
  if (room.tool !== "select") return setRoom({ pen: snapped(shifted([pen ?? view], step)[0]) });
  if (!thing) return Object.assign(view, shifted([view], step)[0]) && redrawPlan();
  /** @param {Point[]} points */
  const moved = (points) => shifted(points, step).map((point, index) => (corner < 0 || index === corner ? point : points[index]));
  editThing(thing, (current) => current.moved(moved(current.points)), "keys");
}

plan.addEventListener("pointerdown", (press) => {
  if (press.button > 1) return;
  plan.focus();
  const handle = press.button === 0 && room.tool === "select" ? closest(press.target, ".handle, .thing")?.dataset : undefined;
  const thing = handle && room.things.find(({ id }) => id === (handle.thing ?? room.selected));
  if (!handle || !thing) return dragView(press);
  const after = Number(handle.after);
  if (handle.after === undefined) dragThing(press, thing, thing.points, Number(handle.corner ?? -1));
  else dragThing(press, thing, thing.points.toSpliced(after + 1, 0, middleOf(edgesOf(thing.points, true)[after])), after + 1);
});

plan.addEventListener("pointermove", (event) => {
  room.pen = penAt(event);
  if (room.tool !== "select") redrawPlan();
});

plan.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    zoom(factorOf(event), toFloor(event));
  },
  { passive: false },
);

plan.addEventListener("keydown", (event) => {
  const [way, stride, isDrawing] = [ARROWS[event.key], event.shiftKey ? 10 * GRID : GRID, room.tool !== "select"];
  const takeBack = () => (room.draft.length > 0 ? setRoom({ draft: room.draft.slice(0, -1) }) : removeSelected());
  /** @type {Record<string, (() => unknown) | undefined>} */
  const actions = {
    " ": () => isDrawing && setPoint(room.pen ?? snapped(view)),
    Enter: () => (isDrawing ? finish() : part("details").querySelector("input")?.focus()),
    Escape: () => setRoom(room.draft.length > 0 ? { draft: [] } : isDrawing ? { tool: "select" } : { selected: "" }),
    Delete: takeBack,
    Backspace: takeBack,
    f: fitPlan,
    "+": () => zoom(1.25, view),
    "-": () => zoom(0.8, view),
  };
  const act = way ? () => nudge({ x: stride * way.x, y: -stride * way.y }) : actions[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.stopPropagation();
  act();
});
