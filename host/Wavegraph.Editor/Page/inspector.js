// @ts-check
// The panel at the right: a form for the selected node or for the graph, and what is wrong with it.
import { commands } from "./commands.js";
import { ask, button, h, part, render } from "./dom.js";
import { field, labelled, menu } from "./fields.js";
import { WIDTH, colourOf } from "./geometry.js";
import { stepInto } from "./navigation.js";
import { offerReplacements } from "./palette.js";
import { openProbe } from "./probes.js";
import { focusNode } from "./stepping.js";
import { edit, isAbout, isRunning, nodeCalled, on, problems, select, state } from "./store.js";
import { isSame, offerSplices, offerWires, unwire } from "./wiring.js";

/** @import { Child } from "./dom.js" */
/** @import { Graph, GraphNode, Parameter, Port, Problem, Wire } from "./types.js" */

const [heading, findings, form] = [h("div"), h("div", { id: "problems" }), h("div")];
part("inspector").append(heading, findings, form);

/**
 * @param {GraphNode} node
 * @param {Parameter} parameter
 */
function parameterRow(node, { name, kind, isList, help, unit, takes, choices: declared, default: usual }) {
  const value = Object.hasOwn(node.values, name) ? node.values[name] : "";
  const send = (/** @type {string} */ text) => edit("parameter", { node: node.name, name, text });
  const choices = isList ? [] : kind === "boolean" ? ["true", "false"] : declared;
  // During a run a field waits for Enter, since each value restarts nodes.
  const control =
    choices.length === 0
      ? field(name, value, send, { placeholder: usual, waits: isRunning })
      : menu(name, value, [...new Set(["", ...choices, value])].map((choice) => [choice, choice || `${usual} (default)`]), send);
  return labelled(name, control, { unit, help: choices.length > 0 || takes === "text" ? help : `${help} Takes ${takes}.` });
}

/** @param {Wire} wire */
function wireRow(wire) {
  const from = `${wire.from.node}.${wire.from.port}`;
  return h(
    "div",
    { className: "row wire-row", data: { key: from } },
    h("span", { className: "grow" }, `← ${from}`),
    button("insert", () => offerSplices(wire), "chip", `Insert a node after ${from}`),
    button("✕", () => unwire(wire), "chip", `Remove the wire from ${from}`),
  );
}

/**
 * @param {GraphNode} node
 * @param {Port} port
 * @param {boolean} isOutput
 */
function portRows(node, port, isOutput) {
  const [own, side] = [{ node: node.name, port: port.name }, isOutput ? "output" : "input"];
  const end = { [isOutput ? "from" : "to"]: own };
  const type = h("em", {}, port.isMany ? `${port.type}, any number` : port.type);
  type.style.color = colourOf(port.type);
  /** @type {(label: string, act: () => unknown, isOn?: boolean) => HTMLElement} */
  const chip = (label, act, isOn) => button(label, act, isOn ? "chip on" : "chip", `${label}: ${side} ${port.name}`);
  return h(
    "div",
    { data: { key: `${side} ${port.name}` } },
    h("div", { className: "row", title: port.help }, h("span", { className: "port-row" }, `${port.name} `, type)),
    h(
      "div",
      { className: "row wire-row" },
      chip("wire", () => offerWires(node, port)),
      isOutput && chip("probe", () => openProbe(own)),
      isOutput && Object.assign(chip("in report", () => edit("show", { ...end, on: !port.isShown }), port.isShown), { ariaPressed: String(port.isShown) }),
      port.exposed
        ? chip(`as ${port.exposed} ✕`, () => edit("expose", end), true)
        : chip("expose", () => ask(`Name it as an ${side} of this graph`, port.name, (name) => edit("expose", { ...end, name }))),
    ),
    ...(isOutput ? [] : (state.graph?.wires ?? []).filter((wire) => isSame(wire.to, own)).map(wireRow)),
  );
}

/** @param {Child[]} buttons */
const row = (...buttons) => h("div", { className: "row" }, ...buttons);

/**
 * @param {GraphNode} node
 * @returns {[heading: Child[], form: Child[]]}
 */
