// @ts-check
import { animate, save } from "./figures.js";

// A replay lasts as long as the signal did, but no more than this many seconds.
const LONGEST_REPLAY = 60;

/**
 * @param {HTMLInputElement} slider
 * @param {HTMLElement} button
 * @param {HTMLElement} clock
 */
function startPlayer(slider, button, clock) {
  const figures = /** @type {import("./figures.js").Figure[]} */ (
    JSON.parse(document.getElementById("data")?.textContent ?? "[]")
  );
  const cards = document.querySelectorAll("main > figure");
  const shows = figures.map((figure, index) => animate(cards[index], figure, jump));
  const [start, end] = [Number(slider.min), Number(slider.max)];
  let request = 0;

  /** @param {number} time */
  function seek(time) {
    slider.value = String(time);
    clock.textContent = `${slider.valueAsNumber.toFixed(2)} s`;
    for (const show of shows) show(slider.valueAsNumber);
  }

  /**
   * A replay that is under way goes on from there.
   * @param {number} time
   */
  function jump(time) {
    const wasPlaying = request !== 0;
    pause();
    seek(time);
    if (wasPlaying) play();
  }

  function pause() {
    cancelAnimationFrame(request);
    request = 0;
    button.textContent = "Play";
  }

  function play() {
    const from = end - slider.valueAsNumber > 0.01 ? slider.valueAsNumber : start;
    const began = performance.now();
    const step = () => {
      const time = from + ((performance.now() - began) / 1000) * Math.max(1, (end - start) / LONGEST_REPLAY);
      seek(time);
      if (time < end) request = requestAnimationFrame(step);
      else pause();
    };
    button.textContent = "Pause";
    request = requestAnimationFrame(step);
  }

  button.addEventListener("click", () => (request ? pause() : play()));
  slider.addEventListener("input", () => {
    pause();
    seek(slider.valueAsNumber);
  });
  seek(slider.valueAsNumber);
}

for (const card of document.querySelectorAll("figure")) {
  for (const button of card.querySelectorAll(".save"))
    button.addEventListener("click", () => save(card, button.classList.contains("column")));
}
const [slider, button, clock] = ["time", "play", "now"].map((id) => document.getElementById(id));
if (slider instanceof HTMLInputElement && button && clock) startPlayer(slider, button, clock);
