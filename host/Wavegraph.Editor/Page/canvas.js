// @ts-check
// Draws the nodes and the wires.
import { shape } from "../../Wavegraph.Report/Page/figures.js";
import { fill, h, part, render } from "./dom.js";
import { WIDTH, colourOf, route, socketOf } from "./geometry.js";
import { isAbout, isRunning, on, prefix, problems, state } from "./store.js";
import { redrawMinimap } from "./viewport.js";

/** @import { GraphNode, Port, Wire } from "./types.js" */

/** @type {Map<string, { node: GraphNode, element: HTMLElement, footer: HTMLElement }>} */
const boxes = new Map();

/** @type {{ wire: Wire, element: SVGElement, lane: number }[]} */
let links = [];

/** @type {Map<string, { messages: number, at: number, rate: number }>} */
const pulses = new Map();

/** @param {Element | null} element */
export const wireOf = (element) => links.find((link) => link.element === element)?.wire;

/** @param {string | undefined} name */
export const boxOf = (name) => boxes.get(name ?? "")?.element;

/**
 * Moves what is drawn to where these nodes now stand.
 * @param {Set<string>} names
 */
export function follow(names) {
  for (const { node, element } of [...names].flatMap((name) => boxes.get(name) ?? []))
    element.style.transform = `translate(${node.x}px, ${node.y}px)`;
  for (const { wire, element, lane } of links) {
    const [from, to] = [boxes.get(wire.from.node), boxes.get(wire.to.node)];
    if (!from || !to || !(names.has(wire.from.node) || names.has(wire.to.node))) continue;
    const course = route(
      socketOf(from.node, wire.from.port, true),
      socketOf(to.node, wire.to.port, false),
      state.graph?.nodes ?? [],
      lane,
    );
    for (const path of element.children) path.setAttribute("d", course);
  }
  redrawMinimap();
}

/**
 * @param {Port} port
 * @param {"in" | "out"} side
 */
function drawPort(port, side) {
  const socket = h("i", { className: "socket" });
  socket.style.setProperty("--type", colourOf(port.type));
  const title = `${port.name}: ${port.type}${port.isMany ? ", any number" : ""}${port.optional ? ", optional" : ""}\n${port.help}`;
  return h(
    "div",
    { className: `port ${side}${port.optional ? " optional" : ""}${port.isMany ? " many" : ""}`, title, data: { port: port.name } },
    socket,
    h("span", {}, port.name),
    port.exposed && h("em", {}, port.exposed),
  );
}

/** @param {GraphNode} node */
function drawNode(node) {
  return h(
    "div",
    { className: `node ${node.form}${node.isBypassed ? " bypassed" : ""}`, tabIndex: -1, role: "button", data: { node: node.name, key: node.name } },
    h("header", { title: `${node.type}\n${node.help}` }, h("b", {}, node.name), h("small", {}, node.type)),
    h(
      "div",
      { className: "ports" },
      h("div", {}, ...node.inputs.map((port) => drawPort(port, "in"))),
      h("div", {}, ...node.outputs.map((port) => drawPort(port, "out"))),
    ),
    h("footer"),
  );
}

/**
 * @param {Wire} wire
 * @param {Map<string, number>} lanes Those of the outputs whose wires go further than to a neighbour.
 */
function drawWire(wire, lanes) {
  const type = boxes.get(wire.from.node)?.node.outputs.find((port) => port.name === wire.from.port)?.type ?? "any";
  const element = shape("g", { class: "wire", style: `--type: ${colourOf(type)}`, "data-to": `${wire.to.node}.${wire.to.port}` });
  element.append(shape("path", { class: "reach" }), shape("path", {}));
  const [from, to] = [boxes.get(wire.from.node)?.node, boxes.get(wire.to.node)?.node];
  const [source, gap] = [`${wire.from.node}.${wire.from.port}`, (to?.x ?? 0) - (from?.x ?? 0)];
  if (gap <= WIDTH || gap > 2 * WIDTH) lanes.set(source, lanes.get(source) ?? lanes.size % 4);
  return { wire, element, lane: lanes.get(source) ?? 0 };
}

