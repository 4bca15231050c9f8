// Everything inside the element's shadow root, and how it follows the run.

import styles from 'built:styles';
import type { Attributes } from '../attributes';
import type { Controller, Screen, State } from '../controller';
import type { InputError, Pairs, RunInfo, Session, Status } from '../engine/types';
import type { Result } from '../langevin-lab';
import type { Actions } from './control';
import { createControls } from './controls';
import { DataPanel } from './data';
import { acceptDrops, make, stopInputPropagation } from './dom';
import { explain } from './explanations';
import { FigureGrid } from './figure-grid';
import { Layout } from './layout';
import { Messages } from './messages';
import { PlaybackControls } from './playback';
import { watchResolution } from './resolution';
import { Share } from './share';
import { type Cell, CollapsibleTable } from './table';
import { Theme } from './theme';
import { Verdict } from './theorems';

/** The largest result, at every limit at once, is smaller than this. */
const MAX_RESULT_BYTES = 20_000_000;
/** In the page's table a warning comes before the numbers that it spoils, where no scrolling can hide it. */
const FIRST_COLUMNS = ['method', 'h', 'warning'];
const STATUS_INTERVAL_MS = 250;

let sheet: CSSStyleSheet | undefined;

/** A constructed sheet is shared by all elements, and passes a strict style-src policy. */
function adoptStyles(root: ShadowRoot): void {
  if (!root.adoptedStyleSheets) return void root.append(make('style', {}, styles));
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(styles);
  }
  root.adoptedStyleSheets = [sheet];
}

export class Panel implements Screen {
  readonly theme = new Theme(() => this.figures.invalidate());
  private readonly layout = new Layout();
  private readonly figures: FigureGrid = new FigureGrid({
    theme: this.theme,
    extras: (name) => ({
      aside: explain(name, (key, value) => this.link?.actions.edit(key, value)),
      below: this.layout.under(name),
    }),
    ask: (question) => this.ask(question),
    startFrom: (pairs) => this.startFrom(JSON.parse(pairs)),
    wake: () => this.link?.controller.redraw(),
  });
  private readonly messages = new Messages(() => this.link?.controller.resume());
  private readonly results = new CollapsibleTable('Results and diagnostics', 'Results', () => this.resultLines());
  private readonly verdict = new Verdict();
  private readonly lab = make('div', { class: 'lab' });
  private link:
    | { controller: Controller; playback: PlaybackControls; data: DataPanel; share: Share; actions: Actions }
    | undefined;
  /** Removes the listeners that `connect` adds outside the element. */
  private listening: AbortController | undefined;
  private statusAt = -Infinity;
  private statusStale = false;

  constructor(root: ShadowRoot) {
    adoptStyles(root);
    this.results.element.classList.add('results');
    const { top, main, bar, drawers, bottom } = this.layout.areas;
    const { messages, figures, verdict, theme } = this;
    this.lab.append(top, main, bar, drawers, messages.element, figures.element, verdict.element, bottom, theme.element);
    root.append(this.lab);
    acceptDrops(this.lab, (file) => void (/\.json$/i.test(file.name) ? this.reopen(file) : this.link?.data.open(file)));
    stopInputPropagation(this.lab);
  }

  connect(controller: Controller, settings: Attributes, actions: Actions): void {
    const playback = new PlaybackControls(controller, actions.edit);
    const data = new DataPanel(controller, actions);
    const share = new Share(controller, settings, (file) => void this.reopen(file));
    this.link = { controller, playback, data, share, actions };
    this.layout.fill([
      { name: 'play', area: 'bar', control: playback },
      { name: 'play', area: 'bar', control: { element: playback.progress } },
      { name: 'data', area: 'drawers', control: data },
      { name: 'results', area: 'bottom', control: this.results },
      ...createControls(controller.core.catalogue, actions.edit),
      { name: 'share', area: 'top', control: share },
    ]);
    this.layout.areas.top.after(share.drawer);
    this.theme.connect(this.lab);
    this.listening = new AbortController();
    const { signal } = this.listening;
    watchResolution(() => this.figures.checkDensity(), signal);
    addEventListener('beforeprint', () => this.beforePrint(), { signal });
    addEventListener('afterprint', () => this.afterPrint(), { signal });
  }

