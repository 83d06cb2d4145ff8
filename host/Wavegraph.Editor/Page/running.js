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

/** @param {Partial<Settings>} changes */
async function settle(changes) {
  state.settings = (await call("settings", { settings: { ...state.settings, ...changes } })) ?? state.settings;
  tell("settings");
  check();
}

function chooseInput() {
  /** @type {(label: string, value: string, placeholder: string) => HTMLInputElement} */
  const text = (label, value, placeholder) => h("input", { value, placeholder, ariaLabel: label, spellcheck: false });
  const { settings } = state;
  const fields = {
    input: text("input", settings.input, "the graph's example; or a file, a folder, a scene, udp://127.0.0.1:5500"),
    site: text("site", settings.site, "the input's own"),
    truth: text("truth", settings.truth, "the input's own"),
    seed: h("input", { type: "number", step: "1", value: String(settings.seed), ariaLabel: "seed" }),
  };
  let target = fields.input;
  for (const field of [fields.input, fields.site, fields.truth]) field.onfocus = () => (target = field);
  const form = h(
    "form",
    {},
    ...Object.entries(fields).map(([name, field]) => h("label", { className: "field inline" }, h("span", {}, name), field)),
    browser((path) => (target.value = path)),
    h(
      "div",
      { className: "row" },
      ...state.catalog.scenes.map(({ name, path }) =>
        button(name.replace(/^scenes\/|\.json$/g, ""), () => (fields.input.value = path), "chip"),
      ),
    ),
    h("div", { className: "row" }, h("span", { className: "grow" }), h("button", { className: "primary" }, "Use")),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    closeDialog();
    settle({
      input: fields.input.value.trim(),
      site: fields.site.value.trim(),
      truth: fields.truth.value.trim(),
      seed: Math.trunc(fields.seed.valueAsNumber) || 0,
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

async function offerExports() {
  const [command, files] = [String(await call("command")), state.run?.files ?? []];
  const recordings = state.run?.recordings ?? [];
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
    h(
      "div",
      { className: "row" },
      h("code", { id: "command", className: "grow" }, command),
      button("Copy", () => navigator.clipboard.writeText(command).then(() => toast("Copied."))),
    ),
    h(
      "p",
      {},
      `It repeats the run from the folder in which the editor was started${state.graph?.isSaved ? "" : ", once the graph is saved"}.`,
    ),
  );
}

part("run").onclick = runOrPause;
part("step").onclick = () => (isRunning() ? drive("steer", "step") : start("step"));
part("stop").onclick = () => drive("steer", "stop");
part("input").onclick = chooseInput;
part("export").onclick = offerExports;
part("speed").onchange = () => settle({ isRealSpeed: part("speed").value === "real" });

on(["settings", "run"], () => {
  part("input").textContent = `Input: ${state.settings.input.split(/[\\/]/).findLast(Boolean) ?? "example"}`;
  part("speed").value = state.settings.isRealSpeed ? "real" : "flat";
  part("run").textContent = !isRunning() ? "Run" : state.run?.state === "paused" ? "Resume" : "Pause";
  part("stop").textContent = state.run?.state === "stopping" ? "Abort" : "Stop";
  [part("stop").disabled, part("speed").disabled, part("input").disabled] = [!isRunning(), isRunning(), isRunning()];
});
