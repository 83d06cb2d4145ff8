// @ts-check
// What the pointer does on the canvas.
import { follow, wireOf } from "./canvas.js";
import { closest, part } from "./dom.js";
import { drag } from "./drag.js";
import { WIDTH, heightOf } from "./geometry.js";
import { stepInto } from "./navigation.js";
import { offerNodes } from "./palette.js";
import { openProbe } from "./probes.js";
import { spliceTarget } from "./splicing.js";
import { change, edit, nodeCalled, select, state } from "./store.js";
import { centre, pan, toWorld, zoom } from "./viewport.js";
import { dragWire } from "./wiring.js";

const canvas = part("canvas");

/** @type {import("./types.js").Point | null} */
let pointer = null;

/** Where something that is pasted goes. */
export const dropPoint = () => pointer ?? centre();

/**
 * @param {PointerEvent} press
 * @param {string} name
 */
function dragNodes(press, name) {
  const wasSelected = state.selection.has(name);
  if (!wasSelected) select(press.shiftKey ? [...state.selection, name] : [name]);
  const origins = new Map(
    [...state.selection].map((selected) => [selected, { x: nodeCalled(selected)?.x ?? 0, y: nodeCalled(selected)?.y ?? 0 }]),
  );
  const isLoose = origins.size === 1 && !state.graph?.wires.some(({ from, to }) => from.node === name || to.node === name);
  drag(press, {
    move(event) {
      const [dx, dy] = [(event.clientX - press.clientX) / zoom(), (event.clientY - press.clientY) / zoom()];
      for (const [moved, { x, y }] of origins)
        Object.assign(nodeCalled(moved) ?? {}, { x: Math.round(x + dx), y: Math.round(y + dy) });
      follow(state.selection);
      if (isLoose) spliceTarget(event, nodeCalled(name));
    },
    drop(event) {
      const places = Object.fromEntries(
        [...origins.keys()].map((moved) => [moved, [nodeCalled(moved)?.x, nodeCalled(moved)?.y]]),
      );
      edit("move", { places, ...(isLoose && spliceTarget(event, nodeCalled(name))) });
    },
    click: () => wasSelected && select(press.shiftKey ? [...state.selection].filter((other) => other !== name) : [name]),
    cancel: () => change("edit", { edit: { kind: "move" } }),
    end: () => spliceTarget(null),
  });
}

/** @param {PointerEvent} press */
function dragBox(press) {
  const [box, frame, start] = [part("box"), canvas.getBoundingClientRect(), toWorld(press)];
  drag(press, {
    move(event) {
      const end = toWorld(event);
      box.hidden = false;
      Object.assign(box.style, {
        left: `${Math.min(press.clientX, event.clientX) - frame.left}px`,
        top: `${Math.min(press.clientY, event.clientY) - frame.top}px`,
        width: `${Math.abs(event.clientX - press.clientX)}px`,
        height: `${Math.abs(event.clientY - press.clientY)}px`,
      });
      const touched = state.graph?.nodes.filter(
        (node) =>
          node.x < Math.max(start.x, end.x) &&
          node.x + WIDTH > Math.min(start.x, end.x) &&
          node.y < Math.max(start.y, end.y) &&
          node.y + heightOf(node) > Math.min(start.y, end.y),
      );
      select(touched?.map((node) => node.name) ?? []);
    },
    end: () => (box.hidden = true),
  });
}

/** @param {PointerEvent} press */
function dragView(press) {
  let last = press;
  const wire = wireOf(closest(press.target, ".wire"));
  drag(press, {
    move(event) {
      pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    },
    click: () => (wire ? openProbe(wire.from) : select([])),
  });
}

canvas.addEventListener("pointerdown", (press) => {
  if (press.button > 1 || closest(press.target, "#tools, #minimap")) return;
  const [port, node] = press.button === 0 ? [closest(press.target, ".port"), closest(press.target, ".node")?.dataset.node] : [];
  // Leaving a field sends what was typed in it, which must come before the selection changes.
  canvas.focus({ preventScroll: true });
  if (port) dragWire(press, port);
  else if (node !== undefined) dragNodes(press, node);
  else if (press.shiftKey) dragBox(press);
  else dragView(press);
});

canvas.addEventListener("dblclick", (event) => {
  const node = nodeCalled(closest(event.target, ".node")?.dataset.node);
  if (node?.form === "subgraph") stepInto(node.name);
  else if (!node && !closest(event.target, "#tools, #minimap, .wire")) offerNodes(toWorld(event));
});

canvas.addEventListener("pointermove", (event) => (pointer = toWorld(event)));
canvas.addEventListener("pointerleave", () => (pointer = null));
