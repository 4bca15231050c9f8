// Where controls go, and which of them show under the `controls` and `compact` settings.

import type { Control } from './control';
import { make } from './dom';

export interface Placement {
  /** Its name in the `controls` setting. */
  name: string;
  /** A part of the panel, or the figure that it goes under. */
  area: keyof Layout['areas'] | { figure: string };
  /** The settings under which it shows, each as a list of values. */
  when?: Record<string, string[]>;
  control: Control;
}

const COMPACT = ['play', 'step', 'gamma', 'against', 'coordinates', 'horizon', 'moment'];

export class Layout {
  readonly areas = {
    top: make('div', { class: 'top' }),
    main: make('div', { class: 'main' }),
    bar: make('div', { class: 'bar' }),
    drawers: make('div', { class: 'drawers' }),
    more: make('div', { class: 'fields' }),
    bottom: make('div'),
  };
  placed: Placement[] = [];
  private readonly more = make(
    'details',
    { class: 'more', hidden: '' },
    make('summary', {}, 'More settings'),
    this.areas.more,
  );

  constructor() {
    this.areas.drawers.append(this.more);
  }

  fill(placed: Placement[]): void {
    for (const { control } of this.placed) control.element.remove();
    this.placed = placed;
    for (const { area, control } of placed) if (typeof area === 'string') this.areas[area].append(control.element);
  }

  under(figure: string): HTMLElement[] {
    const own = this.placed.filter(({ area }) => typeof area === 'object' && area.figure === figure);
    return own.map(({ control }) => control.element);
  }

  /** With `needsPlay`, the run waits for the reader, who must then have a way to start it. */
  show(values: Map<string, string>, needsPlay: boolean): void {
    const value = (key: string): string => values.get(key)?.toLowerCase() ?? '';
    const typed = value('controls')
      .split(/\s*,\s*/)
      .filter(Boolean);
    const names = typed.length > 0 ? typed : value('compact') === 'false' ? ['all'] : COMPACT;
    const wanted = (name: string): boolean =>
      names.includes('all') || names.includes(name) || (name === 'play' && needsPlay);
    const applies = ({ when = {} }: Placement): boolean =>
      Object.entries(when).every(([key, list]) => list.includes(value(key)));

    this.more.hidden = !wanted('more');
    for (const one of this.placed) {
      const { name, area, control } = one;
      control.element.hidden = !applies(one) || !wanted(area === 'more' ? 'more' : name);
      if (area !== 'more') continue;
      // A field that is asked for by name comes out of its drawer, unless a slider stands for it.
      const hasSlider = this.placed.some((other) => other !== one && other.name === name && applies(other));
      const home = this.areas[typed.includes(name) && !hasSlider ? 'main' : 'more'];
      if (control.element.parentElement !== home) home.append(control.element);
      if (home !== this.areas.more) control.element.hidden = false;
    }
  }
}
