// @ts-check
// A site's and a walk's JSON as things on a floor plan, and the changes to that JSON which move, add and remove them.

/** @import { Point } from "./types.js" */

/**
 * @typedef {{ path: (string | number)[], value?: unknown, adds?: boolean, isWalk?: boolean }} Change
 * @typedef {"area" | "wall" | "door" | "zone" | "transmitter" | "receiver" | "walk" | "picture"} Sort
 */

/**
 * What Room.cs sends. The files are as their users wrote them, so nothing in them is taken for granted.
 * @typedef {object} RoomView
 * @property {string} revision
 * @property {string} name
 * @property {string} path
 * @property {string} walkPath
 * @property {boolean} isSaved
 * @property {boolean} isNew
 * @property {boolean} hasEdits
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {unknown} site
 * @property {unknown} walk
 * @property {unknown} example
 * @property {string[]} problems
 */

/**
 * @typedef {object} Thing
 * @property {string} id
 * @property {Sort} sort
 * @property {string} label
 * @property {Point[]} points Its corners, or a radio's antennas.
 * @property {boolean} [isClosed]
 * @property {number} [fewest] How few corners it may be left with. Without it none can be added or removed.
 * @property {number} index Its place in its list.
 * @property {(points: Point[]) => Change[]} moved
 * @property {() => Change[]} removed
 */

/**
 * The value at a path, whose keys count in any letter case.
 * @param {unknown} json
 * @param {(string | number)[]} path
 * @returns {unknown}
 */
export const at = (json, ...path) =>
  path.reduce(
    (value, key) =>
      Object.entries(typeof value === "object" ? (value ?? {}) : {}).find(([name]) => name.toLowerCase() === `${key}`.toLowerCase())?.[1] ?? undefined,
    json,
  );

/** @type {(json: unknown, ...path: (string | number)[]) => unknown[]} */
export const listAt = (json, ...path) => [at(json, ...path)].flatMap((value) => (Array.isArray(value) ? value : []));

/** @type {(json: unknown, ...path: (string | number)[]) => string} */
export const textAt = (json, ...path) => `${at(json, ...path) ?? ""}`;

/** @param {unknown} pair */
export const pointOf = (pair) => ({ x: Number(at(pair, 0)) || 0, y: Number(at(pair, 1)) || 0 });

/** Antennas of a millimetre-wave array stand 6 mm apart. */
export const tidy = (/** @type {number} */ metres) => Number(metres.toFixed(5));

/** @param {Point} point */
export const pairOf = ({ x, y }) => [tidy(x), tidy(y)];

/** @type {(one: Point, other: Point) => number} */
export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

/** @param {Point[]} points */
export const middleOf = (points) => ({
  x: points.reduce((sum, { x }) => sum + x, 0) / points.length,
  y: points.reduce((sum, { y }) => sum + y, 0) / points.length,
});

/** @type {(points: Point[], by: Point) => Point[]} */
export const shifted = (points, by) => points.map(({ x, y }) => ({ x: x + by.x, y: y + by.y }));

/** @type {(points: Point[], isClosed?: boolean) => [Point, Point][]} */
export const edgesOf = (points, isClosed) =>
  points.slice(0, isClosed ? undefined : -1).map((point, index) => [point, points[(index + 1) % points.length]]);

/** @type {(json: unknown, list: string, value: unknown, isWalk?: boolean) => Change} */
export const appended = (json, list, value, isWalk) => ({ path: [list, listAt(json, list).length], value, adds: true, isWalk });

/** @type {(json: unknown, list: string, index: number) => Change[]} */
const dropped = (json, list, index) => [{ path: listAt(json, list).length > 1 ? [list, index] : [list] }];

/** @param {unknown} site */
export function cornersOf(site) {
  const [xs, ys] = [pointOf(at(site, "area", "x")), pointOf(at(site, "area", "y"))];
  const box = at(site, "area", "x") ? [[xs.x, ys.x], [xs.y, ys.x], [xs.y, ys.y], [xs.x, ys.y]] : [];
  return (at(site, "area", "polygon") ? listAt(site, "area", "polygon") : box).map(pointOf);
}

/**
 * A rectangle is written as its bounds, which any tool reads.
 * @param {unknown} site
 * @param {Point[]} corners
 * @returns {Change[]}
 */
export function outlined(site, corners) {
  const [x, y] = [0, 1].map((axis) => [...new Set(corners.map((corner) => pairOf(corner)[axis]))].sort((one, other) => one - other));
  const isBox = corners.length === 4 && x.length === 2 && y.length === 2 && !at(site, "area", "polygon");
  const keys = isBox ? { x, y } : { polygon: corners.map(pairOf), x: undefined, y: undefined };
  return Object.entries(keys).map(([key, value]) => ({ path: ["area", key], value }));
}

/**
 * How long a scene lasts in which everyone gets to their end, or twice round.
 * @param {{ points: Point[], isClosed?: boolean, speed: number }[]} walks
 */
function secondsOf(walks) {
  const times = walks.map(({ points, isClosed, speed }) =>
    edgesOf(points, isClosed).reduce((sum, [from, to]) => sum + ((isClosed ? 2 : 1) * distance(from, to)) / speed, 0),
  );
  return Math.max(1, Math.floor(Math.max(...times)));
}

/** @param {unknown} scene */
const walksOf = (scene) =>
  listAt(scene, "walkers").map((walker) => ({
    points: listAt(walker, "waypoints").map(pointOf),
    isClosed: at(walker, "loop") === true,
    speed: Number(at(walker, "speed")) || 1,
  }));

