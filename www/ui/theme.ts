// Picks light or dark, reads the element's CSS colours for the canvas, and notices when they change.

import { make } from './dom';

const SERIES = Array.from({ length: 8 }, (_, index) => `series-${index + 1}`);

function channels(colour: string): number[] {
  const plain = /^rgba?\((\d+), (\d+), (\d+)/.exec(colour);
  if (plain) return plain.slice(1).map(Number);
  // Other colour spaces are converted by painting with them.
  const context = make('canvas', { width: '1', height: '1' }).getContext('2d');
  if (!context) return [128, 128, 128];
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export class Theme {
  readonly element = make('div', { class: 'swatches', 'aria-hidden': 'true' });
  private cached: string | undefined;
  private lab: Element | undefined;
  private choice = 'auto';

  /** Each swatch has a transition on its colour, whose end is the only event that CSS offers. */
  constructor(private readonly changed: () => void) {
    for (const name of ['paper', 'ink', 'muted', 'grid', ...SERIES]) {
      const swatch = make('i');
      swatch.style.color = `var(--${name})`;
      this.element.append(swatch);
    }
    this.element.addEventListener('transitionend', () => this.forget());
  }

  connect(lab: Element): void {
    this.lab = lab;
    systemIsDark.addEventListener('change', this.apply);
    this.apply();
    this.forget();
  }

  disconnect(): void {
    systemIsDark.removeEventListener('change', this.apply);
  }

  /** `light`, `dark`, or anything else for the system's. */
  choose(choice: string): void {
    this.choice = choice;
    this.apply();
  }

  private readonly apply = (): void => {
    this.lab?.classList.toggle('dark', this.choice === 'dark' || (this.choice !== 'light' && systemIsDark.matches));
  };

  private forget(): void {
    this.cached = undefined;
    this.changed();
  }

  /** As the JSON that the Rust side reads. */
  get json(): string {
    if (this.cached === undefined) {
      const colours = [...this.element.children].map((swatch) => channels(getComputedStyle(swatch).color));
      const [paper, ink, muted, grid, ...series] = colours;
      this.cached = JSON.stringify({
        paper,
        ink,
        muted,
        grid,
        series,
        font: getComputedStyle(this.element).fontFamily,
      });
    }
    return this.cached;
  }
}
