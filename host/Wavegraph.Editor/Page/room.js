// @ts-check
// The page's copy of the open graph's room, and the calls that change it.
import { ask, clearError, part } from "./dom.js";
import { founded, shapesOf } from "./room-model.js";
import { devicesOf } from "./room-radios.js";
import { call, post, state, tell } from "./store.js";

/** @import { Change, RoomView, Sort, Thing } from "./room-model.js" */
/** @import { Point } from "./types.js" */

/**
 * What the node simulation.placement reports. The map's rows run upwards from its corner, with null far outside the area.
 * @typedef {{ x: number, y: number, cell: number, errors: (number | null)[][] }} ErrorMap
 * @typedef {{ why: string } | { why?: undefined, model: string, typical: number, worst: number, map: ErrorMap }} Rating
 */

export const room = {
  /** @type {RoomView | null} */
  view: null,
  /** @type {Thing[]} */
  things: [],
  /** @type {Sort | "select" | "scale"} */
  tool: "select",
  selected: "",
  /** The selected corner of the selected thing, or -1. */
  corner: -1,
  /**
   * The points of what is being drawn.
   * @type {Point[]}
   */
  draft: [],
  /**
   * Where the next point would go.
   * @type {Point | null}
   */
  pen: null,
  /** @type {Rating | null} */
  rating: null,
  /** Rises whenever another site is opened. */
  opened: 0,
};

export const selectedThing = () => room.things.find((thing) => thing.id === room.selected);

/** @param {Partial<typeof room>} changes */
export function setRoom(changes) {
  Object.assign(room, changes);
  tell("room");
}

/** @param {RoomView | null} view */
export function showRoom(view) {
  setRoom({ view, rating: view && room.rating, things: view ? [...shapesOf(view), ...devicesOf(view.site)] : [] });
  if (view) rate([]);
}

/**
 * A call that answers with the room. Gives whether it was carried out.
 * @param {string} action
 * @param {object} [details]
 */
export async function changeRoom(action, details) {
  /** @type {RoomView | null} */
  const view = await call(action, details);
  if (view && action !== "room") clearError();
  showRoom(view ?? room.view);
  return view !== null;
}

/**
 * Opens the graph's room, or the site with a name.
 * @param {"room" | "roomNew" | "roomDiscard"} [action]
 */
export async function openRoom(action = "room", name = "") {
  if (!(await changeRoom(action, { name }))) return;
  setRoom({ tool: room.things.length > 0 ? "select" : "area", selected: "", draft: [], opened: room.opened + 1 });
}

/** @type {Promise<unknown>} */
let lastEdit = Promise.resolve();

/**
 * Changes name items by their place in a list, so each is worked out only once those before it have been made.
 * @param {(view: RoomView) => Change[]} changes
 * @param {string} [gesture] Edits in a row with one gesture are undone together.
 */
export function editRoom(changes, gesture) {
  return (lastEdit = lastEdit.then(() => room.view && changeRoom("roomEdit", { changes: [...founded(room.view), ...changes(room.view)], gesture })));
}

/**
 * @param {Thing} thing
 * @param {(current: Thing) => Change[]} changes
 * @param {string} [gesture]
 */
export const editThing = ({ id }, changes, gesture) =>
  editRoom(() => room.things.filter((thing) => thing.id === id).flatMap(changes), gesture && `${id} ${gesture}`);

/** @param {boolean | undefined} asksName */
export async function saveRoom(asksName) {
  await lastEdit;
  if (asksName) ask("Save the site as", room.view?.name ?? "", (name) => changeRoom("roomSave", { name }));
  else changeRoom("roomSave");
}

/** @type {Change[] | null} */
let wanted = null;

/**
 * Asks for the map, as it would be after some changes. One question is under way at a time, and the latest goes next.
 * @param {Change[]} changes
 */
export async function rate(changes) {
  wanted = changes;
  if (part("map").ariaBusy === "true") return;
  part("map").ariaBusy = "true";
  while (wanted && state.isInRoom) {
    const asked = post("map", { changes: wanted });
    wanted = null;
    /** @type {{ value?: Rating, error?: string } | null} */
    const answer = await asked.then((response) => response.json()).catch(() => null);
    setRoom({ rating: answer?.value ?? { why: answer?.error ?? "The editor cannot be reached." } });
  }
  part("map").ariaBusy = "false";
}
