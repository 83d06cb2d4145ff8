// @ts-check
// Making a wire: by dragging, or from a list.
import { button, closeDialog, closest, h, openDialog, part, toast } from "./dom.js";
import { drag } from "./drag.js";
import { colourOf, curve, fits, socketOf } from "./geometry.js";
import { freePlace, kindChoices, offer, offerNodes } from "./palette.js";
import { openProbe } from "./probes.js";
import { edit, nodeCalled, portCalled, state } from "./store.js";
import { toWorld } from "./viewport.js";

/** @import { GraphNode, Kind, Port, PortName, Wire } from "./types.js" */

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
 * @param {PortName} one
 * @param {PortName} other
 */
export const isSame = (one, other) => one.node === other.node && one.port === other.port;

/**
 * The types of the nodes that could stand between two ports which do not fit.
 * @param {Port} gives
 * @param {Port} takes
 */
const convertersOf = (gives, takes) =>
  state.catalog.nodes
    .filter(({ converts, inputs, outputs }) => converts && inputs[0]?.type === gives.type && outputs[0]?.type === takes.type)
    .map((kind) => kind.type);

/**
 * @param {Wire} wire
 * @param {string} [converter]
 */
const connect = (wire, converter) =>
  converter ? edit("add", { text: converter, ...freePlace(nodeCalled(wire.from.node)), ...wire }) : edit("connect", wire);

/** @param {Wire} wire */
export const unwire = ({ from, to }) => edit("rewire", { node: to.node, name: to.port, from });

/**
 * Offers the wires that a node could have at one port or at any, and the new nodes that could be at their other end.
 * @param {GraphNode | undefined} node
 * @param {Port} [only]
 */
export function offerWires(node, only) {
  if (!node || !state.graph) return;
  const { nodes, wires } = state.graph;
  /** @type {(port: Port, isOutput: boolean) => { wire: Wire, converter?: string }[]} */
  const possible = (port, isOutput) => {
    const [chain, own] = [chainOf(node.name, isOutput), { node: node.name, port: port.name }];
    return nodes
      .filter((other) => !chain.has(other.name))
      .flatMap((other) =>
        other[isOutput ? "inputs" : "outputs"].flatMap((theirs) => {
          const end = { node: other.name, port: theirs.name };
          const wire = isOutput ? { from: own, to: end } : { from: end, to: own };
          const converters = isOutput ? convertersOf(port, theirs) : convertersOf(theirs, port);
          return fits(port, theirs) ? [{ wire }] : converters.map((converter) => ({ wire, converter }));
        }),
      )
      .filter(({ wire }) => !wires.some(({ from, to }) => isSame(wire.from, from) && isSame(wire.to, to)));
  };
  const chosen = (/** @type {Port} */ port) => !only || port === only;
  const all = [...node.inputs.filter(chosen).flatMap((port) => possible(port, false)), ...node.outputs.filter(chosen).flatMap((port) => possible(port, true))];
  const ports = only ? [only] : node.outputs;
  const side = only && node.inputs.includes(only) ? "outputs" : "inputs";
  const portFor = (/** @type {Kind} */ kind) => ports.find((port) => kind[side].some((theirs) => fits(port, theirs)));
  const newNodes = kindChoices(
    (kind) => portFor(kind) !== undefined,
    (kind) => edit("add", { text: kind.type, ...freePlace(node), [side === "inputs" ? "from" : "to"]: { node: node.name, port: portFor(kind)?.name } }),
  );
  offer(`Wire ${node.name}${only ? `.${only.name}` : ""}`, (query) => [
    ...all
      .sort((one, other) => Number("converter" in one) - Number("converter" in other))
      .map(({ wire, converter }) => ({
        text: [`${wire.from.node}.${wire.from.port}`, converter, `${wire.to.node}.${wire.to.port}`].filter(Boolean).join(" → "),
        onclick: () => connect(wire, converter),
      }))
      .filter(({ text }) => query.toLowerCase().split(/\s+/).every((word) => text.toLowerCase().includes(word)))
      .map(({ text, onclick }) => h("button", { type: "button", className: "entry", tabIndex: -1, onclick }, text)),
    h("h3", {}, "A new node"),
    ...newNodes(query),
  ]);
}

/**
 * Offers the nodes that could stand in a wire.
 * @param {Wire} wire
 */
export function offerSplices(wire) {
  const [gives, takes] = [portCalled(wire.from, true), portCalled(wire.to, false)];
  if (!gives || !takes) return;
  offer(
    "Nodes that fit into this wire",
    kindChoices(
      (kind) => kind.inputs.some((port) => fits(port, gives)) && kind.outputs.some((port) => fits(port, takes)),
      (kind) => edit("add", { text: kind.type, ...freePlace(nodeCalled(wire.from.node)), ...wire }),
    ),
  );
}

/**
 * Says why two ports were not wired, and offers any converter that would do it.
 * @param {Wire} wire
 * @param {string} why
 */
function refuse(wire, why) {
  const [gives, takes] = [portCalled(wire.from, true), portCalled(wire.to, false)];
  const converters = gives && takes ? convertersOf(gives, takes) : [];
  if (converters.length === 0) return toast(`Not wired: ${why}`, true);
  const choices = converters.map((type) => button(`Insert ${type}`, () => (closeDialog(), connect(wire, type)), "primary"));
  openDialog("These ports do not fit", h("p", {}, why), h("div", { className: "row" }, ...choices));
  choices[0].focus();
}

/**
 * Starts a wire at a port. At an input that has one, it picks up the last.
 * @param {PointerEvent} press
 * @param {HTMLElement} element
 */
export function dragWire(press, element) {
  const pressed = nameOf(element);
  const held = element.matches(".in") ? state.graph?.wires.findLast(({ to }) => isSame(to, pressed)) : undefined;
  const [anchor, fromOutput] = [held?.from ?? pressed, held !== undefined || element.matches(".out")];
  const [node, port] = [nodeCalled(anchor.node), portCalled(anchor, fromOutput) ?? { name: anchor.port, type: "any", help: "" }];
  if (!node) return;
  const others = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(fromOutput ? ".port.in" : ".port.out")]);
  drag(press, {
    begin() {
      const chain = chainOf(anchor.node, fromOutput);
      for (const other of others) {
        const theirs = portCalled(nameOf(other), !fromOutput) ?? port;
        const converters = fromOutput ? convertersOf(port, theirs) : convertersOf(theirs, port);
        const remedy = converters.length > 0 ? `. Put ${converters.join(" or ")} between them` : "";
        const why = !fits(port, theirs)
          ? `${fromOutput ? "takes" : "gives"} ${theirs.type}, not ${port.type}${remedy}`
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
      if (target?.dataset.why) {
        const other = nameOf(target);
        return refuse(fromOutput ? { from: anchor, to: other } : { from: other, to: anchor }, `${other.node}.${other.port} ${target.dataset.why}.`);
      }
      const ends = fromOutput ? { from: anchor, to: target && nameOf(target) } : { to: anchor, from: target && nameOf(target) };
      if (held && ends.to && isSame(ends.to, pressed)) return;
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
