// @ts-check
// The panels beside the floor plan: the tools and the list of things, and the form of the selected one or of the site.
import { browser } from "./browser.js";
import { button, closeDialog, confirm, h, openDialog, part, render, toast } from "./dom.js";
import { field, labelled, menu } from "./fields.js";
import { removeSelected, takeTool } from "./plan-gestures.js";
import { at, listAt, middleOf, retimed, shifted, textAt, tidy } from "./room-model.js";
import { described, devicesOf, headingOf, raised, resized, turned } from "./room-radios.js";
import { changeRoom, editRoom, editThing, openRoom, room, saveRoom, selectedThing, setRoom } from "./room.js";
import { runOn } from "./running.js";
import { call, isRunning, on, state } from "./store.js";

/** @import { Child } from "./dom.js" */
/** @import { Change, RoomView, Thing } from "./room-model.js" */
/** @import { Device } from "./room-radios.js" */

const LINE = "End with Enter or a second click on the last point.";

/** @type {[typeof room.tool, string, string][]} */
const TOOLS = [
  ["select", "Select", ""],
  ["area", "Area", "Click the corners of the floor on which people can be, and then the first again."],
  ["wall", "Wall", `Click along a wall that the signal must pass through. ${LINE}`],
  ["door", "Door", "Click the two sides of a door."],
  ["zone", "Zone", "Click the corners of a zone, and then the first again."],
  ["transmitter", "Transmitter", "Click where the transmitter stands."],
  ["receiver", "Receiver", "Click where each receiver stands, and press Escape after the last."],
  ["walk", "Walk", `Click along the way that someone walks. ${LINE} A click on the first makes it a round.`],
];

/** @param {Thing["sort"]} sort */
const has = (sort) => room.things.some((thing) => thing.sort === sort);

/** What the tool in hand does, or else what the room still lacks. @param {RoomView} view */
function advice({ example }) {
  if (room.tool === "scale") return "Click two points of the picture whose distance you know.";
  if (room.tool !== "select") return TOOLS.find(([tool]) => tool === room.tool)?.[2] ?? "";
  if (!has("area")) return "Start with the Area.";
  if (!has("transmitter") && listAt(example, "site", "transmitters").length > 0) return "Now place a Transmitter.";
  if (!has("receiver")) return "Now place each Receiver.";
  return has("walk") ? "" : "Drag the radios and watch the map. Draw a Walk to try them.";
}

/**
 * A field for a number. What is no number is refused once the field is left, and an empty one means that it is not given.
 * @param {string} label
 * @param {unknown} value
 * @param {(number: number) => unknown} send
 * @param {() => unknown} [clear]
 */
function numberField(label, value, send, clear, placeholder = "") {
  const typed = (/** @type {string} */ text) => {
    const number = text.trim() === "" ? NaN : Number(text.replace(",", "."));
    if (Number.isFinite(number)) return send(number);
    if (text.trim() === "" && clear) return clear();
    if (document.activeElement?.ariaLabel !== label) toast(`${label} must be a number.`, true);
  };
  return field(label, `${value ?? ""}`, typed, { placeholder });
}

/**
 * A number that stands at a path of the site or of the walk.
 * @param {string} label
 * @param {string} unit
 * @param {Change["path"]} path
 * @param {{ usual?: string, help?: string, isWalk?: boolean, scale?: number }} [options]
 */
function setting(label, unit, path, { usual, help, isWalk, scale = 1 } = {}) {
  const stated = at(isWalk ? room.view?.walk : room.view?.site, ...path);
  const send = (/** @type {number | undefined} */ value) => editRoom(() => [{ path, value, isWalk }], path.join(" "));
  const control = numberField(
    label,
    stated === undefined ? undefined : Number(stated) / scale,
    (number) => send(Number((number * scale).toPrecision(12))),
    usual === undefined ? undefined : () => send(undefined),
    usual,
  );
  return labelled(label, control, { unit, help });
}

/** @param {Thing} thing */
function cornerRows(thing) {
  /** @type {(index: number, axis: "x" | "y") => HTMLElement} */
  const coordinate = (index, axis) =>
    numberField(`${axis} of corner ${index + 1}`, thing.points[index][axis], (value) =>
      editThing(thing, ({ points, moved }) => moved(points.with(index, { ...points[index], [axis]: value })), `${axis} ${index}`),
    );
  /** @type {(index: number) => unknown} */
  const split = (index) =>
    editThing(thing, ({ points, moved }) => moved(points.toSpliced(index + 1, 0, middleOf([points[index], points[(index + 1) % points.length]]))));
  const drop = (/** @type {number} */ index) => editThing(thing, ({ points, moved }) => moved(points.toSpliced(index, 1)));
  return [
    h("h3", {}, "Corners: x and y in metres"),
    ...thing.points.map((_, index) =>
      h(
        "div",
        { className: "row corner" },
        coordinate(index, "x"),
        coordinate(index, "y"),
        thing.fewest !== undefined && button("+", () => split(index), "chip", `Add a corner after corner ${index + 1}`),
        thing.points.length > (thing.fewest ?? Infinity) && button("✕", () => drop(index), "chip", `Remove corner ${index + 1}`),
      ),
    ),
  ];
}

