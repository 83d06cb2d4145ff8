// @ts-check
// Moves drawn figures through time, in the report and in the editor.

/**
 * @template T
 * @typedef {{ times: number[], values: T[] }} Timeline
 */

/**
 * A wire's marks, as x, y and a colour's index for each, in pixels. A point with no identity has the index -1.
 * @typedef {{ isReference: boolean, colours: string[], positions: Timeline<number[]> }} Marks
 */

/**
 * The cursor is the left, right, top and bottom of a plot's area, and the times at its edges.
 * @typedef {{ marks: Marks[], cursor?: number[], pictures?: Timeline<string>, tables?: Timeline<string[][]> }} Figure
 */

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";

/**
 * The index of the entry nearest to a time.
 * @param {number[]} times
 * @param {number} time
 */
function nearest(times, time) {
  const after = times.findIndex((other) => other >= time);
  if (after < 0) return times.length - 1;
  return after > 0 && time - times[after - 1] < times[after] - time ? after - 1 : after;
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
export function shape(name, attributes) {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

/**
 * @param {Marks} marks
 * @param {number} time
 */
function drawMarks({ isReference, colours, positions: { times, values } }, time) {
  const index = nearest(times, time);
  const usualGap = (times[times.length - 1] - times[0]) / times.length;
  // Nothing is known to be there so far from any snapshot.
  if (times.length > 1 && Math.abs(times[index] - time) > Math.max(0.5, 2 * usualGap)) return [];
  const circles = [];
  for (let i = 0; i < values[index].length; i += 3) {
    const [cx, cy, colour] = values[index].slice(i, i + 3);
    if (colour < 0) circles.unshift(shape("circle", { cx, cy, r: 2.2, fill: "#1f2933", "fill-opacity": 0.55 }));
    else if (isReference)
      circles.push(shape("circle", { cx, cy, r: 9, fill: "none", stroke: colours[colour], "stroke-width": 1.5 }));
    else
      circles.push(
        shape("circle", { class: "walker", cx, cy, r: 6.5, fill: colours[colour], stroke: "white", "stroke-width": 2 }),
      );
  }
  return circles;
}

/**
 * @param {string[][]} rows
 */
function drawRows(rows) {
  return rows.map((cells, index) => {
    const row = document.createElement("tr");
    for (const text of cells) row.appendChild(document.createElement(index === 0 ? "th" : "td")).textContent = text;
    return row;
  });
}

/**
 * Prepares a figure, and gives the function that shows it at a time.
 * @param {Element} card
 * @param {Figure} figure
 * @param {(time: number) => void} seek
 * @returns {(time: number) => void}
 */
export function animate(card, { marks, cursor, pictures, tables }, seek) {
  const svg = card.querySelector("svg");
  const layer = svg?.appendChild(shape("g", { class: cursor ? "cursor" : "marks" }));
  const [left, right, top, bottom, start, end] = cursor ?? [];
  if (svg && cursor) {
    svg.classList.add("seekable");
    svg.addEventListener("click", (event) => {
      const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      seek(start + ((x - left) / (right - left)) * (end - start));
    });
  }
  return (time) => {
    if (cursor) {
      const x = left + ((time - start) / (end - start)) * (right - left);
      layer?.replaceChildren(shape("line", { x1: x, x2: x, y1: top, y2: bottom, stroke: "#e8590c", "stroke-width": 1.5 }));
    } else {
      layer?.replaceChildren(...marks.flatMap((wire) => drawMarks(wire, time)));
    }
    if (pictures)
      svg?.querySelector("image")?.setAttributeNS(XLINK, "xlink:href", pictures.values[nearest(pictures.times, time)]);
    if (tables) card.querySelector("table")?.replaceChildren(...drawRows(tables.values[nearest(tables.times, time)]));
  };
}

/**
 * @param {Element} card
 */
export function save(card) {
  const copy = /** @type {SVGElement} */ (card.querySelector("svg")?.cloneNode(true));
  copy.querySelector(".cursor")?.remove();
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" }));
  link.download = `${(card.querySelector("h2")?.textContent ?? "figure").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.svg`;
  link.click();
  URL.revokeObjectURL(link.href);
}
