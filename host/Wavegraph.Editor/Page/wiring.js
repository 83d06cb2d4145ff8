// @ts-check
// Dragging a wire.
import { closest, part, toast } from "./dom.js";
import { drag } from "./drag.js";
import { colourOf, curve, fits, socketOf } from "./geometry.js";
import { offerNodes } from "./palette.js";
import { openProbe } from "./probes.js";
import { edit, nodeCalled, portCalled, state } from "./store.js";
import { toWorld } from "./viewport.js";

const draft = /** @type {SVGPathElement} */ (part("draft").firstElementChild);

/** @param {HTMLElement} element */
const nameOf = (element) => ({ node: closest(element, ".node")?.dataset.node ?? "", port: element.dataset.port ?? "" });

/**
 * A node and all that feed it, or all that it feeds. A wire to one of them would make a cycle.
 * @param {string} node
 * @param {boolean} upstream
 */
function chainOf(node, upstream) {
  const chain = new Set([node]);
  for (const member of chain)
    for (const { from, to } of state.graph?.wires ?? [])
      if ((upstream ? to : from).node === member) chain.add((upstream ? from : to).node);
  return chain;
}

/**
 * Starts a wire at a port. At an input that has one, it picks that wire up.
 * @param {PointerEvent} press
 * @param {HTMLElement} element
 */
export function dragWire(press, element) {
  const pressed = nameOf(element);
  const held = element.matches(".in")
    ? state.graph?.wires.find(({ to }) => to.node === pressed.node && to.port === pressed.port)
    : undefined;
  const [anchor, fromOutput] = [held?.from ?? pressed, held !== undefined || element.matches(".out")];
  const [node, port] = [nodeCalled(anchor.node), portCalled(anchor, fromOutput) ?? { name: anchor.port, type: "any", help: "" }];
  if (!node) return;
  const others = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(fromOutput ? ".port.in" : ".port.out")]);
  drag(press, {
    begin() {
      const chain = chainOf(anchor.node, fromOutput);
      for (const other of others) {
        const theirs = portCalled(nameOf(other), !fromOutput) ?? port;
        const why = !fits(port, theirs)
          ? `${fromOutput ? "takes" : "gives"} ${theirs.type}, not ${port.type}`
          : chain.has(nameOf(other).node)
            ? "would make a cycle"
            : "";
        other.classList.add(why ? "refuses" : "accepts");
        other.dataset.why = why;
      }
      draft.style.stroke = colourOf(port.type);
    },
    move(event) {
      const [fixed, loose] = [socketOf(node, anchor.port, fromOutput), toWorld(event)];
      draft.setAttribute("d", fromOutput ? curve(fixed, loose) : curve(loose, fixed));
    },
    drop(event) {
      const under = document.elementFromPoint(event.clientX, event.clientY);
      const box = closest(under, ".node");
      const target =
        closest(under, ".accepts, .refuses") ??
        /** @type {HTMLElement | null | undefined} */ (box?.querySelector(".accepts") ?? box?.querySelector(".refuses"));
      if (target?.dataset.why)
        return toast(`Not wired: ${nameOf(target).node}.${nameOf(target).port} ${target.dataset.why}.`, true);
      const ends = fromOutput ? { from: anchor, to: target && nameOf(target) } : { to: anchor, from: target && nameOf(target) };
      if (held && ends.to?.node === pressed.node && ends.to.port === pressed.port) return;
      if (held) edit("rewire", { node: pressed.node, name: pressed.port, ...ends });
      else if (target) edit("connect", ends);
      else if (!box && closest(under, "#canvas"))
        offerNodes(toWorld(event), ends, (kind) => kind[fromOutput ? "inputs" : "outputs"].some((theirs) => fits(port, theirs)));
    },
    click: () => fromOutput && openProbe(anchor),
    end() {
      draft.removeAttribute("d");
      for (const other of others) other.classList.remove("accepts", "refuses");
    },
  });
}