  disconnect(): void {
    this.layout.fill([]);
    this.link?.share.drawer.remove();
    this.link = undefined;
    this.theme.disconnect();
    this.listening?.abort();
    this.figures.show([]);
    this.verdict.show(null);
    this.messages.showNotes([]);
    this.messages.showOffer(undefined);
  }

  /** With `waits`, runs do not start by themselves. */
  showSettings(values: Map<string, string>, waits: boolean): void {
    this.layout.show(values, waits);
    this.lab.classList.toggle('compact', values.get('compact')?.toLowerCase() !== 'false');
    this.lab.classList.toggle('picked', Boolean(values.get('plots')));
    this.theme.choose(values.get('theme')?.toLowerCase() ?? '');
    for (const { control } of this.layout.placed) control.showSettings?.(values);
  }

  showRun(session: Session): void {
    const info: RunInfo = JSON.parse(session.facts());
    for (const { control } of this.layout.placed) control.showRunInfo?.(info);
    const known = this.link?.controller.core.catalogue.figures ?? [];
    this.figures.show(info.figures.flatMap((name) => known.filter((info) => info.name === name)));
    this.showStatus(session);
  }

  showState(state: State, problem: InputError | undefined, crashed: boolean): void {
    const shownInPlace = this.layout.placed.filter(({ control }) => control.showError?.(problem)).length > 0;
    const restart = crashed ? this.link?.actions.restart : undefined;
    this.messages.showError(shownInPlace ? undefined : problem, Boolean(this.link?.controller.session), restart);
    this.lab.classList.toggle('stale', state === 'invalid');
    this.link?.playback.showState(state);
    const session = this.link?.controller.session;
    if (session) this.showStatus(session);
    if (state === 'done') this.figures.invalidate();
  }

  draw(session: Session, changed: boolean, deadline: number): boolean {
    this.statusStale ||= changed;
    if (this.statusStale && performance.now() - this.statusAt > STATUS_INTERVAL_MS) this.showStatus(session);
    return this.figures.draw(session, changed, deadline) || this.statusStale;
  }

  private beforePrint(): void {
    this.theme.setPrinting(true);
    this.ask((session) => {
      this.showStatus(session);
      this.figures.drawForPrint(session);
    });
  }

  private afterPrint(): void {
    this.theme.setPrinting(false);
    this.figures.invalidate();
  }

  private ask<T>(question: (session: Session) => T): T | undefined {
    const { controller } = this.link ?? {};
    return controller?.guard(() => controller.session && question(controller.session));
  }

  private startFrom(pairs: Pairs): void {
    const before = this.link?.controller.session;
    this.link?.actions.editAll(pairs);
    // A second click on the same point changes no setting.
    if (this.link?.controller.session === before) this.link?.actions.restart();
  }

  private async reopen(file: File): Promise<void> {
    try {
      this.link?.actions.reopen(await file.slice(0, MAX_RESULT_BYTES).text());
    } catch (error) {
      this.link?.controller.refuse({ key: null, message: `${file.name} could not be read: ${error}` });
    }
  }

  private resultLines(): Cell[][] | undefined {
    const result: Result | undefined = this.ask((session) => JSON.parse(session.result()));
    if (!result?.rows[0]) return undefined;
    const all = Object.keys(result.rows[0]);
    const columns = [
      ...FIRST_COLUMNS.filter((name) => all.includes(name)),
      ...all.filter((name) => !FIRST_COLUMNS.includes(name)),
    ];
    return [columns, ...result.rows.map((row) => columns.map((name) => row[name] ?? null))];
  }

  private showStatus(session: Session): void {
    const status: Status = JSON.parse(session.status());
    this.link?.playback.showStatus(status);
    this.messages.showNotes(status.notes);
    this.messages.showOffer(this.link?.controller.resumable);
    this.verdict.show(status.verdict);
    this.results.refresh();
    this.statusAt = performance.now();
    this.statusStale = false;
  }
}
