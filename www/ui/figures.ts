// The grid of figures, and the decision of which to redraw in a frame.

import type { FigureInfo, Session } from '../engine/types';
import { make, setText } from './dom';
import type { Theme } from './theme';

/** A figure that does not animate is redrawn at most this often, and only one in a frame. */
const STILL_INTERVAL_MS = 100;
/** Numbers that change faster than this cannot be read. */
const SENTENCE_INTERVAL_MS = 500;
/** Drawing stops for this frame once it has taken this long. */
const DRAWING_MS = 4;

/** What goes with a figure: words beside its title, and controls under its canvas. */
export interface Trimmings {
  aside: Node[];
  below: Node[];
}

class Figure {
  readonly canvas = make('canvas', { role: 'img' });
  readonly caption = make('p');
  readonly element: HTMLElement;
  width = 0;
  visible = true;
  stale = true;
  drawnAt = -Infinity;
  private sentence = '';
  private captionedAt = -Infinity;

  constructor(
    readonly info: FigureInfo,
    { aside, below }: Trimmings,
  ) {
    const title = make('div', { class: 'title' }, info.title);
    const controls = make('div', { class: 'main' }, ...below);
    const heading = make('div', { class: 'heading' }, title, ...aside);
    this.element = make(
      'figure',
      { 'data-plot': info.name },
      heading,
      this.canvas,
      controls,
      make('figcaption', {}, this.caption),
    );
    this.canvas.setAttribute('aria-label', info.title);
  }

  draw(session: Session, theme: Theme, now: number): void {
    // plotters rounds to whole pixels, so even an ordinary screen gets two to each of its own.
    const scale = devicePixelRatio < 1.5 ? 2 * devicePixelRatio : devicePixelRatio;
    this.sentence = session.draw(this.info.name, this.canvas, theme.json, this.width, scale);
    this.stale = false;
    this.drawnAt = now;
  }

  /** Returns whether a newer sentence is still waiting for its turn. */
  writeCaption(now: number): boolean {
    if (this.caption.textContent === this.sentence) return false;
    if (now - this.captionedAt < SENTENCE_INTERVAL_MS) return true;
    setText(this.caption, this.sentence);
    this.canvas.setAttribute('aria-label', this.sentence);
    this.captionedAt = now;
    return false;
  }

  /** The next drawing and its sentence are not to wait. */
  hurry(): void {
    this.stale = true;
    this.drawnAt = this.captionedAt = -Infinity;
  }
}

export class Figures {
  readonly element = make('div', { class: 'figures' });
  private figures: Figure[] = [];
  private readonly sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) this.resize(target, contentRect.width);
  });
  private readonly sightings = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        for (const figure of this.figures) if (figure.canvas === target) figure.visible = isIntersecting;
      }
      this.wake();
    },
    { rootMargin: '200px' },
  );

  constructor(
    private readonly theme: Theme,
    private readonly wake: () => void,
  ) {}

  show(infos: FigureInfo[], trimmings: (name: string) => Trimmings): void {
    if (infos.length !== this.figures.length || infos.some((info, index) => info !== this.figures[index]?.info)) {
      this.sizes.disconnect();
      this.sightings.disconnect();
      this.figures = infos.map((info) => new Figure(info, trimmings(info.name)));
      this.element.replaceChildren(...this.figures.map((figure) => figure.element));
      this.element.dataset.count = String(infos.length);
      for (const { canvas } of this.figures) {
        this.sizes.observe(canvas);
        this.sightings.observe(canvas);
      }
    }
    this.invalidate();
  }

  invalidate(): void {
    for (const figure of this.figures) figure.hurry();
    this.wake();
  }

  /** Draws those that have waited longest. Returns whether another frame is needed. */
  draw(session: Session, changed: boolean): boolean {
    const now = performance.now();
    for (const figure of this.figures) figure.stale ||= changed;
    // A figure out of sight is kept up only once the run stands still, ready for scrolling or printing.
    const isDue = (figure: Figure): boolean =>
      figure.stale && figure.width > 0 && (figure.visible || !changed || figure.drawnAt < 0);
    let stillDrawn = false;
    for (const figure of this.figures.filter(isDue).sort((a, b) => a.drawnAt - b.drawnAt)) {
      if (performance.now() - now > DRAWING_MS) break;
      if (!figure.info.animated && (stillDrawn || now - figure.drawnAt < STILL_INTERVAL_MS)) continue;
      stillDrawn ||= !figure.info.animated;
      figure.draw(session, this.theme, now);
    }
    return this.figures.filter((figure) => figure.writeCaption(now) || (figure.stale && figure.width > 0)).length > 0;
  }

  private resize(canvas: Element, width: number): void {
    const figure = this.figures.find((candidate) => candidate.canvas === canvas);
    if (!figure || figure.width === width) return;
    figure.width = width;
    figure.hurry();
    this.wake();
  }
}
