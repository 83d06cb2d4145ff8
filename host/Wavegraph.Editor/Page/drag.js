// @ts-check

/**
 * Follows the pointer from a press to its release. A press that hardly moves is a click. Escape gives the drag up.
 * @param {PointerEvent} press
 * @param {{ begin?: () => void, move: (event: PointerEvent) => void, drop?: (event: PointerEvent) => void, click?: () => void, end?: () => void, cancel?: () => void }} steps
 */
export function drag(press, { begin, move, drop, click, end, cancel }) {
  const listening = new AbortController();
  const options = { signal: listening.signal };
  let hasMoved = false;
  const stop = (/** @type {(() => void) | undefined} */ outcome) => {
    listening.abort();
    outcome?.();
    end?.();
  };
  addEventListener(
    "pointermove",
    (event) => {
      if (!hasMoved && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < 4) return;
      if (!hasMoved) begin?.();
      hasMoved = true;
      move(event);
    },
    options,
  );
  addEventListener("pointerup", (event) => stop(hasMoved ? () => drop?.(event) : click), options);
  addEventListener("pointercancel", () => stop(cancel), options);
  addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      stop(cancel);
    },
    { ...options, capture: true },
  );
}
