// The box that explains a term, on hover, touch or focus.

import { make } from './dom';

/** In CSS pixels. */
const GAP_BELOW_TERM = 4;

export class Tip {
  readonly element = make('div', { class: 'tip', role: 'status', hidden: '' });

  /** Text that shows `meaning` when it is asked to. */
  term(text: string, meaning: string): HTMLElement {
    const term = make('span', { class: 'term', role: 'button', tabindex: '0', 'aria-description': meaning }, text);
    for (const type of ['mouseenter', 'focus', 'click']) term.addEventListener(type, () => this.show(term, meaning));
    for (const type of ['mouseleave', 'blur']) term.addEventListener(type, () => this.hide());
    term.addEventListener('keydown', (event) => {
      if (event.key === 'Escape') this.hide();
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      this.show(term, meaning);
    });
    return term;
  }

  hide(): void {
    this.element.hidden = true;
  }

  private show(term: HTMLElement, meaning: string): void {
    const { element } = this;
    const panel = element.parentElement;
    if (!panel) return;
    element.textContent = meaning;
    element.hidden = false;
    element.style.left = '0';
    const outer = panel.getBoundingClientRect();
    const inner = term.getBoundingClientRect();
    // A slide may be scaled, and a page zoomed.
    const scale = outer.width / panel.offsetWidth;
    const left = Math.min((inner.left - outer.left) / scale, panel.offsetWidth - element.offsetWidth);
    const below = (inner.bottom - outer.top) / scale + GAP_BELOW_TERM;
    const above = (inner.top - outer.top) / scale - GAP_BELOW_TERM - element.offsetHeight;
    const fitsBelow = below + element.offsetHeight <= panel.offsetHeight;
    element.style.left = `${Math.max(left, 0)}px`;
    element.style.top = `${fitsBelow ? below : above}px`;
  }
}
