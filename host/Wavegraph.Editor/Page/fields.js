// @ts-check
// The controls of a form. They are made for render, and so keep their state by element.
import { h, unsettled } from "./dom.js";

const PAUSE_MS = 300;

/** @type {WeakMap<Element, number>} */
const timers = new WeakMap();

/**
 * A field that sends what is typed as soon as the typing pauses. An empty one is usually on the way to another value, and waits
 * for Enter or for the focus to leave.
 * @param {string} label
 * @param {string} value
 * @param {(text: string) => unknown} send
 * @param {{ placeholder?: string, waits?: () => boolean }} [options]
 */
export function field(label, value, send, { placeholder = "", waits = () => false } = {}) {
  /** @param {HTMLInputElement} input */
  async function flush(input) {
    clearTimeout(timers.get(input));
    if (!timers.delete(input)) return;
    await send(input.value);
    if (!timers.has(input)) unsettled.delete(input);
  }
  /** @typedef {Event & { target: HTMLInputElement }} Typed */
  const oninput = (/** @type {Typed} */ { target }) => {
    clearTimeout(timers.get(target));
    unsettled.add(target);
    timers.set(target, waits() || target.value === "" ? 0 : setTimeout(() => flush(target), PAUSE_MS));
  };
  const onchange = (/** @type {Typed} */ { target }) => flush(target);
  return h("input", { value, placeholder, ariaLabel: label, spellcheck: false, data: { value }, oninput, onchange, onblur: onchange });
}

/**
 * @param {string} label
 * @param {string} value
 * @param {[value: string, label: string][]} choices
 * @param {(value: string) => unknown} send
 */
export function menu(label, value, choices, send) {
  const onchange = (/** @type {{ target: HTMLSelectElement }} */ { target }) => send(target.value);
  const options = choices.map(([choice, text]) => h("option", { value: choice, selected: choice === value }, text));
  return h("select", { ariaLabel: label, data: { value }, onchange }, ...options);
}

/**
 * @param {string} name
 * @param {HTMLElement} control
 * @param {{ unit?: string | null, help?: string }} [words]
 */
export const labelled = (name, control, { unit, help } = {}) =>
  h("label", { className: "field", data: { key: name } }, h("span", {}, name, unit && h("em", {}, unit)), control, help && h("small", {}, help));
