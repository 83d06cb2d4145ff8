// @ts-check
// Moves drawn figures through time, in the report and in the editor.

/**
 * @template T
 * @typedef {{ times: number[], values: T[] }} Timeline
 */

/**
 * A wire's marks, as x, y and a colour's index for each, in pixels. A point with no identity has the index -1.
 * @typedef {{ name: string, isReference: boolean, colours: string[], positions: Timeline<number[]> }} Marks
 */

/**
 * The cursor is the times at the left and right edges of a plot's area.
 * @typedef {{ marks: Marks[], cursor?: number[], pictures?: Timeline<string>, tables?: Timeline<string[][]> }} Figure
 */

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";

// A layer that is further than so many seconds from the slider is said to be.
const SAME_INSTANT = 0.15;
const TITLE_HEIGHT = 24;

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
 * The left, top, width and height of the area inside a plot's axes.
 * @param {SVGSVGElement} svg
 */
function areaOf(svg) {
  return (svg.dataset.area ?? "").split(" ").map(Number);
}

/**
 * The index of a wire's marks for a time, or -1 where nothing is known so far from any snapshot.
 * @param {Marks} marks
 * @param {number} time
 */
function snapshotAt({ positions: { times } }, time) {
  const index = nearest(times, time);
  const usualGap = (times[times.length - 1] - times[0]) / times.length;
  return times.length > 1 && Math.abs(times[index] - time) > Math.max(0.5, 2 * usualGap) ? -1 : index;
}

/**
 * Names the layers that are not of the time asked for, since a long run keeps only some instants, and other ones of each wire.
 * @param {Figure} figure
 * @param {number} time
 */
function describeInstants({ marks, pictures }, time) {
  const layers = marks.map((wire) => ({ name: wire.name, times: wire.positions.times, index: snapshotAt(wire, time) }));
  if (pictures) layers.unshift({ name: "the map", times: pictures.times, index: nearest(pictures.times, time) });
  const others = layers
    .filter(({ times, index }) => times.length > 1 && Math.abs(times[index] - time) > SAME_INSTANT)
    .map(({ name, times, index }) => `${name} at ${times[index].toFixed(1)} s`);
  return others.length > 0 ? `The nearest that was kept: ${others.join(", ")}.` : "";
}

/**
 * @param {Marks} marks
 * @param {number} time
 * @param {number[]} from The area whose pixels the marks are in.
 * @param {number[]} to The area to draw them in.
 */
function drawMarks(marks, time, from, to) {
  const { isReference, colours, positions } = marks;
  const values = positions.values[snapshotAt(marks, time)] ?? [];
  const circles = [];
  for (let i = 0; i < values.length; i += 3) {
    const [cx, cy] = [0, 1].map((axis) => to[axis] + ((values[i + axis] - from[axis]) * to[axis + 2]) / from[axis + 2]);
    const colour = values[i + 2];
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
  const drawings = [...card.querySelectorAll("svg")];
  const layers = drawings.map((svg) => svg.appendChild(shape("g", { class: cursor ? "cursor" : "marks" })));
  const [start, end] = cursor ?? [];
  /** @param {string | null | undefined} address */
  const showPicture = (address) => {
    for (const image of card.querySelectorAll("image")) image.setAttributeNS(XLINK, "xlink:href", address ?? "");
  };
  showPicture(card.querySelector("image")?.getAttributeNS(XLINK, "href"));
  for (const svg of cursor ? drawings : []) {
    svg.classList.add("seekable");
    // A click needs its press and its release on one element, and during a replay the cursor is another each time.
    svg.lastElementChild?.setAttribute("pointer-events", "none");
    svg.addEventListener("click", (event) => {
      const [left, , width] = areaOf(svg);
      const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      seek(start + ((x - left) / width) * (end - start));
    });
  }
  return (time) => {
    if (pictures) showPicture(pictures.values[nearest(pictures.times, time)]);
    for (const [index, svg] of drawings.entries()) {
      const [left, top, width, height] = areaOf(svg);
      const x = left + ((time - start) / (end - start)) * width;
      layers[index].replaceChildren(
        ...(cursor
          ? [shape("line", { x1: x, x2: x, y1: top, y2: top + height, stroke: "#e0218a", "stroke-width": 1.5 })]
          : marks.flatMap((wire) => drawMarks(wire, time, areaOf(drawings[0]), areaOf(svg)))),
      );
    }
    card.querySelector(".instant")?.replaceChildren(describeInstants({ marks, pictures }, time));
    if (tables) card.querySelector("table")?.replaceChildren(...drawRows(tables.values[nearest(tables.times, time)]));
  };
}

/**
 * Saves a figure under its title. One for a column is 88 mm wide, and leaves the title to the paper's caption.
 * @param {Element} card
 */
export function save(card, isForColumn = false) {
  const copy = /** @type {SVGSVGElement} */ (card.querySelector(isForColumn ? ".narrow svg" : "svg")?.cloneNode(true));
  const title = card.querySelector("h2")?.textContent ?? "figure";
  const { width, height } = copy.viewBox.baseVal;
  copy.querySelector(".cursor")?.remove();
  if (isForColumn) {
    copy.setAttribute("width", "88mm");
    copy.removeAttribute("height");
  } else {
    copy.setAttribute("viewBox", `0 ${-TITLE_HEIGHT} ${width} ${height + TITLE_HEIGHT}`);
    copy.setAttribute("height", String(height + TITLE_HEIGHT));
    copy.querySelector(".paper")?.setAttribute("y", String(-TITLE_HEIGHT));
    copy.appendChild(shape("text", { x: 8, y: -7, "font-size": 14, "font-weight": "bold", fill: "#1f2933" })).textContent = title;
  }
  copy.insertBefore(shape("title", {}), copy.firstChild).textContent = title;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" }));
  link.download = `${title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}${isForColumn ? "-column" : ""}.svg`;
  link.click();
  URL.revokeObjectURL(link.href);
}
