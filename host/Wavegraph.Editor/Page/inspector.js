// @ts-check
// The panel at the right: a form for the selected node or for the graph, and what is wrong with it.
import { commands } from "./commands.js";
import { ask, button, fill, h, part } from "./dom.js";
import { WIDTH, colourOf } from "./geometry.js";
import { stepInto } from "./navigation.js";
import { offerReplacements } from "./palette.js";
import { edit, isAbout, isRunning, nodeCalled, on, problems, select, state } from "./store.js";
import { centreOn } from "./viewport.js";

/** @import { Graph, GraphNode, Parameter, Port, Problem } from "./types.js" */

const [form, findings, results] = [h("div"), h("div", { id: "problems" }), h("div", { id: "results" })];
const heading = h("div");
fill(part("inspector"), heading, findings, form, results);
let drawnFor = "";

/**
 * A field that sends what is typed as soon as the typing pauses. During a run it waits for Enter, since each value restarts nodes.
 * @param {string} label
 * @param {string} value
 * @param {(text: string) => unknown} send
 */
function field(label, value, send, placeholder = "") {
  const input = h("input", { value, placeholder, ariaLabel: label, spellcheck: false });
  let [timer, sent] = [0, value];
  const flush = () => {
    clearTimeout(timer);
    if (input.value !== sent) send((sent = input.value));
  };
  input.oninput = () => {
    clearTimeout(timer);
    if (!isRunning()) timer = setTimeout(flush, 300);
  };
  input.onchange = flush;
  return input;
}

/**
 * @param {GraphNode} node
 * @param {Parameter} parameter
 */
function parameterRow(node, parameter) {
  const value = Object.hasOwn(node.values, parameter.name) ? node.values[parameter.name] : "";
  const send = (/** @type {string} */ text) => edit("parameter", { node: node.name, name: parameter.name, text });
  const choices = parameter.isList ? [] : parameter.kind === "boolean" ? ["true", "false"] : parameter.choices;
  /** @type {HTMLElement} */
  let control = field(parameter.name, value, send, parameter.default);
  if (choices.length > 0) {
    const options = [...new Set(["", ...choices, value])].map((choice) =>
      h("option", { value: choice, selected: choice === value }, choice || `${parameter.default} (default)`),
    );
    const menu = h("select", { ariaLabel: parameter.name }, ...options);
    menu.onchange = () => send(menu.value);
    control = menu;
  }
  const takes = choices.length > 0 || parameter.takes === "text" ? "" : ` Takes ${parameter.takes}.`;
  return h(
    "label",
    { className: "field" },
    h("span", {}, parameter.name, parameter.unit && h("em", {}, parameter.unit)),
    control,
    h("small", {}, parameter.help + takes),
  );
}

/**
 * @param {GraphNode} node
 * @param {Port} port
 * @param {boolean} isOutput
 */
function portRow(node, port, isOutput) {
  const end = { [isOutput ? "from" : "to"]: { node: node.name, port: port.name } };
  const type = h("em", {}, port.type);
  type.style.color = colourOf(port.type);
  const expose = port.exposed
    ? button(`as ${port.exposed} ✕`, () => edit("expose", end), "chip on")
    : button(
        "expose",
        () =>
          ask(`Name it as an ${isOutput ? "output" : "input"} of this graph`, port.name, (name) =>
            edit("expose", { ...end, name }),
          ),
        "chip",
      );
  return h(
    "div",
    { className: "row port-row", title: port.help },
    h("span", { className: "grow" }, `${port.name} `, type),
    isOutput && button("in report", () => edit("show", { ...end, on: !port.isShown }), port.isShown ? "chip on" : "chip"),
    expose,
  );
}

