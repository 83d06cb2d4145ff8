// @ts-check
// A site lists antennas, and a person moves devices. This finds the one in the other, and keeps the site's indices in step.
import { appended, at, cornersOf, distance, listAt, middleOf, pairOf, pointOf, shifted } from "./room-model.js";

/** @import { Change, RoomView, Thing } from "./room-model.js" */
/** @import { Point } from "./types.js" */
/** @typedef {"transmitters" | "receivers"} List */
/** @typedef {Thing & { lists: List[], radio: number }} Device Its antennas start at its index, in each of its lists. */

// Antennas nearer than this to one another are one device, as in Devices.cs.
const TOGETHER = 0.2;

/** In a recording of round trips, each device stands in both lists. */
const isMirrored = (/** @type {unknown} */ site) =>
  listAt(site, "receivers").length > 1 && JSON.stringify(at(site, "transmitters")) === JSON.stringify(at(site, "receivers"));

/**
 * @param {unknown} site
 * @returns {Device[]}
 */
export function devicesOf(site) {
  /** @type {List[][]} */
  const kinds = isMirrored(site) ? [["receivers", "transmitters"]] : [["transmitters"], ["receivers"]];
  return kinds.flatMap((lists) => {
    const sort = lists[0] === "receivers" ? "receiver" : "transmitter";
    /** @type {{ index: number, radio: number, points: Point[] }[]} */
    const runs = [];
    listAt(site, lists[0]).map(pointOf).forEach((point, index) => {
      const radio = sort === "receiver" ? listAt(site, "radios").findIndex((entry) => listAt(entry, "receivers").map(Number).includes(index)) : -1;
      const last = runs.at(-1);
      // An array may be made of several radios.
      const goesOn = last && (last.radio === radio || distance(last.points[0], last.points[last.points.length - 1]) > 0);
      if (goesOn && last.points.some((other) => distance(point, other) < TOGETHER)) last.points.push(point);
      else runs.push({ index, radio, points: [point] });
    });
    return runs.map((run, number) => {
      /** @type {Device} */
      const device = {
        ...run,
        id: `${sort} ${number}`,
        sort,
        lists,
        label: `${sort} ${number + 1}`,
        moved: (points) => antennaChanges(device, (antenna, offset) => pairOf(points[offset]).map((value, axis) => ({ path: [...antenna, axis], value }))),
        removed: () => resized(site, device, 0),
      };
      return device;
    });
  });
}

/**
 * @param {Device} device
 * @param {(path: (string | number)[], offset: number) => Change[]} change
 */
const antennaChanges = ({ lists, index, points }, change) => lists.flatMap((list) => points.flatMap((_, offset) => change([list, index + offset], offset)));

/** @type {(device: Device, height: number) => Change[]} */
export const raised = (device, height) => antennaChanges(device, (path, offset) => [{ path, value: [...pairOf(device.points[offset]), height] }]);

/** The direction of a line of antennas, in radians. */
export const headingOf = (/** @type {Point[]} */ points) =>
  Math.atan2(points[points.length - 1].y - points[0].y, points[points.length - 1].x - points[0].x);

/** @type {(points: Point[], heading: number) => Point[]} */
export function turned(points, heading) {
  const [middle, turn] = [middleOf(points), heading - headingOf(points)];
  const about = shifted(points, { x: -middle.x, y: -middle.y });
  return shifted(about.map(({ x, y }) => ({ x: x * Math.cos(turn) - y * Math.sin(turn), y: x * Math.sin(turn) + y * Math.cos(turn) })), middle);
}

/**
 * Gives a device another number of antennas, or with none removes it. The radios and the links follow.
 * @param {unknown} site
 * @param {Device} device
 * @param {number} count
 * @returns {Change[]}
 */
export function resized(site, { lists, index, points }, count) {
  const [last, more] = [index + points.length - 1, count - points.length];
  /** What an antenna's index becomes. New antennas are used as the device's last one was. */
  const renumbered = (/** @type {unknown} */ written) => {
    const old = Number(written);
    if (old === last && more > 0) return Array.from({ length: more + 1 }, (_, extra) => old + extra);
    return old > last ? [old + more] : old < index + count ? [old] : [];
  };
  /** @type {(list: List, old: unknown) => number[]} */
  const within = (list, old) => (lists.includes(list) ? renumbered(old) : [Number(old)]);
  const links = listAt(site, "links").flatMap((link) =>
    within("transmitters", at(link, 0)).flatMap((from) => within("receivers", at(link, 1)).map((to) => [from, to])),
  );
  return [
    ...lists.flatMap((list) =>
      Array.from({ length: Math.abs(more) }, (_, step) =>
        more > 0 ? { path: [list, last + 1], value: at(site, list, last), adds: true } : { path: [list, last - step] },
      ),
    ),
    ...listAt(site, "radios")
      .map((radio, number) => {
        const antennas = listAt(radio, "receivers").flatMap((old) => within("receivers", old));
        return antennas.length > 0 ? { path: ["radios", number, "receivers"], value: antennas } : { path: ["radios", number] };
      })
      .reverse(),
    ...(at(site, "links") ? [{ path: ["links"], value: links.length > 0 ? links : undefined }] : []),
  ];
}

/**
 * Sets a key of the radio that a receiver belongs to, such as its capture.
 * @param {unknown} site
 * @param {Device} device
 * @param {string} key
 * @param {string} text
 * @returns {Change[]}
 */
export function described(site, { radio, index, points }, key, text) {
  if (radio >= 0) return [{ path: ["radios", radio, key], value: text || undefined }];
  return text ? [appended(site, "radios", { receivers: points.map((_, offset) => index + offset), [key]: text })] : [];
}

/**
 * A new device like the site's last of its sort, or like the example's. A line of antennas stands across the way to the area's middle.
 * @param {RoomView} view
 * @param {"transmitter" | "receiver"} sort
 * @param {Point} place
 * @returns {Change[]}
 */
export function placed({ site, example }, sort, place) {
  /** @type {List} */
  const list = `${sort}s`;
  const source = listAt(site, list).length > 0 ? site : at(example, "site");
  const model = devicesOf(source).findLast((device) => device.sort === sort);
  const [pattern, centre] = [model?.points ?? [place], middleOf([place, ...cornersOf(site)])];
  const [facing, middle] = [Math.atan2(centre.y - place.y, centre.x - place.x), middleOf(pattern)];
  const points = shifted(turned(pattern, facing - Math.PI / 2), { x: place.x - middle.x, y: place.y - middle.y });
  const first = listAt(site, list).length;
  const indices = points.map((_, offset) => first + offset);
  const others = listAt(site, sort === "receiver" ? "transmitters" : "receivers").map((_, other) => other);
  const links = isMirrored(site)
    ? others.slice(-1).flatMap((other) => [[other, first], [first, other]])
    : indices.flatMap((own) => others.map((other) => (sort === "receiver" ? [other, own] : [own, other])));
  return [
    ...(isMirrored(site) ? ["transmitters", "receivers"] : [list]).flatMap((into) =>
      points.map((point, offset) => ({
        path: [into, first + offset],
        value: [...pairOf(point), Number(at(source, list, (model?.index ?? 0) + offset, 2) ?? 1)],
        adds: true,
      })),
    ),
    ...(sort === "receiver" && model?.radio !== -1 ? [appended(site, "radios", { receivers: indices })] : []),
    ...(at(site, "links") ? links.map((value, offset) => ({ path: ["links", listAt(site, "links").length + offset], value, adds: true })) : []),
  ];
}
