// When a sweep is checkpointed, and when the reader is offered an earlier checkpoint of it.

import * as checkpoints from './checkpoints';
import type { Run } from './engine/run';

/** A sweep is saved this often, so one that is shorter is never saved. */
const SAVE_INTERVAL_MS = 3000;

export class Autosave {
  /** An earlier sweep of the run on screen, which got further. */
  offer: checkpoints.CheckpointInfo | undefined;
  private savedAt = 0;

  onStart(run: Run): void {
    this.offer = run.savedState.result ? undefined : checkpoints.find(run.key);
    this.savedAt = performance.now();
    // `takeOffer` removed the checkpoint, which has now proved good.
    if (run.savedState.checkpoint) this.save(run);
  }

  onProgress(run: Run): void {
    if (run.session?.isDone() || performance.now() - this.savedAt > SAVE_INTERVAL_MS) this.save(run);
  }

  /** Returns the offered checkpoint, and removes it, so that one that cannot be resumed is not offered again. */
  takeOffer(): string | undefined {
    if (!this.offer) return undefined;
    const checkpoint = checkpoints.load(this.offer.key);
    checkpoints.remove(this.offer.key);
    this.offer = undefined;
    return checkpoint;
  }

  private save({ key, session, savedState }: Run): void {
    if (!session || savedState.result) return;
    this.savedAt = performance.now();
    if (session.isDone()) checkpoints.remove(key);
    else checkpoints.save(key, session);
    const offerIsOvertaken = checkpoints.find(key)?.progress !== this.offer?.progress;
    if (offerIsOvertaken) this.offer = undefined;
  }
}
