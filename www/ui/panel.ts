// Everything inside the element's shadow root, and how it follows the run.

import styles from 'built:styles';
import type { Controller, Screen, State } from '../controller';
import type { Facts, Refusal, Session, Status } from '../engine/types';
import type { Result } from '../langevin-lab';
import type { Actions } from './control';
import { createControls, type Placed } from './controls';
import { DataPanel } from './data';
import { acceptDrops, make } from './dom';
import { explain } from './explanations';
import { Figures, type Trimmings } from './figures';
import { Messages } from './messages';
import { type Cell, FoldedTable } from './table';
import { Theme } from './theme';
import { Transport } from './transport';
import { Verdict } from './verdict';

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
  private readonly theme = new Theme(() => this.figures.invalidate());
  private readonly figures: Figures = new Figures(this.theme, () => this.link?.controller.redraw());
  private readonly messages = new Messages();
  private readonly areas = {
    top: make('div', { class: 'top' }),
    main: make('div', { class: 'main' }),
    bar: make('div', { class: 'bar' }),
    more: make('div', { class: 'fields' }),
    drawers: make('div', { class: 'drawers' }),
  };
  private readonly more = make(
    'details',
    { class: 'more', hidden: '' },
    make('summary', {}, 'More settings'),
    this.areas.more,
  );
  private readonly results = new FoldedTable('Results and diagnostics', 'Results', () => this.resultLines());
  private readonly verdict = new Verdict();
  private link: { controller: Controller; transport: Transport; data: DataPanel; actions: Actions } | undefined;
  private controls: Placed[] = [];
  private statusAt = -Infinity;
  private statusStale = false;

  constructor(root: ShadowRoot) {
    adoptStyles(root);
    this.results.element.className = 'results';
    this.results.element.hidden = true;
    const { top, main, bar, drawers } = this.areas;
    drawers.append(this.more);
    const parts = [
      top,
      main,
      bar,
      drawers,
      this.messages.element,
      this.figures.element,
      this.verdict.element,
      this.results.element,
      this.theme.element,
    ];
    const lab = root.appendChild(make('div', { class: 'lab' }, ...parts));
    acceptDrops(lab, (file) => void this.link?.data.open(file));
  }

  connect(controller: Controller, actions: Actions): void {
    const transport = new Transport(controller, actions.edit);
    const data = new DataPanel(controller, actions);
    this.link = { controller, transport, data, actions };
    this.controls = [
      { name: 'play', area: 'bar', control: transport },
      { name: 'progress', area: 'bar', control: { element: transport.progress } },
      { name: 'data', area: 'drawers', control: data },
      ...createControls(controller.core.catalogue, actions.edit),
    ];
    for (const { area, control } of this.controls)
      if (typeof area === 'string') this.areas[area].append(control.element);
    this.theme.forget();
  }

  disconnect(): void {
    for (const { control } of this.controls.splice(0)) control.element.remove();
    this.link = undefined;
    this.figures.show([], this.trimmings);
    this.verdict.show(null);
    this.messages.showNotes([]);
  }

  showSettings(values: Map<string, string>): void {
    for (const { when = {}, control } of this.controls) {
      control.element.hidden = Object.entries(when).some(
        ([key, list]) => !list.includes(values.get(key)?.toLowerCase() ?? ''),
      );
      control.showSettings?.(values);
    }
    this.more.hidden = false;
  }

  showRun(session: Session): void {
    const facts: Facts = JSON.parse(session.facts());
    for (const { control } of this.controls) control.showFacts?.(facts);
    const known = this.link?.controller.core.catalogue.figures ?? [];
    this.figures.show(
      facts.figures.flatMap((name) => known.filter((info) => info.name === name)),
      this.trimmings,
    );
    this.results.element.hidden = false;
    this.showStatus(session);
  }

  showState(state: State, problem: Refusal | undefined, crashed: boolean): void {
    const shownInPlace = this.controls.filter(({ control }) => control.showProblem?.(problem)).length > 0;
    this.messages.showProblem(shownInPlace ? undefined : problem, crashed ? this.link?.actions.restart : undefined);
    this.link?.transport.showState(state);
    const session = this.link?.controller.session;
    if (session) this.showStatus(session);
    if (state === 'done') this.figures.invalidate();
  }

  draw(session: Session, changed: boolean): boolean {
    this.statusStale ||= changed;
    if (this.statusStale && performance.now() - this.statusAt > STATUS_INTERVAL_MS) this.showStatus(session);
    return this.figures.draw(session, changed) || this.statusStale;
  }

  private readonly trimmings = (name: string): Trimmings => ({
    aside: explain(name, (key, value) => this.link?.actions.edit(key, value)),
    below: this.controls
      .filter(({ area }) => typeof area === 'object' && area.figure === name)
      .map(({ control }) => control.element),
  });

  private resultLines(): Cell[][] | undefined {
    const controller = this.link?.controller;
    const result: Result | null = JSON.parse(controller?.guard(() => controller.session?.result()) ?? 'null');
    return result?.rows[0] && [Object.keys(result.rows[0]), ...result.rows.map(Object.values)];
  }

  private showStatus(session: Session): void {
    const status: Status = JSON.parse(session.status());
    this.link?.transport.showStatus(status);
    this.messages.showNotes(status.notes);
    this.verdict.show(status.verdict);
    this.results.refresh();
    this.statusAt = performance.now();
    this.statusStale = false;
  }
}
