// The <langevin-lab> element: its public methods, and its ties to the host page.

import { Attributes } from './attributes';
import { Controller, type State } from './controller';
import { loadCore } from './engine/core';
import { type InputError, isInputError, type Pairs } from './engine/types';
import type { Result } from './langevin-lab';
import { Panel } from './ui/panel';
import { Visibility } from './visibility';

export class LangevinLab extends HTMLElement {
  private readonly panel = new Panel(this.attachShadow({ mode: 'open' }));
  private readonly mutations = new MutationObserver(() => this.sync());
  private readonly visibility: Visibility = new Visibility(this, () =>
    this.controller?.setOnScreen(this.visibility.onScreen),
  );
  private controller: Controller | undefined;
  private settings: Attributes | undefined;
  private starting = false;
  /** Asked for before the module had loaded. */
  private early: { playing?: boolean; query?: string; pageQuery?: string } = {};
  /** The attributes that the full page was saved with. */
  private readonly saved: Pairs = [];
  /** The fields that a host has added to the full page's address. */
  private hostQuery = '';
  private applied = '';
  /** Whether runs wait for the reader, as `autoplay` and the reader's system last said. */
  private waits: boolean | undefined;
  /** Sessions whose end has been announced. */
  private readonly announced = new WeakSet<object>();
  /** The user's table, kept so that it outlives a crash. */
  private table: [name: string, bytes: Uint8Array] | undefined;

  connectedCallback(): void {
    // A query that was set before the element was defined hides the accessor.
    for (const name of ['query', 'pageQuery'] as const) {
      if (!Object.hasOwn(this, name)) continue;
      this.early[name] = this[name];
      Reflect.deleteProperty(this, name);
    }
    this.mutations.observe(this, { attributes: true });
    this.visibility.watch();
    // The element may have been moved to where other colours apply.
    this.panel.theme.refresh();
    if (!this.controller) void this.start();
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back by then, and keeps its run.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.mutations.disconnect();
      this.visibility.stopWatching();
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
    this.takeLink(() => {
      settings.query = query;
    });
  }

  /**
   * The query of the full page's address, with its host's keys. It is for page.ts alone, which sets it
   * once, before the element is defined.
   */
  get pageQuery(): string {
    const own = this.controller?.guard(() => this.settings?.queryOf(this.settings.linkPairs));
    return [this.hostQuery, own].filter(Boolean).join('&');
  }

  private followAddress(settings: Attributes, query: string): void {
    const { own, host } = settings.split(query);
    this.saved.push(...settings.pairs);
    this.hostQuery = host;
    this.takeLink(() => settings.follow(own));
  }

  private takeLink(take: () => void): void {
    this.controller?.guard(() => {
      try {
        take();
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
      const settings = new Attributes(this, core, this.saved);
      const controller = new Controller(core, {
        showRun: (session) => this.panel.showRun(session),
        draw: (...frame) => this.panel.draw(...frame),
        showState: (...state) => this.showState(...state),
      });
      this.panel.connect(controller, settings, {
        edit: (key, value) => this.edit([[key, value]]),
        editAll: (pairs) => this.edit(pairs),
        loadTable: (name, bytes) => this.loadTable(name, bytes),
        reopen: (text) => this.reopen(text),
        restart: () => this.reset(),
      });
      if (this.table) controller.read(...this.table);
      this.waits = undefined;
      [this.controller, this.settings, this.applied] = [controller, settings, ''];
      controller.setOnScreen(this.visibility.onScreen);
      const { query, pageQuery } = this.early;
      this.early.query = this.early.pageQuery = undefined;
      if (pageQuery !== undefined) this.followAddress(settings, pageQuery);
      if (query === undefined) this.sync();
      else this.query = query;
    } catch (thrown) {
      this.showState('invalid', isInputError(thrown) ? thrown : { key: null, message: String(thrown) }, false);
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
  private sync(restart = false): boolean {
    const { controller, settings } = this;
    if (!controller || !settings || controller.over) return false;
    const pairs = settings.pairs;
    const text = JSON.stringify([
      [...pairs].sort(),
      this.getAttributeNames()
        .filter((name) => name !== 'state')
        .sort(),
    ]);
    if (text === this.applied && !restart) return false;
    this.applied = text;
    controller.guard(() => {
      const values = settings.resolved();
      const waits =
        values.get('autoplay')?.toLowerCase() === 'false' || matchMedia('(prefers-reduced-motion: reduce)').matches;
      if (waits !== this.waits)
        controller.playing = (this.waits === undefined ? this.early.playing : undefined) ?? !waits;
      this.waits = waits;
      this.panel.showSettings(values, waits);
      controller.link = settings.link;
      controller.apply(pairs, restart);
      settings.checkNames();
    });
    return true;
  }

  private reopen(text: string): void {
    const { controller, settings } = this;
    controller?.guard(() => {
      settings?.adopt(controller.core.wasm.savedQuery(text));
      controller.savedState = { saved: text };
      controller.playing = true;
      this.sync(true);
      this.dispatchEvent(new Event('change', { bubbles: true }));
    });
  }

  private loadTable(name: string, bytes: Uint8Array): boolean {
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

  private showState(state: State, problem: InputError | undefined, crashed: boolean): void {
    this.panel.showState(state, problem, crashed);
    if (this.getAttribute('state') !== state) this.setAttribute('state', state);
    const session = this.controller?.session;
    if (state !== 'done' || !session || this.announced.has(session)) return;
    this.announced.add(session);
    // Listeners may change settings, which must not happen in the middle of an update.
    const detail: Result = JSON.parse(session.result());
    queueMicrotask(() => this.dispatchEvent(new CustomEvent('done', { bubbles: true, detail })));
  }
}
