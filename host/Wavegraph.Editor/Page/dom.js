// @ts-check

/** @typedef {Node | string | false | null | undefined} Child */

/** @type {WeakMap<Node, object>} */
const handlers = new WeakMap();

/**
 * The fields that hold typing which the server has yet to answer.
 * @type {WeakSet<Element>}
 */
export const unsettled = new WeakSet();

/**
 * An element. Strings among the children become text, so nothing from a graph or a plugin is ever parsed as HTML.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {{ data?: Record<string, string>, [property: string]: unknown }} [properties]
 * @param {Child[]} children
 */
export function h(tag, { data, ...properties } = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  Object.assign(element.dataset, data);
  handlers.set(element, Object.fromEntries(Object.entries(properties).filter(([name]) => name.startsWith("on"))));
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** @param {Node} node */
const keyOf = (node) => `${node.nodeName} ${node instanceof Element ? node.getAttribute("data-key") : ""}`;

/**
 * As fill, but an element of the same tag and data-key stays and is brought up to date. So the focus, a press that is under
 * way and what is being typed all outlast it. A handler must find its element in the event.
 * @param {Element} element
 * @param {Child[]} children
 */
export function render(element, ...children) {
  const hadFocus = element.contains(document.activeElement);
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of element.childNodes) spare.set(keyOf(node), [...(spare.get(keyOf(node)) ?? []), node]);
  const wanted = children
    .flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []))
    .map((fresh) => update(spare.get(keyOf(fresh))?.shift(), fresh));
  [...spare.values()].flat().forEach((node) => node.remove());
  wanted.forEach((node, at) => element.childNodes[at] !== node && element.insertBefore(node, element.childNodes[at] ?? null));
  if (hadFocus && !element.contains(document.activeElement)) closest(element, "[tabindex]")?.focus({ preventScroll: true });
}

/**
 * @param {Node | undefined} old
 * @param {Node} fresh
 */
function update(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) return old ? Object.assign(old, { nodeValue: fresh.nodeValue }) : fresh;
  const value = fresh.getAttribute("data-value");
  // In a field that has the focus, "1." stays as it is typed while the value is 1.
  const showsValue = value !== null && !unsettled.has(old) && (old !== document.activeElement || old.getAttribute("data-value") !== value);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  Object.assign(old, handlers.get(fresh));
  render(old, ...fresh.childNodes);
  return showsValue ? Object.assign(old, { value }) : old;
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [name] What a screen reader says, where the label needs what stands beside it.
 */
export const button = (label, onclick, className = "", name) =>
  h("button", { type: "button", className, onclick, ariaLabel: name ?? null }, label);

/**
 * Lets the arrow keys walk from a search field through the buttons under it, and Enter take the first.
 * @param {HTMLElement} search
 * @param {HTMLElement} list
 */
export function walkWithKeys(search, list) {
  search.onkeydown = list.onkeydown = (event) => {
    const stops = [search, ...list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.findIndex((stop) => stop === event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === search && !event.ctrlKey && !event.metaKey) stops[1]?.click();
    else return;
    event.preventDefault();
  };
}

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

/** Takes back an error once something has succeeded. */
export const clearError = () => part("toast").matches(".error") && (part("toast").hidden = true);

const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));
dialog.addEventListener("pointerdown", (event) => event.target === dialog && dialog.close());

/**
 * @param {string} title
 * @param {Child[]} content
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
        h("h2", { id: "dialog-title" }, title),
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
 * Asks before something is done that cannot be undone.
 * @param {string} title
 * @param {string} text
 * @param {string} label
 * @param {() => unknown} act
 */
export function confirm(title, text, label, act) {
  const [cancel, agree] = [button("Cancel", closeDialog), button(label, () => (closeDialog(), act()), "primary")];
  openDialog(title, h("p", {}, text), h("div", { className: "row" }, cancel, agree));
  cancel.focus();
}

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
