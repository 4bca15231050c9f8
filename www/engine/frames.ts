// The page's one requestAnimationFrame loop. It shares a budget of work among whoever wants a
// frame, and stops when no one does.

/** Does up to `milliseconds` of work, `seconds` after the last frame. Returns whether it wants another. */
export type Animator = (seconds: number, milliseconds: number) => boolean;

/** A frame should take no longer, with the browser's own layout and painting. At 60 Hz it has 16.7 ms. */
const TARGET_FRAME_MS = 10;
/** Our share of that: never all of it, and never so little that a run stands still. */
const MAX_BUDGET_MS = 8;
const MIN_BUDGET_MS = 1.5;
/**
 * The budget follows additive increase and multiplicative decrease: a late frame cuts it at once,
 * and it grows back over seconds. The two rates were chosen by trial.
 */
const BUDGET_INCREASE_MS = 0.02;
const BUDGET_DECREASE_FACTOR = 0.75;
/** Assumed for a frame that follows no other. */
const FIRST_GAP_SECONDS = 1 / 60;
/** A longer gap is a stall or a hidden tab, and is not made up for. */
const MAX_GAP_SECONDS = 0.1;

const animators = new Set<Animator>();
let scheduled = false;
let previousFrameAt: number | undefined;
let budget = MAX_BUDGET_MS / 2;
let afterPainting: MessagePort | undefined;

/**
 * Painting costs next to nothing with a GPU, and more than all of our work without one. So the budget
 * follows the frame's real length, which a message to oneself measures: it arrives after painting.
 */
function timeFrames(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data: start }: MessageEvent<number>): void => {
    const isLate = performance.now() - start > TARGET_FRAME_MS;
    if (isLate) budget = Math.max(BUDGET_DECREASE_FACTOR * budget, MIN_BUDGET_MS);
    else budget = Math.min(budget + BUDGET_INCREASE_MS, MAX_BUDGET_MS);
  };
  return port2;
}

function frame(now: number): void {
  afterPainting ??= timeFrames();
  afterPainting.postMessage(performance.now());
  const gap = previousFrameAt === undefined ? FIRST_GAP_SECONDS : (now - previousFrameAt) / 1000;
  const seconds = Math.min(gap, MAX_GAP_SECONDS);
  const due = [...animators];
  animators.clear();
  scheduled = false;
  for (const animator of due) {
    const wantsAnother = animator(seconds, budget / due.length);
    if (wantsAnother) animate(animator);
  }
  previousFrameAt = scheduled ? now : undefined;
}

export function animate(animator: Animator): void {
  animators.add(animator);
  if (!scheduled) requestAnimationFrame(frame);
  scheduled = true;
}
