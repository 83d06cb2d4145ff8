// @ts-check

/**
 * An element. Strings among the children become text, so nothing from a graph or a plugin is ever parsed as HTML.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {{ data?: Record<string, string>, [property: string]: unknown }} [properties]
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function h(tag, { data, ...properties } = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  Object.assign(element.dataset, data);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 */
export const button = (label, onclick, className = "") => h("button", { type: "button", className, onclick }, label);

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement & HTMLInputElement} */ (document.getElementById(id));

/**
 * @param {EventTarget | null} target
 * @param {string} selector
 */
export const closest = (target, selector) =>
  target instanceof Element ? /** @type {HTMLElement | null} */ (target.closest(selector)) : null;

let toastTimer = 0;

/** @param {string} text */
export function toast(text, isError = false) {
  Object.assign(part("toast"), { textContent: text, hidden: false, className: isError ? "error" : "" });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (part("toast").hidden = true), 5000);
}

const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));
dialog.addEventListener("pointerdown", (event) => event.target === dialog && dialog.close());

/**
 * @param {string} title
 * @param {(Node | string | false | null | undefined)[]} content
 */
export function openDialog(title, ...content) {
  fill(
    dialog,
    h(
      "div",
      {},
      h(
        "header",
        {},
        h("h2", {}, title),
        h("button", { type: "button", className: "quiet", ariaLabel: "Close", onclick: closeDialog }, "✕"),
      ),
      ...content,
    ),
  );
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("input")?.focus();
}

export const closeDialog = () => dialog.close();

export const isDialogOpen = () => dialog.open;

/**
 * Asks for one line of text.
 * @param {string} title
 * @param {string} value
 * @param {(text: string) => unknown} use
 */
export function ask(title, value, use) {
  const input = h("input", { value, ariaLabel: title, required: true });
  const form = h("form", { className: "row" }, input, h("button", { className: "primary" }, "OK"));
  form.onsubmit = (event) => {
    event.preventDefault();
    closeDialog();
    use(input.value.trim());
  };
  openDialog(title, form);
  input.select();
}
