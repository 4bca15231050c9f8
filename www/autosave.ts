// When a sweep (the `error` view's run over step sizes) is checkpointed in the browser, and when the user is
// offered an earlier checkpoint of it.

import * as checkpoints from './checkpoints';
import type { Run } from './engine/run';

/** A sweep is saved this often, so a fresh one that ends sooner is never saved. */
const SAVE_INTERVAL_MS = 3000;

export class Autosave {
  /** A stored checkpoint with the same settings. `checkpoints.save` keeps it until the run on screen passes it. */
  offer: checkpoints.CheckpointInfo | undefined;
  private savedAt = 0;

  onStart(run: Run): void {
    this.offer = run.openedFrom.result ? undefined : checkpoints.find(run.key);
    this.savedAt = performance.now();
    // `takeOffer` removed the checkpoint. Resuming from it has succeeded, so it is stored again.
    if (run.openedFrom.checkpoint) this.updateStore(run);
  }

  onProgress(run: Run): void {
    if (run.session?.isDone() || performance.now() - this.savedAt > SAVE_INTERVAL_MS) this.updateStore(run);
  }

  /** Returns the offered checkpoint, and removes it, so that one that cannot be resumed is not offered again. */
  takeOffer(): string | undefined {
    if (!this.offer) return undefined;
    const checkpoint = checkpoints.load(this.offer.key);
    checkpoints.remove(this.offer.key);
    this.offer = undefined;
    return checkpoint;
  }

  /** Stores the sweep, or removes it once it is done. */
  private updateStore({ key, session, openedFrom }: Run): void {
    if (!session || openedFrom.result) return;
    this.savedAt = performance.now();
    if (session.isDone()) checkpoints.remove(key);
    else checkpoints.save(key, session);
    // The offered checkpoint may have been replaced, removed or evicted.
    const offerIsGone = checkpoints.find(key)?.progress !== this.offer?.progress;
    if (offerIsGone) this.offer = undefined;
  }
}
