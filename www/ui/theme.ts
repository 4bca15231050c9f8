// Picks light or dark, reads the element's CSS colours for the canvas, and notices when they change.

import { backdrop, blend, type Colour, isDark, parseColour, type Rgb } from './colour';
import { make } from './dom';

const SERIES = Array.from({ length: 8 }, (_, index) => `series-${index + 1}`);
/** No event tells of a change behind translucent paper, so it is looked at this often. */
const BACKDROP_INTERVAL_MS = 500;

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const coloursAreForced = matchMedia('(forced-colors: active)');

/**
 * A swatch's text colour has a transition, whose end is the only event that CSS offers.
 * Its background has none, and so can be read at once.
 */
function swatch(property: string): HTMLElement {
  const element = make('i');
  element.style.color = `var(${property})`;
  element.style.backgroundColor = `var(${property})`;
  return element;
}

const colourOf = (swatch: Element): Colour => parseColour(getComputedStyle(swatch).backgroundColor);

export class Theme {
  /** The colours as the JSON that the Rust side reads. */
  json = '';
  /** The same on opaque paper, for a file that will be seen without the host's page behind it. */
  exportJson = '';
  private readonly hostPaper = swatch('--langevin-paper');
  private readonly paper = swatch('--paper');
  private readonly inks = ['ink', 'muted', 'grid', ...SERIES].map((name) => swatch(`--${name}`));
  readonly element = make(
    'div',
    { class: 'swatches', 'aria-hidden': 'true' },
    this.hostPaper,
    this.paper,
    ...this.inks,
  );
  private lab: HTMLElement | undefined;
  private choice = 'auto';
  private printing = false;
  private timer: number | undefined;

  constructor(private readonly changed: () => void) {
    // This swatch decides between light and dark, so a `light-dark()` in it must not depend on the outcome.
    this.hostPaper.style.colorScheme = 'light dark';
    this.element.addEventListener('transitionend', this.refresh);
  }

  connect(lab: HTMLElement): void {
    this.lab = lab;
    for (const media of [systemIsDark, coloursAreForced]) media.addEventListener('change', this.refresh);
    this.refresh();
  }

  disconnect(): void {
    this.lab = undefined;
    for (const media of [systemIsDark, coloursAreForced]) media.removeEventListener('change', this.refresh);
    clearTimeout(this.timer);
  }

  /** `light`, `dark`, or anything else to suit the host's paper or the reader's system. */
  choose(choice: string): void {
    this.choice = choice;
    this.refresh();
  }

  /** A printed page is light, whatever the reader's system. */
  setPrinting(printing: boolean): void {
    this.printing = printing;
    this.refresh();
  }

  /** Reads the colours again. Call it when the element comes into view, since a hidden one has no transitions. */
  readonly refresh = (): void => {
    const { lab } = this;
    if (!lab?.isConnected) return;
    const behind = backdrop((lab.getRootNode() as ShadowRoot).host);
    lab.classList.toggle('dark', this.wantsDark(lab, behind));

    const paperColour = colourOf(this.paper);
    const transparent = paperColour.alpha < 1;
    const paper = blend(behind, paperColour);
    lab.style.setProperty('--opaque-paper', `rgb(${paper})`);
    clearTimeout(this.timer);
    if (transparent) this.timer = setTimeout(this.refresh, BACKDROP_INTERVAL_MS);

    const [ink, muted, grid, ...series] = this.inks.map((one) => blend(paper, colourOf(one)));
    const theme = { paper, ink, muted, grid, series, font: getComputedStyle(lab).fontFamily };
    const json = JSON.stringify({ ...theme, transparent });
    if (json === this.json) return;
    this.json = json;
    this.exportJson = JSON.stringify(theme);
    this.changed();
  };

  private wantsDark(lab: Element, behind: Rgb): boolean {
    if (!coloursAreForced.matches && ['light', 'dark'].includes(this.choice)) return this.choice === 'dark';
    const paperIsGiven = getComputedStyle(lab).getPropertyValue('--langevin-paper') !== '';
    if (paperIsGiven) return isDark(blend(behind, colourOf(this.hostPaper)));
    return systemIsDark.matches && !this.printing;
  }
}
