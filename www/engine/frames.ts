// The page's one requestAnimationFrame loop. It shares a budget of work among whoever wants a
// frame, and stops when no one does.

/** Does up to `milliseconds` of work, `seconds` after the last frame. Returns whether it wants another. */
export type Animator = (seconds: number, milliseconds: number) => boolean;

/** A frame should take no longer, with the browser's own layout and painting. */
const FRAME_MS = 10;
const MAX_BUDGET_MS = 8;
const MIN_BUDGET_MS = 1.5;
/** A longer gap is a stall or a hidden tab, and is not made up for. */
const MAX_GAP_SECONDS = 0.1;

const animators = new Set<Animator>();
let scheduled = false;
let previous: number | undefined;
let budget = MAX_BUDGET_MS / 2;
let afterPainting: MessagePort | undefined;

/**
 * Painting costs next to nothing with a GPU, and more than all of our work without one. So the budget
 * follows the frame's real length, which a message to oneself measures: it arrives after painting.
 */
function timeFrames(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: start }: MessageEvent<number>): void => {
    const late = performance.now() - start > FRAME_MS;
    budget = late ? Math.max(0.75 * budget, MIN_BUDGET_MS) : Math.min(budget + 0.02, MAX_BUDGET_MS);
  };
  return port2;
}

function frame(now: number): void {
  afterPainting ??= timeFrames();
  afterPainting.postMessage(performance.now());
  const seconds = Math.min(previous === undefined ? 1 / 60 : (now - previous) / 1000, MAX_GAP_SECONDS);
  const due = [...animators];
  animators.clear();
  scheduled = false;
  for (const animator of due) if (animator(seconds, budget / due.length)) animate(animator);
  previous = scheduled ? now : undefined;
}

export function animate(animator: Animator): void {
  animators.add(animator);
  if (!scheduled) requestAnimationFrame(frame);
  scheduled = true;
}
