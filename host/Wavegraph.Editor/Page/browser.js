// @ts-check
import { button, fill, h } from "./dom.js";
import { call } from "./store.js";

/**
 * A list of the editor's folders to walk through. With no ending, a folder can be chosen too, and with "*" any file.
 * @param {(path: string) => unknown} choose
 * @param {string} [ending]
 */
export function browser(choose, ending = "") {
  const panel = h("div", { className: "browser" });
  /** @param {string} name */
  async function list(name) {
    /** @type {import("./types.js").Listing | null} */
    const listing = await call("browse", { name });
    if (!listing) return;
    const { path, parent, roots, entries } = listing;
    const hadFocus = panel.contains(document.activeElement);
    fill(
      panel,
      h(
        "div",
        { className: "row" },
        h("code", { className: "grow" }, path),
        ...(roots.length > 1 ? roots.map((root) => button(root, () => list(root), "chip")) : []),
        !ending && button("Use this folder", () => choose(path)),
      ),
      h(
        "div",
        { className: "list" },
        parent !== null && button("../", () => list(parent), "entry"),
        ...entries
          .filter((entry) => entry.isFolder || ending === "*" || entry.name.toLowerCase().endsWith(ending))
          .map((entry) =>
            button(
              entry.isFolder ? `${entry.name}/` : entry.name,
              () => (entry.isFolder ? list(entry.path) : choose(entry.path)),
              "entry",
            ),
          ),
      ),
    );
    if (hadFocus) panel.querySelector("button")?.focus();
  }
  list("");
  return panel;
}
