// @ts-check
// The dock under the canvas: what flows on wires, the timeline that moves it all, and two runs side by side.
import { animate, save } from "../../Wavegraph.Report/Page/figures.js";
import { button, fill, h, openDialog, part, render } from "./dom.js";
import { call, isRunning, on, prefix, state } from "./store.js";
import { fit } from "./viewport.js";

/** @import { Drawings, PortName } from "./types.js" */

// While a run goes on, drawing takes its turn this often, and never more than a twentieth of the time.
const REFRESH_MS = 700;

/** @type {Map<string, { element: HTMLElement, body: HTMLElement, shows: ((time: number) => void)[], start: number, end: number }>} */
const probes = new Map();
const slider = part("time");
const summary = h("article", { id: "results" });
let [drawnFor, nextRefresh, isDrawing, followsRun, root, runNumber] = ["", 0, false, true, "", 0];

/**
 * Puts figures into an element, and gives the functions that show them at a time.
 * @param {HTMLElement} body
 * @param {Drawings} drawings
 */
function present(body, { figures, motion }) {
  const cards = figures.map(({ title, svg }) => {
    // The renderer has escaped every text, and XML has no scripts that run on import.
    const picture =
      svg === null
        ? h("table")
        : document.importNode(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, true);
    /** @type {HTMLElement} */
    const card = h(
      "figure",
      {},
      h("figcaption", {}, h("h2", {}, title), svg !== null && button("SVG", () => save(card), "chip")),
      picture,
    );
    return card;
  });
  fill(body, ...cards);
  return cards.map((card, index) => animate(card, motion[index], scrub));
}

/** @param {number} time */
function seek(time) {
  slider.value = String(time);
  part("now").textContent = `${slider.valueAsNumber.toFixed(2)} s`;
  for (const probe of probes.values()) probe.shows.forEach((show) => show(slider.valueAsNumber));
}

/** @param {number} time */
function scrub(time) {
  seek(time);
  // The browser rounds the slider's value.
  follow(slider.valueAsNumber >= Number(slider.max) - 1e-6);
}

/** @param {boolean} follows */
function follow(follows) {
  followsRun = follows;
  part("present").hidden = follows;
}

async function refresh() {
  const began = performance.now();
  isDrawing = true;
  for (const [name, probe] of probes) {
    if (!state.graph) break;
    /** @type {Drawings | null} */
    const drawings = await (name ? call("probe", { name }) : call("floor"));
    Object.assign(
      probe,
      drawings?.figures.length ? { start: drawings.start, end: drawings.end } : { start: Infinity, end: -Infinity },
    );
    probe.shows = drawings ? present(probe.body, drawings) : [];
    probe.element.hidden = !name && probe.shows.length === 0;
    if (probe.shows.length === 0)
      fill(probe.body, h("p", {}, drawings?.whyEmpty));
  }
  const drawn = [...probes.values()].filter((probe) => probe.shows.length > 0);
  if (drawn.length > 0)
    Object.assign(slider, {
      min: Math.min(...drawn.map((probe) => probe.start)),
      max: Math.max(...drawn.map((probe) => probe.end)),
    });
  seek(followsRun ? Number(slider.max) : slider.valueAsNumber);
  [isDrawing, nextRefresh] = [false, performance.now() + Math.max(REFRESH_MS, 20 * (performance.now() - began))];
  update();
}

/**
 * @param {string} name The wire, or nothing for the floor plan of what the graph shows.
 */
function add(name) {
  const body = h("div", { className: "figures" });
  const close = () => {
    probes.delete(name);
    element.remove();
    call("closeProbe", { name });
    part("probes").focus();
    update();
  };
  const element = h(
    "article",
    { data: { probe: name } },
    h(
      "header",
      {},
      h("b", {}, name || "Tracks"),
      name && h("button", { type: "button", className: "quiet", ariaLabel: `Close ${name}`, onclick: close }, "✕"),
    ),
    body,
  );
  probes.set(name, { element, body, shows: [], start: 0, end: 1 });
  part("probes").insertBefore(element, part("probes").children[name ? 1 : 0]);
}

/** @param {PortName} from */
export function openProbe(from) {
  const name = `${prefix()}${from.node}.${from.port}`;
  if (!probes.has(name)) add(name);
  [drawnFor, nextRefresh] = ["", 0];
  update();
  probes.get(name)?.element.scrollIntoView({ inline: "nearest", block: "nearest" });
}

