// The life of an element's runs: from settings to a run, through play and pause, to done.

import * as checkpoints from './checkpoints';
import { type Core, markCrashed } from './engine/core';
import { animate } from './engine/frames';
import { type Listener, Run, type SavedState } from './engine/run';
import { type DataTable, type InputError, isInputError, type Pairs, type Session } from './engine/types';

export type State = 'loading' | 'running' | 'paused' | 'done' | 'invalid';

export interface Screen {
  /** A new run has started, or the present one is to be shown differently. */
  showRun(session: Session): void;
  /** Draws what is due, until `deadline`. Returns whether more is waiting. */
  draw(session: Session, changed: boolean, deadline: number): boolean;
  showState(state: State, problem: InputError | undefined, crashed: boolean): void;
}

/** The share of a frame's budget that the chains may take before anything is drawn. */
const SIMULATING = 0.7;
/** A sweep is saved this often, so one that is shorter is never saved. */
const KEEP_MS = 3000;

/** Told when the shared instance panics, since that ends every run on the page. */
const controllers = new Set<Controller>();

export class Controller implements Listener {
  playing = true;
  /** The user's table. */
  table: DataTable | undefined;
  /** The query that the settings came from, if they did. */
  link = '';
  /** For the next run alone. */
  savedState: SavedState = {};
  /** An earlier sweep of the run on screen, which got further. */
  resumable: checkpoints.CheckpointInfo | undefined;
  private keptAt = 0;
  private onScreen = true;
  /** The run on screen. It stays there until newer settings have proved good. */
  private shown: Run | undefined;
  private tableInUse: DataTable | undefined;
  private pending: Run | undefined;
  private problem: InputError | undefined;
  /** Disposed of, or crashed. */
  over = false;
  private changed = false;
  private pairs: Pairs = [];

  constructor(
    readonly core: Core,
    private readonly screen: Screen,
  ) {
    controllers.add(this);
  }

  get session(): Session | undefined {
    return this.over ? undefined : this.shown?.session;
  }

  get state(): State {
    if (this.problem) return 'invalid';
    if (this.pending || !this.session) return 'loading';
    if (this.session.isDone()) return 'done';
    return this.playing ? 'running' : 'paused';
  }

  /** Starts a run for `pairs`, unless the one on screen already is that run and `restart` is false. */
  apply(pairs: Pairs, restart = false): void {
    this.pairs = pairs;
    this.dropPending();
    this.problem = undefined;
    this.guard(() => {
      const compiled = new this.core.wasm.CompiledSettings(JSON.stringify(pairs), this.table?.share(), this.link);
      if (this.session && !restart && this.table === this.tableInUse && compiled.runKey() === this.shown?.key) {
        this.session.show(compiled);
        compiled.free();
        this.screen.showRun(this.session);
      } else {
        this.pending = new Run(this.core, compiled, this, this.savedState);
        this.pending.begin(this.table === this.tableInUse ? this.shown : undefined);
      }
    });
    this.update();
  }

  /** Reads a table for runs whose `data` setting names it. Returns whether it could be read. */
  read(name: string, bytes: Uint8Array): boolean {
    const table = this.guard(() => new this.core.wasm.DataTable(name, bytes));
    if (!table) return false;
    this.table?.free();
    this.table = table;
    return true;
  }

  restart(): void {
    this.apply(this.pairs, true);
  }

  resume(): void {
    const key = this.resumable?.key ?? '';
    this.savedState = { checkpoint: checkpoints.checkpoint(key) };
    this.playing = true;
    // Should it be refused, it must not be offered again.
    checkpoints.forget(key);
    this.resumable = undefined;
    this.restart();
  }

  /** Saves a sweep's state, or withdraws an offer to resume that it has overtaken. */
  private keep(): void {
    const { shown, session } = this;
    if (!shown || !session || shown.savedState.saved) return;
    this.keptAt = performance.now();
    if (session.isDone()) checkpoints.forget(shown.key);
    else checkpoints.keep(shown.key, session);
    if (checkpoints.find(shown.key)?.progress !== this.resumable?.progress) this.resumable = undefined;
  }

  refuse(problem: InputError): void {
    this.dropPending();
    this.problem = problem;
    // A saved result waits for its table.
    if (problem.key !== 'data') this.savedState = {};
    this.update();
  }

  setPlaying(playing: boolean): void {
    this.playing = playing;
    if (!playing) this.guard(() => this.session?.jump(0));
    this.update();
  }

  setOnScreen(onScreen: boolean): void {
    this.onScreen = onScreen;
    this.update();
  }

  jump(steps: number): void {
    this.guard(() => this.session?.jump(steps));
    this.redraw();
  }

  redraw(): void {
    animate(this.frame);
  }

  /** A short run goes on off screen, so that a printed or captured page has its result. */
  wantsWork(run: Run): boolean {
    return run === this.shown && this.playing && (this.onScreen || run.isShort);
  }

  started(run: Run): void {
    this.shown?.dispose();
    this.shown = run;
    this.tableInUse = this.table;
    this.pending = undefined;
    this.resumable = this.savedState.saved ? undefined : checkpoints.find(run.key);
    this.keptAt = performance.now();
    if (this.savedState.checkpoint) this.keep();
    this.savedState = {};
    if (run.session) this.screen.showRun(run.session);
    this.update();
  }

  progressed(): void {
    this.changed = true;
    this.redraw();
    const done = this.session?.isDone();
    if (done || performance.now() - this.keptAt > KEEP_MS) this.keep();
    if (done) this.update();
  }

  guard<T>(action: () => T): T | undefined {
    if (this.over) return undefined;
    try {
      return action();
    } catch (thrown) {
      if (isInputError(thrown)) this.refuse(thrown);
      else this.crashed(String(thrown), true);
      return undefined;
    }
  }

  crashed(message: string, onMainThread: boolean): void {
    if (onMainThread) markCrashed(this.core);
    const affected = onMainThread ? [...controllers].filter((other) => other.core === this.core) : [this];
    for (const controller of affected) {
      controller.dispose();
      controller.problem = { key: null, message: `Langevin Lab stopped on an internal error: ${message}` };
      controller.screen.showState('invalid', controller.problem, true);
    }
  }

  dispose(): void {
    this.over = true;
    this.dropPending();
    this.shown?.dispose();
    this.shown = undefined;
    if (!this.core.crashed) this.table?.free();
    this.table = undefined;
    controllers.delete(this);
  }

  private dropPending(): void {
    this.pending?.dispose();
    this.pending = undefined;
  }

  private update(): void {
    if (this.over) return;
    this.shown?.reconsider();
    this.redraw();
    this.screen.showState(this.state, this.problem, false);
  }

  private readonly frame = (seconds: number, milliseconds: number): boolean => {
    const session = this.session;
    if (!session) return false;
    const wantsMore = this.guard(() => {
      const deadline = performance.now() + milliseconds;
      // Off screen the chains rest, but the figures are drawn: a capture of the whole page gives no warning.
      const played = this.playing ? Math.max(seconds, 1e-4) : 0;
      const moved = this.onScreen && session.play(played, SIMULATING * milliseconds);
      const waiting = this.screen.draw(session, moved || this.changed, deadline);
      this.changed = false;
      if (moved && session.isDone()) this.update();
      return moved || waiting;
    });
    return wantsMore ?? false;
  };
}