/**
 * The scene's length follows its walks, until its user has given another.
 * @param {unknown} scene
 * @param {number} index
 * @param {{ points?: Point[], isClosed?: boolean, speed?: number }} changes
 * @returns {Change[]}
 */
export function retimed(scene, index, changes) {
  const [before, after] = [walksOf(scene), walksOf(scene)];
  after[index] = { ...after[index], ...changes };
  const follows = before.length === 0 || Number(at(scene, "seconds")) === secondsOf(before);
  return follows ? [{ path: ["seconds"], value: secondsOf(after), isWalk: true }] : [];
}

/**
 * Everything but the radios.
 * @param {RoomView} view
 * @returns {Thing[]}
 */
export function shapesOf({ site, walk }) {
  /** @type {(list: string, sort: Sort, describe: (entry: unknown, index: number) => Pick<Thing, "points" | "moved" | "isClosed" | "fewest">) => Thing[]} */
  const each = (list, sort, describe) =>
    listAt(site, list).map((entry, index) => ({
      id: `${sort} ${index}`,
      sort,
      index,
      label: textAt(entry, "name") || `${sort} ${index + 1}`,
      removed: () => dropped(site, list, index),
      ...describe(entry, index),
    }));
  /** @type {(entry: unknown, path: (string | number)[]) => Pick<Thing, "points" | "moved">} */
  const line = (entry, path) => ({
    points: listAt(entry, path[2]).map(pointOf),
    moved: (points) => [{ path, value: points.map(pairOf) }],
  });
  /** @type {Thing[]} */
  const things = [
    {
      id: "picture",
      sort: "picture",
      index: 0,
      label: "picture",
      points: at(site, "picture") ? [pointOf([at(site, "picture", "x"), at(site, "picture", "y")])] : [],
      moved: ([corner]) => ["x", "y"].map((key, axis) => ({ path: ["picture", key], value: pairOf(corner)[axis] })),
      removed: () => [{ path: ["picture"] }],
    },
    {
      id: "area",
      sort: "area",
      index: 0,
      label: "area",
      points: cornersOf(site),
      isClosed: true,
      fewest: 3,
      moved: (points) => outlined(site, points),
      removed: () => [{ path: ["area"] }],
    },
    ...each("zones", "zone", (zone, index) => ({ ...line(zone, ["zones", index, "polygon"]), isClosed: true, fewest: 3 })),
    ...each("walls", "wall", (wall, index) => ({ ...line(wall, ["walls", index, "points"]), fewest: 2 })),
    ...each("doors", "door", (door, index) => ({
      points: [at(door, "from"), at(door, "to")].map(pointOf),
      moved: (points) => ["from", "to"].map((key, end) => ({ path: ["doors", index, key], value: pairOf(points[end]) })),
    })),
    ...walksOf(walk).map(({ points, isClosed }, index) => /** @type {Thing} */ ({
      id: `walk ${index}`,
      sort: "walk",
      index,
      label: `walk ${index + 1}`,
      points,
      isClosed,
      fewest: 2,
      moved: (points) => [{ path: ["walkers", index, "waypoints"], value: points.map(pairOf), isWalk: true }, ...retimed(walk, index, { points })],
      removed: () => [{ path: ["walkers", index], isWalk: true }],
    })),
  ];
  return things.filter((thing) => thing.points.length > 0);
}

/**
 * What a new site needs before anything is drawn in it: the kind of radio that the graph's example has.
 * @param {RoomView} view
 * @returns {Change[]}
 */
export function founded({ site, example }) {
  if (["carrierHz", "area", "receivers", "radios"].some((key) => at(site, key) !== undefined)) return [];
  const usual = { carrierHz: 5.32e9, frameRateHz: 400, subcarriers: undefined, targetHeight: 1.1 };
  return Object.entries(usual)
    .filter(([key]) => at(site, key) === undefined)
    .map(([key, value]) => ({ path: [key], value: at(example, "site", key) ?? value }));
}

/**
 * A new walk. The first brings the hardware and the furniture of the graph's example, but nothing that stands at a place there.
 * @param {RoomView} view
 * @param {Point[]} points
 * @param {boolean} isClosed
 * @returns {Change[]}
 */
export function walked({ walk, example }, points, isClosed) {
  const PLACED = ["$schema", "description", "seconds", "site", "siteFile", "walkers", "walls", "obstacles", "scatterers", "points", "dropouts"];
  /** @type {(json: unknown, left: string[]) => [string, unknown][]} */
  const without = (json, left) => Object.entries(json ?? {}).filter(([key]) => !left.includes(key));
  const inherited = at(walk, "seconds") !== undefined ? [] : without(example, PLACED);
  const person = Object.fromEntries(without(at(example, "walkers", 0), ["waypoints", "shape", "size", "loop", "start", "pauses"]));
  return [
    ...retimed(walk, listAt(walk, "walkers").length, { points, isClosed, speed: Number(person.speed) || 1 }),
    appended(walk, "walkers", { waypoints: points.map(pairOf), ...(isClosed && { loop: true }), ...person }, true),
    ...inherited.map(([key, value]) => ({
      path: [key],
      value: typeof value === "object" && !Array.isArray(value) ? Object.fromEntries(without(value, PLACED)) : value,
      isWalk: true,
    })),
  ];
}
