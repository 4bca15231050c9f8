// The grid of figures, and the decision of which to redraw in a frame.

import type { FigureInfo, Session } from '../engine/types';
import { make } from './dom';
import { Figure, type Surroundings } from './figure';

/** A figure that does not animate is redrawn at most this often, and only one in a frame. */
const STILL_INTERVAL_MS = 100;
/** A figure out of sight is redrawn this often while its run goes on, for a capture of the whole page. */
const UNSEEN_INTERVAL_MS = 1000;

export class Figures {
  readonly element = make('div', { class: 'figures' });
  private figures: Figure[] = [];
  private readonly sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) this.resize(target, contentRect.width);
    this.around.theme.refresh();
  });
  private readonly sightings = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        for (const figure of this.figures) if (figure.canvas === target) figure.visible = isIntersecting;
      }
      this.around.theme.refresh();
      this.around.wake();
    },
    { rootMargin: '200px' },
  );

  constructor(private readonly around: Surroundings) {}

  show(infos: FigureInfo[]): void {
    if (infos.length !== this.figures.length || infos.some((info, index) => info !== this.figures[index]?.info)) {
      this.sizes.disconnect();
      this.sightings.disconnect();
      this.figures = infos.map((info) => new Figure(info, this.around));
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
    this.around.wake();
  }

  checkDensity(): void {
    for (const figure of this.figures) figure.checkDensity();
    this.around.wake();
  }

  /** Draws those that have waited longest: one, and more until `deadline`. Returns whether another frame is needed. */
  draw(session: Session, changed: boolean, deadline: number): boolean {
    const now = performance.now();
    for (const figure of this.figures) figure.stale ||= changed;
    const isDue = (figure: Figure): boolean =>
      figure.stale && figure.width > 0 && (figure.visible || !changed || now - figure.drawnAt > UNSEEN_INTERVAL_MS);
    let stillDrawn = false;
    for (const figure of this.figures.filter(isDue).sort((a, b) => a.drawnAt - b.drawnAt)) {
      if (!figure.info.animated && (stillDrawn || now - figure.drawnAt < STILL_INTERVAL_MS)) continue;
      stillDrawn ||= !figure.info.animated;
      figure.draw(session, now);
      if (performance.now() > deadline) break;
    }
    return this.figures.filter((figure) => figure.writeWords(now) || (figure.stale && figure.width > 0)).length > 0;
  }

  /** Draws every figure now, since a page is printed without another frame. */
  drawForPrint(session: Session): void {
    for (const figure of this.figures) figure.drawForPrint(session);
  }

  private resize(canvas: Element, width: number): void {
    const figure = this.figures.find((candidate) => candidate.canvas === canvas);
    if (!figure || figure.width === width) return;
    figure.width = width;
    figure.hurry();
    this.around.wake();
  }
}
