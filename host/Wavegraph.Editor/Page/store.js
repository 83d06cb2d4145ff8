// @ts-check
// The page's copy of what the server holds, and the calls that change it.
import { clearError, toast } from "./dom.js";

/** @import { Catalog, Graph, PortName, Problem, Run, Settings, Trail } from "./types.js" */

const token = new URLSearchParams(location.search).get("token") ?? "";

export const state = {
  /** @type {Catalog} */
  catalog: { revision: 0, warnings: [], nodes: [], graphs: [], parts: [], scenes: [], open: [] },
  /** @type {Graph | null} */
  graph: null,
  /**
   * The graph that runs, and then each subgraph that has been stepped into, with its node's name.
   * @type {Trail}
   */
  trail: [],
  /** Whether the floor plan stands in the canvas's place. */
  isInRoom: false,
  /** @type {Set<string>} */
  selection: new Set(),
  /** @type {Settings} */
  settings: { input: "", site: "", truth: "", ofSources: {}, seed: 0, isRealSpeed: false },
  /** @type {Run | null} */
  run: null,
  /**
   * What opening the input showed.
   * @type {Problem[]}
   */
  checked: [],
};

/** @typedef {"graph" | "selection" | "problems" | "run" | "settings" | "arrival" | "room" | "added"} Topic */
const events = new EventTarget();

/**
 * @param {Topic[]} topics
 * @param {() => void} listener
 */
export const on = (topics, listener) => topics.forEach((topic) => events.addEventListener(topic, listener));

/** @param {Topic} topic */
export const tell = (topic) => events.dispatchEvent(new Event(topic));

/** What the run puts before the names of the nodes on the canvas. */
export const prefix = () =>
  state.trail
    .slice(1)
    .map((step) => `${step.node}/`)
    .join("");

/**
 * @param {string} action
 * @param {object} [details]
 */
export const post = (action, details) =>
  fetch(`/api/${action}`, { method: "POST", headers: { "X-Token": token }, body: JSON.stringify({ ...whereabouts(), ...details }) });

const whereabouts = () => ({ document: state.trail.at(-1)?.id ?? "", trail: state.trail });

/**
 * @param {Trail} trail
 * @param {boolean} [isInRoom]
 */
export const addressOf = (trail, isInRoom) =>
  `#${trail.map(({ id, node }) => (node ? `${id}:${encodeURIComponent(node)}` : id)).join("/")}${isInRoom ? "+room" : ""}`;

/** @type {Promise<unknown>} */
let lastCall = Promise.resolve();

/**
 * Calls the server, after the calls before it. A refusal is shown, and gives null.
 * @template T
 * @param {string} action
 * @param {object} [details]
 * @returns {Promise<T | null>}
 */
export function call(action, details) {
  const request = { ...whereabouts(), ...details };
  const result = lastCall.then(async () => {
    const answer = await post(action, request)
      .then((response) => response.json())
      .catch(() => ({ error: "The editor cannot be reached, so that was not done." }));
    if (answer.error) toast(answer.error, true);
    return answer.error ? null : /** @type {T} */ (answer.value);
  });
  return (lastCall = result);
}

/** @param {Iterable<string>} names */
export function select(names) {
  state.selection = new Set(names);
  tell("selection");
}

/** @param {Graph | null} graph */
export function show(graph) {
  state.graph = graph;
  state.selection = new Set(graph?.nodes.map((node) => node.name).filter((name) => state.selection.has(name)));
  tell("graph");
  check();
}

/**
 * A call that changes the document. Gives whether it was carried out.
 * @param {string} action
 * @param {object} [details]
 */
export async function change(action, details) {
  const asked = state.trail;
  /** @type {{ graph: Graph, run: Run | null, selection: string[] | null, notice: string | null, trail: Trail | null } | null} */
  const answer = await call(action, details);
  if (answer) clearError();
  if (answer?.notice) toast(answer.notice);
  if (asked !== state.trail) return answer !== null;
  if (answer?.trail && addressOf(answer.trail) !== addressOf(asked)) {
    location.hash = addressOf(answer.trail);
    return true;
  }
  if (answer?.selection) state.selection = new Set(answer.selection);
  if (answer) state.run = answer.run;
  // After a refusal the canvas still shows the gesture, so it is drawn afresh.
  show(answer?.graph ?? (await call("view")) ?? state.graph);
  if (answer?.selection?.length) tell("added");
  return answer !== null;
}

/**
 * @param {string} kind
 * @param {object} [details]
 */
export const edit = (kind, details) => change("edit", { edit: { kind, ...details } });

let checkTimer = 0;

/** Asks, once the edits pause, what the real input says of the graph. */
export function check() {
  clearTimeout(checkTimer);
  checkTimer = setTimeout(async () => {
    state.checked = (state.graph && !isRunning() && (await call("check"))) || [];
    tell("problems");
  }, 250);
}

export const isRunning = () => state.run !== null && state.run.state !== "done" && state.run.state !== "failed";

/**
 * Everything that is wrong, with the names that the nodes have on this canvas. What a run said counts until the graph is changed.
 * @returns {Problem[]}
 */
export function problems() {
  const run = state.run?.isOutdated ? null : state.run;
  const warnings = (run?.warnings ?? []).map(({ node, text }) => ({ node, message: text, isWarning: true, need: null }));
  const ofRun = [...state.checked, ...(run?.failures ?? []), ...warnings].flatMap((problem) => {
    if (problem.node === null || problem.node.startsWith(prefix())) return [{ ...problem, node: problem.node?.slice(prefix().length) ?? null }];
    return problem.isWarning ? [] : [{ ...problem, node: null, message: `${problem.node}: ${problem.message}` }];
  });
  const all = [...(state.graph?.problems ?? []), ...ofRun];
  return all.filter(
    (problem, index) => all.findIndex((other) => other.node === problem.node && other.message === problem.message) === index,
  );
}

/**
 * @param {Problem} problem
 * @param {string} node
 */
export const isAbout = (problem, node) => problem.node?.split("/")[0] === node;

/** @param {string | undefined} name */
export const nodeCalled = (name) => state.graph?.nodes.find((node) => node.name === name);

/**
 * @param {PortName} name
 * @param {boolean} isOutput
 */
export const portCalled = (name, isOutput) =>
  nodeCalled(name.node)?.[isOutput ? "outputs" : "inputs"].find((port) => port.name === name.port);