const nodeForm = (node) => [
  [
    h("h2", {}, node.name),
    h("code", {}, node.type),
    h("p", {}, node.help),
    row(
      button("Rename", commands.rename),
      button("Replace", () => offerReplacements(node)),
      button(node.isBypassed ? "Use" : "Bypass", commands.bypass),
      button("Duplicate", commands.duplicate),
      button("Delete", commands.delete),
      node.form === "subgraph" && button("Step into", () => stepInto(node.name)),
      node.form === "subgraph" && button("Ungroup", commands.ungroup),
    ),
  ],
  [
    node.parameters.length > 0 && h("h3", {}, "Parameters"),
    ...node.parameters.map((parameter) => parameterRow(node, parameter)),
    node.assume.length > 0 && h("h3", {}, "Assumed"),
    ...node.assume.map((name) => button(`${name} ✕`, () => edit("assume", { node: node.name, name }), "chip on")),
    node.inputs.length > 0 && h("h3", {}, "Inputs"),
    ...node.inputs.map((port) => portRows(node, port, false)),
    node.outputs.length > 0 && h("h3", {}, "Outputs"),
    ...node.outputs.map((port) => portRows(node, port, true)),
  ],
];

/**
 * @param {Graph} graph
 * @returns {[heading: Child[], form: Child[]]}
 */
const graphForm = (graph) => [
  [h("h2", {}, graph.name), h("code", {}, graph.path), row(button("Save as", commands.saveAs))],
  [
    labelled("description", field("description", graph.description, (text) => edit("describe", { text }))),
    h("h3", {}, "Parameters"),
    ...graph.parameters.map(({ name, value, setIn }) =>
      labelled(`$${name}`, field(name, value, (text) => edit("graphParameter", { name, text }), { waits: isRunning }), {
        help: setIn ? `It is set in ${setIn}, and a change here is made there.` : "",
      }),
    ),
    button("Add a parameter", () => ask("Its name, which nodes use as $name", "", (name) => edit("addParameter", { name }))),
  ],
];

/**
 * @param {number} count
 * @returns {[heading: Child[], form: Child[]]}
 */
const selectionForm = (count) => [
  [
    h("h2", {}, `${count} nodes`),
    row(button("Group", commands.group), button("Bypass", commands.bypass), button("Duplicate", commands.duplicate), button("Delete", commands.delete)),
  ],
  [],
];

function drawForm() {
  const [graph, names] = [state.graph, [...state.selection]];
  if (!graph) return;
  const [node, key] = [names.length === 1 ? nodeCalled(names[0]) : undefined, JSON.stringify([graph.id, names])];
  const [top, fields] = node ? nodeForm(node) : names.length === 0 ? graphForm(graph) : selectionForm(names.length);
  render(heading, h("div", { data: { key } }, ...top));
  render(form, h("div", { data: { key } }, ...fields));
}

/** @param {Problem} problem */
function problemCard({ node: path, message, isWarning, need }) {
  const node = nodeCalled(path?.split("/")[0]);
  const wire = state.graph?.wires.find(({ to }) => to.node === path && to.port === need?.port);
  const reveal = () => {
    if (!node) return;
    select([node.name]);
    focusNode(node.name);
  };
  const remedies =
    !need || !node || !wire
      ? []
      : [
          ...need.fixes.map((text) =>
            button(`Insert ${text}`, () => edit("add", { text, x: node.x - WIDTH / 2, y: node.y + 130, ...wire }), "chip on"),
          ),
          button(`Assume ${need.fact}`, () => edit("assume", { node: path, name: need.fact, on: true }), "chip"),
        ];
  return h("div", { className: isWarning ? "problem warning" : "problem" }, path && button(path, reveal, "link"), h("p", {}, message), ...remedies);
}

function drawProblems() {
  const { selection } = state;
  const shown = problems().filter((problem) => selection.size === 0 || [...selection].some((name) => isAbout(problem, name)));
  render(findings, ...shown.slice(0, 50).map(problemCard));
}

on(["graph", "selection"], drawForm);
on(["graph", "selection", "problems", "run"], drawProblems);