/**
 * @param {Device} device
 * @param {RoomView} view
 */
function deviceRows(device, { site, path }) {
  const [middle, isSpread] = [middleOf(device.points), device.points.some(({ x, y }) => x !== device.points[0].x || y !== device.points[0].y)];
  /** @type {(gesture: string, changes: (current: Device, site: unknown) => Change[]) => unknown} */
  const change = (gesture, changes) =>
    editRoom(({ site }) => devicesOf(site).filter(({ id }) => id === device.id).flatMap((current) => changes(current, site)), `${device.id} ${gesture}`);
  /** @type {(label: string, unit: string, value: unknown, changes: (number: number, current: Device, site: unknown) => Change[], help?: string) => HTMLElement} */
  const number = (label, unit, value, changes, help) =>
    labelled(label, numberField(label, value, (typed) => change(label, (current, site) => changes(typed, current, site))), { unit, help });
  /** @type {(key: string, text: string) => unknown} */
  const describe = (key, text) => change(key, (current, site) => described(site, current, key, text.trim()));
  /** @type {(label: string, key: string, help: string) => HTMLElement} */
  const text = (label, key, help) => labelled(label, field(label, textAt(site, "radios", device.radio, key), (typed) => describe(key, typed)), { help });
  const chooseCapture = () =>
    openDialog(`The capture of ${device.label}`, browser((file) => (closeDialog(), describe("capture", relative(path, file))), "*"));
  return [
    .../** @type {const} */ (["x", "y"]).map((axis) =>
      number(axis, "m", tidy(middle[axis]), (value, { points, moved }) => moved(shifted(points, { x: 0, y: 0, [axis]: value - middleOf(points)[axis] }))),
    ),
    number("height", "m", at(site, device.lists[0], device.index, 2) ?? at(site, "targetHeight") ?? 1, (value, current) => raised(current, value)),
    isSpread
      ? number(
          "direction",
          "°",
          Math.round((1800 * headingOf(device.points)) / Math.PI) / 10,
          (degrees, { points, moved }) => moved(turned(points, (degrees * Math.PI) / 180)),
          `Of the line from the first of its ${device.points.length} antennas to the last.`,
        )
      : number("antennas", "", device.points.length, (count, current, site) => resized(site, current, Math.max(1, Math.min(64, Math.round(count))))),
    ...(device.sort === "transmitter" || (device.radio >= 0 && listAt(site, "radios", device.radio, "receivers").length < device.points.length)
      ? []
      : [
          text("capture", "capture", "Its file, from the site's folder, or a live address such as udp://127.0.0.1:5500."),
          button("Choose a file", chooseCapture),
          text("address", "mac", "As aa:bb:cc:dd:ee:ff, where reports name the radio."),
        ]),
  ];
}

/**
 * A file's path as it counts from the site's folder.
 * @param {string} site
 * @param {string} file
 */