/** @param {Wire} wire */
function span(wire) {
  const [from, to] = [boxes.get(wire.from.node)?.node, boxes.get(wire.to.node)?.node];
  return from && to ? Math.hypot(to.x - from.x - WIDTH, to.y - from.y) : 0;
}

function draw() {
  boxes.clear();
  const nodes = state.graph?.nodes ?? [];
  render(part("nodes"), ...nodes.map(drawNode));
  nodes.forEach((node, at) => {
    const element = /** @type {HTMLElement} */ (part("nodes").children[at]);
    boxes.set(node.name, { node, element, footer: /** @type {HTMLElement} */ (element.lastElementChild) });
  });
  const lanes = new Map();
  links = (state.graph?.wires ?? []).map((wire) => drawWire(wire, lanes));

  // Short wires lie on top, since those that cross one could cover all of it.
  fill(part("wires"), ...links.toSorted((one, other) => span(other.wire) - span(one.wire)).map((link) => link.element));
  part("hint").hidden = boxes.size > 0;
  follow(new Set(boxes.keys()));
}

/** @param {number} count */
const brief = (count) =>
  count >= 1e6
    ? `${(count / 1e6).toFixed(1)}M`
    : count >= 1e3
      ? `${(count / 1e3).toFixed(1)}k`
      : count.toFixed(count < 10 && count % 1 ? 1 : 0);

/**
 * A node's counters. Those of a subgraph are its nodes' together.
 * @param {string} name
 */
function counters(name) {
  const own = Object.entries(state.run?.nodes ?? {})
    .filter(([path]) => `${path}/`.startsWith(`${prefix()}${name}/`))
    .map(([, counts]) => counts);
  if (own.length === 0) return "";
  const [messages, queue] = [Math.max(...own.map((counts) => counts.messages)), Math.max(...own.map((counts) => counts.queue))];
  const [seconds, dropped] = [
    own.reduce((sum, counts) => sum + counts.seconds, 0),
    own.reduce((sum, counts) => sum + counts.dropped, 0),
  ];
  const [now, last] = [performance.now(), pulses.get(name)];
  if (!last || messages < last.messages || now - last.at > 400)
    pulses.set(name, { messages, at: now, rate: Math.max(0, last ? (1000 * (messages - last.messages)) / (now - last.at) : 0) });
  const flow = isRunning() ? `${brief(pulses.get(name)?.rate ?? 0)}/s` : `${brief(messages)} msgs`;
  return [
    flow,
    seconds < 1 ? `${brief(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`,
    isRunning() && `queue ${queue}`,
    dropped > 0 && `${brief(dropped)} dropped`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function decorate() {
  // The canvas is one stop for Tab, however many nodes it has.
  const [found, stop] = [problems(), [...state.selection, ...boxes.keys()][0]];
  part("canvas").tabIndex = boxes.size > 0 ? -1 : 0;
  for (const [name, { node, element, footer }] of boxes) {
    const own = found.filter((problem) => isAbout(problem, name));
    const error = own.find((problem) => !problem.isWarning);
    element.classList.toggle("selected", state.selection.has(name));
    element.tabIndex = name === stop ? 0 : -1;
    element.ariaPressed = String(state.selection.has(name));
    element.ariaLabel = [name, node.type, node.isBypassed && "bypassed", own[0]?.message].filter(Boolean).join(", ");
    element.classList.toggle("faulty", error !== undefined);
    element.classList.toggle("warned", !error && own.length > 0);
    const missing = node.form === "missing" && state.graph?.missingPlugins ? `Needs ${state.graph.missingPlugins}` : "";
    const values = Object.entries(node.values)
      .map(([key, value]) => `${key} ${value}`)
      .join(" · ");
    const text = missing || error?.message || (node.isBypassed ? "bypassed" : counters(name) || values);
    if (footer.textContent !== text) footer.textContent = text;
    footer.title = own.map((problem) => problem.message).join("\n") || text;
  }
}

on(["graph"], draw);
on(["graph", "selection", "problems", "run"], decorate);
