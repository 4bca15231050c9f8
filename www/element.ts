// The <langevin-lab> element: its public methods, and its ties to the host page.

import { Attributes } from './attributes';
import { Controller, type State } from './controller';
import { loadCore } from './engine/core';
import { isRefusal, type Pairs, type Refusal } from './engine/types';
import type { Result } from './langevin-lab';
import { Panel } from './ui/panel';

export class LangevinLab extends HTMLElement {
  private readonly panel = new Panel(this.attachShadow({ mode: 'open' }));
  private readonly mutations = new MutationObserver(() => this.sync());
  private readonly visibility = new IntersectionObserver((entries) => {
    this.onScreen = entries.at(-1)?.isIntersecting ?? true;
    this.controller?.setOnScreen(this.onScreen);
  });
  private controller: Controller | undefined;
  private settings: Attributes | undefined;
  private starting = false;
  /** A tab opened in the background hears nothing of visibility, and should get on with its run. */
  private onScreen = true;
  /** Asked for before the module had loaded. */
  private early: { playing?: boolean; query?: string } = {};
  private applied = '';
  /** The user's table, kept so that it outlives a crash. */
  private table: [name: string, bytes: Uint8Array] | undefined;

  connectedCallback(): void {
    this.mutations.observe(this, { attributes: true });
    this.visibility.observe(this);
    if (!this.controller) void this.start();
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back by then, and keeps its run.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.mutations.disconnect();
      this.visibility.disconnect();
      this.stop();
    });
  }

  play(): void {
    this.setPlaying(true);
  }

  pause(): void {
    this.setPlaying(false);
  }

  reset(): void {
    if (this.controller?.over) {
      this.stop();
      void this.start();
    } else if (!this.sync()) this.controller?.restart();
  }

  get result(): Result | null {
    this.sync();
    const controller = this.controller?.state === 'loading' ? undefined : this.controller;
    return JSON.parse(controller?.guard(() => controller.session?.result()) ?? 'null');
  }

  get query(): string {
    return this.controller?.guard(() => this.settings?.query) ?? this.early.query ?? '';
  }

  set query(query: string) {
    const { controller, settings } = this;
    if (!controller || !settings) {
      this.early.query = query;
      return;
    }
    controller.guard(() => {
      try {
        settings.query = query;
      } finally {
        // Even a link with a bad key shows the run that the rest of it describes.
        this.sync();
      }
    });
  }

  private setPlaying(playing: boolean): void {
    this.sync();
    this.early.playing = playing;
    this.controller?.setPlaying(playing);
  }

  private async start(): Promise<void> {
    if (this.starting) return;
    this.starting = true;
    this.showState('loading', undefined, false);
    try {
      const core = await loadCore();
      if (!this.isConnected) return;
      const settings = new Attributes(this, core);
      const controller = new Controller(core, {
        showRun: (session) => this.panel.showRun(session),
        draw: (session, changed) => this.panel.draw(session, changed),
        showState: (...state) => this.showState(...state),
      });
      this.panel.connect(controller, {
        edit: (key, value) => this.edit([[key, value]]),
        editAll: (pairs) => this.edit(pairs),
        bring: (name, bytes) => this.bring(name, bytes),
        restart: () => this.reset(),
      });
      if (this.table) controller.read(...this.table);
      controller.playing = this.early.playing ?? true;
      [this.controller, this.settings, this.applied] = [controller, settings, ''];
      controller.setOnScreen(this.onScreen);
      const { query } = this.early;
      this.early.query = undefined;
      if (query === undefined) this.sync();
      else this.query = query;
    } catch (thrown) {
      this.showState('invalid', isRefusal(thrown) ? thrown : { key: null, message: String(thrown) }, false);
    } finally {
      this.starting = false;
    }
  }

  private stop(): void {
    this.controller?.dispose();
    this.panel.disconnect();
    this.controller = this.settings = undefined;
  }

  /** Brings the run into line with the attributes. Returns whether they had changed. */
  private sync(): boolean {
    const { controller, settings } = this;
    if (!controller || !settings || controller.over) return false;
    const pairs = settings.pairs;
    const text = JSON.stringify([...pairs].sort());
    if (text === this.applied) return false;
    this.applied = text;
    controller.guard(() => this.panel.showSettings(settings.resolved()));
    controller.apply(pairs);
    return true;
  }

  private bring(name: string, bytes: Uint8Array): boolean {
    if (!this.controller?.read(name, bytes)) return false;
    this.table = [name, bytes];
    this.applied = '';
    return true;
  }

  private edit(pairs: Pairs): void {
    for (const [key, value] of pairs) this.controller?.guard(() => this.settings?.edit(key, value));
    this.sync();
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  private showState(state: State, problem: Refusal | undefined, crashed: boolean): void {
    this.panel.showState(state, problem, crashed);
    if (this.getAttribute('state') !== state) this.setAttribute('state', state);
    const session = this.controller?.session;
    if (state !== 'done' || !session || this.announced.has(session)) return;
    this.announced.add(session);
    // Listeners may change settings, which must not happen in the middle of an update.
    const detail = JSON.parse(session.result());
    queueMicrotask(() => this.dispatchEvent(new CustomEvent('done', { bubbles: true, detail })));
  }

  /** Sessions whose end has been announced. */
  private readonly announced = new WeakSet<object>();
}
