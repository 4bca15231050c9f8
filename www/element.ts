// The <langevin-lab> element: its public methods, and its ties to the host page.

import { Attributes } from './attributes';
import { Controller, type State } from './controller';
import { Editor } from './editor';
import { type Core, loadCore } from './engine/core';
import { inputError, isInputError } from './engine/errors';
import type { InputError, Pairs, ResolvedSettings, Session } from './engine/types';
import { yieldToBrowser } from './engine/yield';
import type { Result } from './langevin-lab';
import { isOn } from './ui/control';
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
  /** What the host asked for before the module had loaded. */
  private readonly requested: { playing?: boolean; query?: string; pageQuery?: string } = {};
  /** The attributes that the full page was saved with. */
  private readonly savedPairs: Pairs = [];
  /** The fields that a host has added to the full page's address. */
  private hostQuery = '';
  /** The `fingerprint` of the attributes when they were last applied. */
  private appliedFingerprint = '';
  /** Whether runs wait for the reader, as `autoplay` and the reader's system last said. */
  private startsPaused: boolean | undefined;
  /** Sessions for which `done` has fired. */
  private readonly announced = new WeakSet<Session>();
  /** The user's table, kept so that it outlives a crash. */
  private tableFile: { name: string; bytes: Uint8Array } | undefined;

  connectedCallback(): void {
    // A query that was set before the element was defined hides the accessor.
    for (const name of ['query', 'pageQuery'] as const) {
      if (!Object.hasOwn(this, name)) continue;
      this.requested[name] = this[name];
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
    if (this.controller?.disposed) {
      this.stop();
      void this.start();
      return;
    }
    const hasRestarted = this.sync();
    if (!hasRestarted) this.controller?.restart();
  }

  get result(): Result | null {
    this.sync();
    const { controller } = this;
    if (!controller || controller.state === 'loading') return null;
    const json = controller.guard(() => controller.session?.result());
    return json ? JSON.parse(json) : null;
  }

  get query(): string {
    return this.controller?.guard(() => this.settings?.query) ?? this.requested.query ?? '';
  }

  set query(query: string) {
    const { controller, settings } = this;
    if (!controller || !settings) {
      this.requested.query = query;
      return;
    }
    this.applyLink(() => {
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

  private async start(): Promise<void> {
    if (this.starting) return;
    this.starting = true;
    this.showState('loading', undefined, false);
    try {
      const core = await loadCore();
      // Otherwise all the elements of a page would build their controls in one task.
      await yieldToBrowser();
      if (!this.isConnected) return;
      const settings = new Attributes(this, core, this.savedPairs);
      this.connect(core, settings);
      this.applyFirstSettings(settings);
    } catch (thrown) {
      this.showState('invalid', isInputError(thrown) ? thrown : inputError(String(thrown)), false);
    } finally {
      this.starting = false;
    }
  }

  /** Makes the controller and the controls. */
  private connect(core: Core, settings: Attributes): void {
    const editor = new Editor(settings);
    const controller = new Controller(core, {
      showRun: (session) => this.panel.showRun(session),
      draw: (session, changed, deadline) => this.panel.draw(session, changed, deadline),
      showState: (state, error, crashed) => this.showState(state, error, crashed),
    });
    this.panel.connect(controller, settings, {
      edit: (key, value) => this.edit(editor, [[key, value]]),
      editAll: (pairs) => this.edit(editor, pairs),
      loadTable: (name, bytes) => this.loadTable(name, bytes),
      openResult: (json) => this.openResult(json),
      restart: () => this.reset(),
    });
    if (this.tableFile) controller.loadTable(this.tableFile.name, this.tableFile.bytes);
    this.controller = controller;
    this.settings = settings;
    this.startsPaused = undefined;
    this.appliedFingerprint = '';
    controller.setOnScreen(this.visibility.onScreen);
  }

  private applyFirstSettings(settings: Attributes): void {
    const { query, pageQuery } = this.requested;
    this.requested.query = undefined;
    this.requested.pageQuery = undefined;
    if (pageQuery !== undefined) {
      const { own, host } = settings.splitQuery(pageQuery);
      this.savedPairs.push(...settings.pairs);
      this.hostQuery = host;
      this.applyLink(() => settings.overrideSaved(own));
    }
    if (query === undefined) this.sync();
    else this.query = query;
  }

  private stop(): void {
    this.controller?.dispose();
    this.panel.disconnect();
    this.controller = undefined;
    this.settings = undefined;
  }

  private applyLink(writeAttributes: () => void): void {
    this.controller?.guard(() => {
      try {
        writeAttributes();
      } finally {
        // Even a link with a bad key shows the run that the rest of it describes.
        this.sync();
      }
    });
  }

  private setPlaying(playing: boolean): void {
    this.sync();
    this.requested.playing = playing;
    this.controller?.setPlaying(playing);
  }

  /** It has the names of all attributes, since one that is no setting may be a misspelt one. */
  private fingerprint(pairs: Pairs): string {
    const names = this.getAttributeNames().filter((name) => name !== 'state');
    return JSON.stringify([[...pairs].sort(), names.sort()]);
  }

  /** Brings the run into line with the attributes. Returns whether they had changed. */
  private sync(restart = false): boolean {
    const { controller, settings } = this;
    if (!controller || !settings || controller.disposed) return false;
    const pairs = settings.pairs;
    const fingerprint = this.fingerprint(pairs);
    if (fingerprint === this.appliedFingerprint && !restart) return false;
    this.appliedFingerprint = fingerprint;
    controller.guard(() => {
      const resolved = settings.resolve();
      const startsPaused = shouldStartPaused(resolved);
      this.applyAutoplay(controller, startsPaused);
      this.panel.showSettings(resolved, startsPaused);
      controller.link = settings.link;
      controller.apply(pairs, restart);
      settings.checkNames();
    });
    return true;
  }

  /** Only a change of `autoplay` plays or pauses. At first, a call of `play` or `pause` overrides it. */
  private applyAutoplay(controller: Controller, startsPaused: boolean): void {
    if (this.startsPaused === undefined) controller.playing = this.requested.playing ?? !startsPaused;
    else if (this.startsPaused !== startsPaused) controller.playing = !startsPaused;
    this.startsPaused = startsPaused;
  }

  private openResult(json: string): void {
    const { controller, settings } = this;
    controller?.guard(() => {
      settings?.replaceFromResult(json);
      controller.openedFrom = { result: json };
      controller.playing = true;
      this.sync(true);
      this.dispatchEvent(new Event('change', { bubbles: true }));
    });
  }

  private loadTable(name: string, bytes: Uint8Array): boolean {
    if (!this.controller?.loadTable(name, bytes)) return false;
    this.tableFile = { name, bytes };
    // The same attributes may now mean another run.
    this.appliedFingerprint = '';
    return true;
  }

  private edit(editor: Editor, pairs: Pairs): void {
    for (const [key, value] of pairs) this.controller?.guard(() => editor.edit(key, value));
    // A pause was meant for what was on screen. Another view would otherwise open empty.
    const isNewView = pairs.some(([key]) => key === 'view');
    if (isNewView && this.controller && !this.startsPaused) this.controller.playing = true;
    this.sync();
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  private showState(state: State, error: InputError | undefined, crashed: boolean): void {
    this.panel.showState(state, error, crashed);
    if (this.getAttribute('state') !== state) this.setAttribute('state', state);
    const session = this.controller?.session;
    if (state !== 'done' || !session || this.announced.has(session)) return;
    this.announced.add(session);
    // Listeners may change settings, which must not happen in the middle of an update.
    const detail: Result = JSON.parse(session.result());
    queueMicrotask(() => this.dispatchEvent(new CustomEvent('done', { bubbles: true, detail })));
  }
}

function shouldStartPaused({ values }: ResolvedSettings): boolean {
  return !isOn(values.autoplay) || matchMedia('(prefers-reduced-motion: reduce)').matches;
}
