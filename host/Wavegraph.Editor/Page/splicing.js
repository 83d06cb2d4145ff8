// @ts-check
// Dropping a node on a wire.
import { wireOf } from "./canvas.js";
import { closest } from "./dom.js";
import { fits } from "./geometry.js";
import { portCalled } from "./store.js";

/** @import { Port, Wire } from "./types.js" */

/**
 * Lights up and gives the wire under the pointer, if a node with these ports could be spliced into it.
 * @param {PointerEvent | null} event
 * @param {{ inputs: Port[], outputs: Port[] }} [ports]
 * @returns {Wire | undefined}
 */
export function spliceTarget(event, ports) {
  document.querySelector(".wire.target")?.classList.remove("target");
  const element =
    event &&
    document
      .elementsFromPoint(event.clientX, event.clientY)
      .map((hit) => closest(hit, ".wire"))
      .find(Boolean);
  const wire = wireOf(element ?? null);
  const [gives, takes] = wire ? [portCalled(wire.from, true), portCalled(wire.to, false)] : [];
  if (!gives || !takes || !ports?.inputs.some((port) => fits(port, gives)) || !ports.outputs.some((port) => fits(port, takes)))
    return undefined;
  element?.classList.add("target");
  return wire;
}
