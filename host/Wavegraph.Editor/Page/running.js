// @ts-check
// The controls of a run: its input, its pace, and what can be taken away from it.
import { browser } from "./browser.js";
import { button, closeDialog, h, openDialog, part, toast } from "./dom.js";
import { call, check, isRunning, on, post, state, tell } from "./store.js";

/** @import { Settings } from "./types.js" */

/**
 * @param {"run" | "steer"} action
 * @param {string} name
 * @param {string[]} [scripts]
 */
async function drive(action, name, scripts = []) {
  state.run = (await call(action, { name, scripts })) ?? state.run;
  tell("run");
}

/**
 * Starts a run, after asking about any script that the user has not yet allowed.
 * @param {string} name
 */
async function start(name) {
  /** @type {string[] | null} */
  const scripts = await call("scripts");
  if (!scripts) return;
  if (scripts.length === 0) return drive("run", name);
  const allow = () => {
    closeDialog();
    drive("run", name, scripts);
  };
  openDialog(
    "Run this graph's scripts?",
    h("p", {}, "They run with your rights, and can do whatever you can. Allow them only if you have read them or trust their author."),
    h("ul", {}, ...scripts.map((script) => h("li", {}, h("code", {}, script)))),
    h("div", { className: "row" }, button("Cancel", closeDialog), button("Allow and run", allow, "primary")),
  );
}

export const runOrPause = () =>
  isRunning() ? drive("steer", state.run?.state === "paused" ? "resume" : "pause") : start("");

/**
 * Runs the graph on another input.
 * @param {Partial<Settings>} changes
 */
export async function runOn(changes) {
  await settle(changes);
  await start("");
}

/** @param {Partial<Settings>} changes */
async function settle(changes) {
  state.settings = (await call("settings", { settings: { ...state.settings, ...changes } })) ?? state.settings;
  tell("settings");
  check();
}

async function chooseInput() {
  /** @type {string[]} */
  const sources = (await call("sources")) ?? [];
  const { settings } = state;
  /** @type {(label: string, value: string, placeholder: string) => HTMLInputElement} */
  const text = (label, value, placeholder) => h("input", { value, placeholder, ariaLabel: label, spellcheck: false });
  const shared = {
    input: text("input", settings.input, "the graph's example; or a file, a folder, a scene, udp://127.0.0.1:5500"),
    site: text("site", settings.site, "the input's own"),
    truth: text("truth", settings.truth, "the input's own"),
  };
  const seed = h("input", { type: "number", step: "1", value: String(settings.seed), ariaLabel: "seed" });
  const own = (sources.length > 1 ? sources : []).map((source) => ({
    source,
    fields: ["input", "site", "truth", "offset"].map((option) => {
      const key = `${source}.${option}`;
      return { key, field: text(`${option} of ${source}`, settings.ofSources[key] ?? "", option === "offset" ? "offset (s)" : option) };
    }),
  }));
  const paths = [...Object.values(shared), ...own.flatMap(({ fields }) => fields.slice(0, -1).map(({ field }) => field))];
  let target = shared.input;
  for (const field of paths) field.onfocus = () => (target = field);
  const form = h(
    "form",
    {},
    ...Object.entries({ ...shared, seed }).map(([name, field]) => h("label", { className: "field inline" }, h("span", {}, name), field)),
    own.length > 0 && h("h3", {}, "For one source alone"),
    ...own.map(({ source, fields }) => h("div", { className: "field source" }, h("span", {}, source), ...fields.map(({ field }) => field))),
    browser((path) => (target.value = path)),
    h(
      "div",
      { className: "row" },
      button("the graph's example", () => paths.forEach((field) => (field.value = "")), "chip on"),
      ...state.catalog.scenes.map(({ name, path }) => button(name.replace(/^scenes\/|\.json$/g, ""), () => (target.value = path), "chip")),
    ),
    h("div", { className: "row" }, h("span", { className: "grow" }), h("button", { className: "primary" }, "Use")),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    closeDialog();
    const given = own.flatMap(({ fields }) => fields.map(({ key, field }) => [key, field.value.trim()]));
    settle({
      ...Object.fromEntries(Object.entries(shared).map(([name, field]) => [name, field.value.trim()])),
      ofSources: Object.fromEntries(given.filter(([, value]) => value)),
      seed: Math.trunc(seed.valueAsNumber) || 0,
    });
  };
  openDialog("What to run on", form);
}

/** @param {string} name */
async function download(name) {
  const response = await post("file", { name });
  if (!response.ok) return toast((await response.json()).error, true);
  const link = h("a", { download: name.split("/").at(-1), href: URL.createObjectURL(await response.blob()) });
  link.click();
  URL.revokeObjectURL(link.href);
}

/**
 * @param {string} id
 * @param {string} command
 */
const commandRow = (id, command) =>
  h(
    "div",
    { className: "row" },
    h("code", { id, className: "grow" }, command),
    button("Copy", () => navigator.clipboard.writeText(command).then(() => toast("Copied."))),
  );

async function offerExports() {
  /** @type {{ command: string, verdict: string, reasons: string[], replay: string | null } | null} */
  const found = await call("export");
  if (!found) return;
  const [files, recordings] = [state.run?.files ?? [], state.run?.recordings ?? []];
  openDialog(
    "Export",
    h(
      "div",
      { className: "row" },
      ...files.map((name) => button(name, () => download(name))),
      files.length === 0 && h("p", {}, "The tracks and the report appear here when a run has ended."),
    ),
    files.length > 0 && state.run?.state !== "done" && h("p", {}, "These are from the last run that succeeded."),
    recordings.length > 0 && h("h3", {}, "Recordings"),
    recordings.length > 0 && h("div", { className: "row" }, ...recordings.map((path) => button(path, () => download(path)))),
    recordings.length > 0 && h("p", {}, "They stay in the editor's folder when it closes. Choose one under Input to run it again."),
    h("h3", {}, "Command line"),
    commandRow("command", found.command),
    h("p", { id: "promise" }, found.verdict),
    found.reasons.length > 0 && h("ul", { id: "reasons" }, ...found.reasons.map((reason) => h("li", {}, reason))),
    found.replay && h("p", {}, "To repeat that run as it was, download run.json to that folder."),
    found.replay && commandRow("replay", found.replay),
  );
}

part("run").onclick = runOrPause;
part("step").onclick = () => (isRunning() ? drive("steer", "step") : start("step"));
part("stop").onclick = () => drive("steer", "stop");
part("input").onclick = chooseInput;
part("export").onclick = offerExports;
part("speed").onchange = () => settle({ isRealSpeed: part("speed").value === "real" });

on(["settings", "run", "arrival", "graph"], () => {
  const { input, ofSources } = state.settings;
  const names = [input, ...Object.keys(ofSources).flatMap((key) => (key.endsWith(".input") ? [ofSources[key]] : []))];
  part("input").textContent = `Input: ${names.flatMap((path) => path.split(/[\\/]/).findLast(Boolean) ?? []).join(", ") || "example"}`;
  part("speed").value = state.settings.isRealSpeed ? "real" : "flat";
  part("run").textContent = !isRunning() ? "Run" : state.run?.state === "paused" ? "Resume" : "Pause";
  part("stop").textContent = state.run?.state === "stopping" ? "Abort" : "Stop";
  [part("stop").disabled, part("speed").disabled, part("input").disabled] = [!isRunning(), isRunning(), isRunning()];
});
