// The grid of figures, and the decision of which to redraw in a frame.

import type { FigureInfo, Session } from '../engine/types';
import { make } from './dom';
import { Figure, type FigureContext } from './figure';

/** A figure that does not animate is redrawn at most this often, and only one in a frame. */
const STATIC_INTERVAL_MS = 100;
/** A figure out of sight is redrawn this often while its run goes on, for a capture of the whole page. */
const OFF_SCREEN_INTERVAL_MS = 1000;

export class FigureGrid {
  readonly element = make('div', { class: 'figures' });
  private figures: Figure[] = [];
  private readonly sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) this.resize(target, contentRect.width);
    this.context.theme.refresh();
  });
  private readonly intersections = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        for (const figure of this.figures) if (figure.canvas === target) figure.visible = isIntersecting;
      }
      this.context.theme.refresh();
      this.context.wake();
    },
    { rootMargin: '200px' },
  );

  constructor(private readonly context: FigureContext) {}

  show(infos: FigureInfo[]): void {
    if (infos.length !== this.figures.length || infos.some((info, index) => info !== this.figures[index]?.info)) {
      this.sizes.disconnect();
      this.intersections.disconnect();
      this.figures = infos.map((info) => new Figure(info, this.context));
      this.element.replaceChildren(...this.figures.map((figure) => figure.element));
      this.element.dataset.count = String(infos.length);
      for (const { canvas } of this.figures) {
        this.sizes.observe(canvas);
        this.intersections.observe(canvas);
      }
    }
    this.invalidate();
  }

  invalidate(): void {
    for (const figure of this.figures) figure.invalidate();
    this.context.wake();
  }

  checkDensity(): void {
    for (const figure of this.figures) figure.checkDensity();
    this.context.wake();
  }

  /** Draws those that have waited longest: one, and more until `deadline`. Returns whether another frame is needed. */
  draw(session: Session, changed: boolean, deadline: number): boolean {
    const now = performance.now();
    for (const figure of this.figures) figure.stale ||= changed;
    const isDue = (figure: Figure): boolean =>
      figure.stale && figure.width > 0 && (figure.visible || !changed || now - figure.drawnAt > OFF_SCREEN_INTERVAL_MS);
    let staticDrawn = false;
    for (const figure of this.figures.filter(isDue).sort((a, b) => a.drawnAt - b.drawnAt)) {
      if (!figure.info.animated && (staticDrawn || now - figure.drawnAt < STATIC_INTERVAL_MS)) continue;
      staticDrawn ||= !figure.info.animated;
      figure.draw(session, now);
      if (performance.now() > deadline) break;
    }
    return this.figures.filter((figure) => figure.updateText(now) || (figure.stale && figure.width > 0)).length > 0;
  }

  /** Draws every figure now, since a page is printed without another frame. */
  drawForPrint(session: Session): void {
    for (const figure of this.figures) figure.drawForPrint(session);
  }

  private resize(canvas: Element, width: number): void {
    const figure = this.figures.find((candidate) => candidate.canvas === canvas);
    if (!figure || figure.width === width) return;
    figure.width = width;
    figure.invalidate();
    this.context.wake();
  }
}