async function reopen() {
  /** @type {string[]} */
  const names = (await call("probes")) ?? [];
  names.filter((name) => !probes.has(name)).forEach(add);
  drawnFor = "";
  update();
}

/** A failure's reason, whatever is selected, or what a live input last said. */
function drawNews() {
  const { run } = state;
  const [failure] = run?.isOutdated ? [] : (run?.failures ?? []);
  const text = failure ? [failure.node, failure.message].filter(Boolean).join(": ") : (run?.announcement ?? "");
  if (part("news").textContent !== text) part("news").textContent = text;
  [part("news").hidden, part("news").className] = [!text, failure ? "failed" : ""];
}

function drawSummary() {
  const [warnings, notes] = [state.run?.warnings ?? [], state.run?.notes ?? []];
  summary.hidden = warnings.length + notes.length === 0;
  render(
    summary,
    h("header", {}, h("b", {}, "Summary")),
    h("div", { className: "figures" }, ...warnings.map(({ node, text }) => h("p", { className: "warning" }, `${node}: ${text}`)), ...notes.map((note) => h("p", {}, note))),
  );
}

function update() {
  const { run } = state;
  if (runNumber !== (runNumber = run?.number ?? 0)) follow(true);
  drawNews();
  drawSummary();
  if (root !== (state.trail[0]?.id ?? "")) {
    root = state.trail[0]?.id ?? "";
    probes.clear();
    fill(part("probes"), summary);
    add("");
    if (root) reopen();
  }
  const wasHidden = part("dock").hidden;
  part("dock").hidden = !state.graph || (!run && probes.size < 2);
  if (wasHidden && !part("dock").hidden) fit();
  part("compare").hidden = !run?.before || run.state !== "done";
  const share = isRunning() && typeof run?.progress === "number" ? ` (${Math.round(100 * run.progress)}%)` : "";
  const reached = run?.isOpening ? "waiting for the input" : `${run?.signalSeconds.toFixed(1)} s${share}`;
  part("state").textContent = run ? `${run.state}, ${reached}${run.isOutdated ? ", before the changes" : ""}` : "not run";
  [part("state").className, part("state").dataset.run] = [run && !run.isOutdated ? run.state : "", String(run?.number ?? 0)];
  const moment = JSON.stringify([
    root,
    run?.number,
    run?.state,
    run?.signalSeconds,
    Object.values(run?.nodes ?? {}).map((counts) => counts.messages),
  ]);
  if (!state.graph || isDrawing || moment === drawnFor || (run?.state === "running" && performance.now() < nextRefresh)) return;
  drawnFor = moment;
  refresh();
}

async function compare() {
  const [before, after] = [state.run?.before ?? {}, state.run?.findings ?? {}];
  const plans = await Promise.all(
    ["before", "after"].map(async (name) => {
      const body = h("div", { className: "figures" });
      /** @type {Drawings | null} */
      const drawings = await call("floor", { name });
      if (drawings) present(body, drawings).forEach((show) => show(slider.valueAsNumber));
      return h("div", {}, h("h3", {}, name), body);
    }),
  );
  const rows = Object.keys({ ...before, ...after }).map((name) =>
    h(
      "tr",
      { className: before[name] === after[name] ? "" : "changed" },
      h("th", {}, name),
      h("td", {}, before[name] ?? ""),
      h("td", {}, after[name] ?? ""),
    ),
  );
  /** @type {string[]} */
  const differences = (await call("differences")) ?? [];
  openDialog(
    "Before and after",
    h(
      "ul",
      { id: "differences" },
      ...(differences.length > 0 ? differences : ["The graph, its input and its seed were the same."]).map((line) => h("li", {}, line)),
    ),
    h(
      "div",
      { className: "comparison" },
      ...plans,
      h("table", {}, h("tr", {}, h("th"), h("th", {}, "before"), h("th", {}, "after")), ...rows),
    ),
  );
}

slider.oninput = () => scrub(slider.valueAsNumber);
part("present").onclick = () => {
  scrub(Number(slider.max));
  slider.focus();
};
part("compare").onclick = compare;
on(["run", "graph", "arrival"], update);
