// Estimates how long a run has left, from its recent progress.

import { roundToDigits } from './numbers';

/** The rate of progress is measured over about this long, so that it follows a change in the machine's load. */
const WINDOW_MS = 5000;
/** Progress comes a task at a time, so over a shorter time its rate is mostly noise. */
const MIN_WINDOW_MS = 500;

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const YEAR = 365 * DAY;

/** A unit is used only once the number would round to 2 or more. */
export function formatDuration(seconds: number): string {
  if (seconds < 1.5 * MINUTE) return `${Math.ceil(seconds)} s`;
  if (seconds < 1.5 * HOUR) return `${Math.round(seconds / MINUTE)} min`;
  if (seconds < 2 * DAY) return `${Math.round(seconds / HOUR)} h`;
  if (seconds <= YEAR) return `${roundToDigits(seconds / DAY, 2)} days`;
  return 'over a year';
}

export class TimeLeft {
  private samples: { at: number; progress: number }[] = [];

  reset(): void {
    this.samples = [];
  }

  /** Records `progress`, from 0 to 1, and returns the seconds left if they can be told yet. */
  update(progress: number): number | undefined {
    const now = performance.now();
    // A sample with more progress is of an earlier run.
    this.samples = this.samples.filter((sample) => sample.at > now - WINDOW_MS && sample.progress <= progress);
    const oldest = this.samples[0];
    this.samples.push({ at: now, progress });
    if (!oldest || now - oldest.at <= MIN_WINDOW_MS || progress === oldest.progress) return undefined;
    const seconds = (now - oldest.at) / 1000;
    return ((1 - progress) * seconds) / (progress - oldest.progress);
  }
}
