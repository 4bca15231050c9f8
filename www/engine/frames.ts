// The page's one requestAnimationFrame loop. It shares a budget of work among whoever wants a
// frame, and stops when no one does.

/** Does up to `milliseconds` of work, `seconds` after the last frame. Returns whether it wants another. */
export type Animator = (seconds: number, milliseconds: number) => boolean;

/** With drawing on top, this keeps a frame well inside 16 ms. */
const BUDGET_MS = 5;
/** A longer gap is a stall or a hidden tab, and is not made up for. */
const LONGEST_GAP_SECONDS = 0.1;

const animators = new Set<Animator>();
let scheduled = false;
let previous: number | undefined;

function frame(now: number): void {
  const seconds = Math.min(previous === undefined ? 1 / 60 : (now - previous) / 1000, LONGEST_GAP_SECONDS);
  const due = [...animators];
  animators.clear();
  scheduled = false;
  for (const animator of due) if (animator(seconds, BUDGET_MS / due.length)) animate(animator);
  previous = scheduled ? now : undefined;
}

export function animate(animator: Animator): void {
  animators.add(animator);
  if (!scheduled) requestAnimationFrame(frame);
  scheduled = true;
}