/** @param {GraphNode} node */
function nodeForm(node) {
  fill(
    heading,
    h("h2", {}, node.name),
    h("code", {}, node.type),
    h("p", {}, node.help),
    h(
      "div",
      { className: "row" },
      button("Rename", commands.rename),
      button("Replace", () => offerReplacements(node)),
      button(node.isBypassed ? "Use" : "Bypass", commands.bypass),
      button("Duplicate", commands.duplicate),
      button("Delete", commands.delete),
      node.form === "subgraph" && button("Step into", () => stepInto(node.name)),
      node.form === "subgraph" && button("Ungroup", commands.ungroup),
    ),
  );
  fill(
    form,
    node.parameters.length > 0 && h("h3", {}, "Parameters"),
    ...node.parameters.map((parameter) => parameterRow(node, parameter)),
    node.assume.length > 0 && h("h3", {}, "Assumed"),
    ...node.assume.map((name) => button(`${name} ✕`, () => edit("assume", { node: node.name, name }), "chip on")),
    node.inputs.length > 0 && h("h3", {}, "Inputs"),
    ...node.inputs.map((port) => portRow(node, port, false)),
    node.outputs.length > 0 && h("h3", {}, "Outputs"),
    ...node.outputs.map((port) => portRow(node, port, true)),
  );
}

/** @param {Graph} graph */
function graphForm(graph) {
  fill(heading, h("h2", {}, graph.name), h("code", {}, graph.path));
  fill(
    form,
    h(
      "label",
      { className: "field" },
      h("span", {}, "description"),
      field("description", graph.description, (text) => edit("describe", { text })),
    ),
    h("h3", {}, "Parameters"),
    ...graph.parameters.map(({ name, value }) =>
      h(
        "label",
        { className: "field" },
        h("span", {}, `$${name}`),
        field(name, value, (text) => edit("graphParameter", { name, text })),
      ),
    ),
    button("Add a parameter", () =>
      ask("Its name, which nodes use as $name", "", (name) => edit("addParameter", { name })),
    ),
  );
}

function drawForm() {
  const [graph, names] = [state.graph, [...state.selection]];
  const [node, subject] = [names.length === 1 ? nodeCalled(names[0]) : undefined, JSON.stringify([graph?.id, names])];
  // The field that is being typed in already shows its value, and must keep the focus.
  if (!graph || (subject === drawnFor && document.activeElement?.matches("#inspector input"))) return;
  drawnFor = subject;
  if (node) return nodeForm(node);
  if (names.length === 0) return graphForm(graph);
  fill(
    heading,
    h("h2", {}, `${names.length} nodes`),
    h(
      "div",
      { className: "row" },
      button("Group", commands.group),
      button("Bypass", commands.bypass),
      button("Duplicate", commands.duplicate),
      button("Delete", commands.delete),
    ),
  );
  fill(form);
}

/** @param {Problem} problem */
function problemCard({ node: path, message, isWarning, need }) {
  const node = nodeCalled(path?.split("/")[0]);
  const wire = state.graph?.wires.find(({ to }) => to.node === path && to.port === need?.port);
  const reveal = () => {
    if (!node) return;
    select([node.name]);
    centreOn({ x: node.x + WIDTH / 2, y: node.y + 50 });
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
  return h(
    "div",
    { className: isWarning ? "problem warning" : "problem" },
    path && button(path, reveal, "link"),
    h("p", {}, message),
    ...remedies,
  );
}

let [problemsDrawn, notesDrawn] = ["", ""];

function drawProblems() {
  const shown = problems()
    .filter((problem) => state.selection.size === 0 || [...state.selection].some((name) => isAbout(problem, name)))
    .slice(0, 50);
  const notes = state.selection.size === 0 ? (state.run?.notes ?? []) : [];
  // Drawing them afresh at every poll would take a button from under the pointer.
  if (problemsDrawn !== (problemsDrawn = JSON.stringify([shown, state.graph?.revision])))
    fill(findings, ...shown.map(problemCard));
  if (notesDrawn !== (notesDrawn = JSON.stringify(notes)))
    fill(results, notes.length > 0 && h("h3", {}, "Last run"), ...notes.map((note) => h("p", {}, note)));
}

on(["graph", "selection"], drawForm);
on(["graph", "selection", "problems", "run"], drawProblems);
