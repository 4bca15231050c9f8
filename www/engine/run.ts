// One run: first its survey, which finds the exact answer, and then its session.

import type { Core } from './core';
import { type Client, POOL_SIZE, Pool } from './pool';
import type { CompiledSettings, Session } from './types';

/** How long a survey may hold the page's thread before it is left to the pool. */
const QUICK_SURVEY_MS = 30;

export interface Listener {
  /** Whether tasks may be handed out now. */
  wantsWork(run: Run): boolean;
  started(run: Run): void;
  progressed(): void;
  /** Runs `action`, and deals with any refusal or panic that it throws. */
  guard<T>(action: () => T): T | undefined;
  crashed(message: string, onMainThread: boolean): void;
}

/** Where a run starts, if not at its beginning. Both are JSON. */
export interface SavedState {
  /** A result, which is shown if it is this run's. */
  saved?: string;
  checkpoint?: string;
}

export class Run implements Client {
  readonly context: Uint8Array;
  readonly key: string;
  /** Whether it ends by itself in a few seconds. */
  readonly isShort: boolean;
  session: Session | undefined;
  private readonly targetKey: string;
  private survey: Uint8Array | undefined;
  private surveyAsked = false;
  /** Outcomes that came in after a pause. They wait, so that a paused picture stands still. */
  private held: Uint8Array[] = [];
  private readonly returned: Uint8Array[] = [];
  private readonly leave: () => void;

  constructor(
    private readonly core: Core,
    private readonly compiled: CompiledSettings,
    private readonly listener: Listener,
    readonly savedState: SavedState,
  ) {
    this.context = compiled.context();
    this.key = compiled.runKey();
    this.isShort = compiled.isShort();
    this.targetKey = compiled.targetKey();
    this.leave = Pool.of(core).join(this);
  }

  /** Starts at once if the survey is quick or `previous` has it, and otherwise asks the pool. */
  begin(previous: Run | undefined): void {
    const known = previous?.targetKey === this.targetKey ? previous.survey : undefined;
    const survey =
      known ?? (this.compiled.isTargetQuick() ? this.compiled.findTargetWithin(QUICK_SURVEY_MS) : undefined);
    if (survey) this.start(survey);
    else this.reconsider();
  }

  /** Call when the listener may have started or stopped wanting work. */
  reconsider(): void {
    if (this.session && !this.listener.wantsWork(this)) Pool.of(this.core).interrupt(this);
    for (const outcome of this.held.splice(0)) this.accept(outcome);
    Pool.of(this.core).wake();
  }

  next(): Uint8Array | undefined {
    return this.listener.guard(() => {
      if (this.session)
        return this.listener.wantsWork(this) ? (this.returned.pop() ?? this.session.nextTask()) : undefined;
      const first = !this.surveyAsked;
      this.surveyAsked = true;
      return first ? this.compiled.survey() : undefined;
    });
  }

  accept(outcome: Uint8Array): void {
    this.listener.guard(() => {
      if (!this.session) return this.start(outcome);
      if (!this.listener.wantsWork(this)) return void this.held.push(outcome);
      this.session.accept(outcome);
      this.listener.progressed();
    });
  }

  takeBack(task: Uint8Array): void {
    this.returned.push(task);
  }

  crashed(message: string, onMainThread: boolean): void {
    this.listener.crashed(message, onMainThread);
  }

  private start(survey: Uint8Array): void {
    this.surveyAsked = true;
    this.survey = survey;
    this.session = this.compiled.start(survey, POOL_SIZE, this.savedState.saved);
    if (this.savedState.checkpoint) this.session.resume(this.savedState.checkpoint);
    this.listener.started(this);
  }

  dispose(): void {
    this.leave();
    if (this.core.crashed) return;
    this.session?.free();
    this.compiled.free();
  }
}
