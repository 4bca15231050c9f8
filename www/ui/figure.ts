// One figure: its canvas, its sentence, and its numbers and files folded under it.

import type { FigureInfo, Session } from '../engine/types';
import { download } from '../share/download';
import { button, make, setText } from './dom';
import { screenBox } from './screen-box';
import { type Cell, CollapsibleTable } from './table';
import type { Theme } from './theme';

/** Numbers that change faster than this cannot be read. */
const SENTENCE_INTERVAL_MS = 500;
const TABLE_INTERVAL_MS = 2000;
/** An exported figure's width in CSS pixels, and a PNG's pixels to each. */
const EXPORT_WIDTH = 720;
const EXPORT_SCALE = 3;
/** A stretched canvas gets more pixels in steps of this fraction, so that rounding alone changes nothing. */
const STRETCH_STEP = 1 / 8;
/** The figures in which a click moves the chains' start. */
const STARTING_PLACES = ['phase', 'plane'];

/** What a figure needs from the panel around it. */
export interface FigureContext {
  theme: Theme;
  /** Words to go beside a figure's title, and controls to go under its canvas. */
  extras(name: string): { aside: Node[]; below: Node[] };
  /** Asks the run on screen for something, if there is a run. */
  ask<T>(question: (session: Session) => T): T | undefined;
  /** Restarts with these settings, given as JSON pairs. */
  startFrom(pairs: string): void;
  /** Asks for a frame. */
  wake(): void;
}

export class Figure {
  readonly canvas = make('canvas', { role: 'img' });
  readonly element: HTMLElement;
  width = 0;
  visible = true;
  stale = true;
  drawnAt = -Infinity;
  private readonly caption = make('p');
  private readonly table: CollapsibleTable;
  private sentence = '';
  private drawnDensity = 0;
  private captionedAt = -Infinity;
  private tabledAt = -Infinity;

  constructor(
    readonly info: FigureInfo,
    private readonly context: FigureContext,
  ) {
    const { aside, below } = context.extras(info.name);
    this.table = new CollapsibleTable('Data and export', `Data of: ${info.title}`, () => this.lines(), this.exports());
    this.element = make(
      'figure',
      { 'data-plot': info.name },
      make('div', { class: 'heading' }, make('div', { class: 'title' }, info.title), ...aside),
      this.canvas,
      make('div', { class: 'main' }, ...below),
      make('figcaption', {}, this.caption, this.table.element),
    );
    this.canvas.setAttribute('aria-label', info.title);
    if (STARTING_PLACES.includes(info.name)) {
      this.canvas.classList.add('clickable');
      this.canvas.addEventListener('click', (event) => this.click(event));
    }
  }

  draw(session: Session, now: number): void {
    this.drawnDensity = this.density();
    this.sentence = session.draw(this.info.name, this.canvas, this.context.theme.json, this.width, this.drawnDensity);
    this.stale = false;
    this.drawnAt = now;
  }

  /** A figure that is hidden on screen has no width there, but may show on paper. */
  drawForPrint(session: Session): void {
    const width = this.canvas.clientWidth || EXPORT_WIDTH;
    this.sentence = session.draw(this.info.name, this.canvas, this.context.theme.json, width, EXPORT_SCALE);
    this.invalidate();
    this.updateText(performance.now());
  }

  /** Brings the sentence and the table up to the drawing. Returns whether one is still waiting for its turn. */
  updateText(now: number): boolean {
    if (this.caption.textContent !== this.sentence && now - this.captionedAt >= SENTENCE_INTERVAL_MS) {
      setText(this.caption, this.sentence);
      this.canvas.setAttribute('aria-label', this.sentence);
      this.captionedAt = now;
    }
    const tableIsOld = (): boolean => this.table.element.open && this.tabledAt < this.drawnAt;
    if (tableIsOld() && now - this.tabledAt >= TABLE_INTERVAL_MS) {
      this.table.refresh();
      this.tabledAt = now;
    }
    return this.caption.textContent !== this.sentence || tableIsOld();
  }

  /** The next drawing and its words are not to wait. */
  invalidate(): void {
    this.stale = true;
    this.drawnAt = this.captionedAt = this.tabledAt = -Infinity;
  }

  checkDensity(): void {
    if (this.width > 0 && this.density() !== this.drawnDensity) this.invalidate();
  }

  /** Device pixels to each CSS pixel. Slides and zoomed pages stretch the canvas, and it should stay sharp. */
  private density(): number {
    const stretch = screenBox(this.canvas).width / this.width;
    return devicePixelRatio * Math.max(1, STRETCH_STEP * Math.round(stretch / STRETCH_STEP));
  }

  private lines(): Cell[][] | undefined {
    return this.context.ask((session) => JSON.parse(session.figureLines(this.info.name)));
  }

  private exports(): HTMLElement {
    const { name, title } = this.info;
    const { ask, theme } = this.context;
    const png = (): Promise<Blob | null> => {
      const canvas = make('canvas');
      const drawn = ask((session) => session.draw(name, canvas, theme.exportJson, EXPORT_WIDTH, EXPORT_SCALE));
      return new Promise((resolve) => (drawn === undefined ? resolve(null) : canvas.toBlob(resolve)));
    };
    const json = (): string | undefined => {
      const [columns, ...rows] = this.lines() ?? [];
      return columns && JSON.stringify({ figure: name, sentence: this.sentence, columns, rows });
    };
    const kinds = {
      png,
      svg: () => ask((session) => session.figureSvg(name, theme.exportJson, EXPORT_WIDTH)),
      csv: () => ask((session) => session.figureCsv(name)),
      json,
    };
    const buttons = Object.entries(kinds).map(([kind, content]) =>
      button(kind.toUpperCase(), async () => download(`-${name}.${kind}`, await content()), { name: kind }),
    );
    return make('div', { class: 'button-row', role: 'group', 'aria-label': `Save: ${title}` }, ...buttons);
  }

  /** Offsets are taken from the box on screen, since a slide may be scaled. */
  private click({ clientX, clientY }: MouseEvent): void {
    const box = screenBox(this.canvas);
    const [x = 0, y = 0] = [clientX - box.left, clientY - box.top].map((offset) => (offset * this.width) / box.width);
    const pairs = this.context.ask((session) => session.startAt(this.info.name, this.width, x, y));
    if (pairs) this.context.startFrom(pairs);
  }
}