function relative(site, file) {
  const [from, to] = [site.split(/[\\/]/).slice(0, -1), file.split(/[\\/]/)];
  const isFull = (/** @type {string} */ path) => /^([\\/]|\w:)/.test(path);
  const shared = [...from, null].findIndex((folder, depth) => folder !== to[depth]);
  return isFull(site) === isFull(file) ? [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/") : file;
}

/**
 * @param {Thing} thing
 * @param {RoomView} view
 * @returns {Child[]}
 */
function thingRows(thing, view) {
  const { sort, index } = thing;
  const device = devicesOf(view.site).find(({ id }) => id === thing.id);
  if (device) return deviceRows({ ...device, points: thing.points }, view);
  if (sort === "picture")
    return [
      setting("width", "m", ["picture", "width"]),
      setting("x", "m", ["picture", "x"], { help: "Of its lower left corner. Dragging it moves it too." }),
      setting("y", "m", ["picture", "y"]),
      button("Measure a known distance", () => takeTool("scale")),
    ];
  const rename = (/** @type {string} */ name) => editRoom(() => [{ path: [`${sort}s`, index, "name"], value: name.trim() }], `${thing.id} name`);
  /** @type {(key: string, value: unknown, changes: object) => unknown} */
  const walk = (key, value, changes) =>
    editRoom((now) => [{ path: ["walkers", index, key], value, isWalk: true }, ...retimed(now.walk, index, changes)], `${thing.id} ${key}`);
  return [
    (sort === "zone" || sort === "door") && labelled("name", field("name", textAt(view.site, `${sort}s`, index, "name"), rename)),
    sort === "wall" && setting("loss", "dB", ["walls", index, "lossDb"], { usual: "5", help: "What a ray loses in passing through." }),
    ...(sort !== "walk"
      ? []
      : [
          labelled("speed", numberField("speed", at(view.walk, "walkers", index, "speed") ?? 1, (speed) => speed > 0 && walk("speed", speed, { speed })), { unit: "m/s" }),
          labelled(
            "at its end",
            menu("at its end", `${thing.isClosed}`, [["false", "leaves"], ["true", "goes round"]], (loops) => walk("loop", loops === "true", { isClosed: loops === "true" })),
          ),
          setting("duration", "s", ["seconds"], { isWalk: true, help: "Of the whole simulation." }),
        ]),
    ...cornerRows(thing),
  ];
}

function choosePicture() {
  const input = h("input", { type: "file", accept: "image/*" });
  input.onchange = () => {
    const [file, reader] = [input.files?.[0], new FileReader()];
    reader.onload = async () => {
      const name = await call("addPicture", { name: file?.name, content: `${reader.result}`.split(",")[1] });
      if (!name) return;
      await editRoom(({ site }) => [at(site, "picture") ? { path: ["picture", "file"], value: name } : { path: ["picture"], value: { file: name, x: 0, y: 0, width: 10 } }]);
      setRoom({ selected: "picture" });
      takeTool("scale");
    };
    if (file) reader.readAsDataURL(file);
  };
  input.click();
}

/** @param {RoomView} view */
function siteRows({ name, hasEdits }) {
  const chooseSite = () => openDialog("Open a site", browser((path) => (closeDialog(), openRoom("room", path)), ".json"));
  const discard = () => confirm(`Discard the changes to ${name}?`, "The site and its walk go back to what is saved.", "Discard", () => openRoom("roomDiscard"));
  return [
    h(
      "div",
      { className: "row" },
      button("Open", chooseSite, "", "Open a site"),
      button("New", () => openRoom("roomNew"), "", "New site"),
      button("Save as", () => saveRoom(true)),
      hasEdits && button("Discard changes", discard),
    ),
    setting("carrier", "MHz", ["carrierHz"], { scale: 1e6, usual: "the capture's" }),
    setting("packets", "1/s", ["frameRateHz"], { usual: "the capture's", help: "A simulation needs both." }),
    setting("target height", "m", ["targetHeight"], { usual: "1" }),
  ];
}

async function suggest() {
  const before = room.rating?.why === undefined ? room.rating?.typical : undefined;
  const revision = room.view?.revision;
  if (!(await changeRoom("suggest"))) return;
  if (room.view?.revision === revision) toast("No better places were found along the walls.");
  else toast(`The typical error was ${before?.toFixed(2)} m. Undo takes the radios back.`);
}

/** @param {RoomView} view */
function verdict({ site, path, walkPath, problems }) {
  const { rating } = room;
  /** @type {(label: string, isReady: boolean, act: () => unknown, className?: string) => HTMLElement} */
  const action = (label, isReady, act, className) => Object.assign(button(label, act, className), { disabled: !isReady });
  const isComplete = has("area") && has("receiver");
  const hasCaptures = listAt(site, "radios").some((radio) => at(radio, "capture"));
  return h(
    "div",
    { id: "verdict", data: { key: "verdict" } },
    h("h3", {}, `With ${state.graph?.rootName}`),
    ...problems.map((problem) => h("div", { className: "problem" }, problem)),
    !isComplete || !rating
      ? h("p", {}, "The map of errors appears once there are an area and radios.")
      : rating.why !== undefined
        ? h("div", { className: "problem warning" }, rating.why)
        : h("p", {}, h("b", { id: "typical" }, `${rating.typical.toFixed(2)} m`), ` typical error, and ${rating.worst.toFixed(2)} m in the worst tenth, from the geometry of ${rating.model}.`),
    h(
      "div",
      { className: "row" },
      action("Suggest", isComplete && rating?.why === undefined, suggest),
      action("Simulate", isComplete && has("walk") && !isRunning(), () => runOn({ input: walkPath, site: path, truth: "", ofSources: {} }), "primary"),
      hasCaptures && action("Run on the captures", isComplete && !isRunning(), () => runOn({ input: path.replace(/[^\\/]*$/, "") || ".", site: path })),
    ),
  );
}

function draw() {
  const [{ view }, thing] = [room, selectedThing()];
  if (!view || !state.isInRoom) return;
  /** @type {(label: string, isOn: boolean, act: () => unknown, className: string) => HTMLElement} */
  const toggle = (label, isOn, act, className) => Object.assign(button(label, act, className), { ariaPressed: String(isOn) });
  const choose = (/** @type {string} */ selected) => (setRoom({ selected, corner: -1 }), takeTool("select"));
  render(
    part("things"),
    h("div", { className: "tools" }, ...TOOLS.map(([tool, label]) => toggle(label, tool === room.tool, () => takeTool(tool), tool)), button("Picture", choosePicture)),
    room.things.length > 0 && h("h3", {}, "In the room"),
    ...room.things.map(({ id, label, sort }) => toggle(label, id === room.selected, () => choose(id), `entry ${sort}`)),
  );
  render(
    part("details"),
    h(
      "div",
      { data: { key: `${view.path} ${thing?.id}` } },
      h("h2", {}, thing?.label ?? view.name),
      thing ? h("div", { className: "row" }, button("Delete", () => (setRoom({ corner: -1 }), removeSelected()))) : h("code", {}, view.path),
      ...(thing ? thingRows(thing, view) : siteRows(view)),
    ),
    verdict(view),
  );
  if (part("advice").textContent !== advice(view)) part("advice").textContent = advice(view);
}

on(["room", "run"], draw);
