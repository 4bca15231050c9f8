// Which of the paper's assumptions the problem meets, and what its theorems then promise.

import type { Verdict as Data } from '../engine/types';
import { make } from './dom';

function table(header: string[], rows: string[][]): HTMLElement {
  const head = make('tr', {}, ...header.map((text) => make('th', { scope: 'col' }, text)));
  const body = rows.map((row) => make('tr', {}, ...row.map((text) => make('td', {}, text))));
  return make('table', {}, make('thead', {}, head), make('tbody', {}, ...body));
}

export class Verdict {
  readonly element = make('div', { class: 'verdict', hidden: '' });
  private shown = '';

  show(data: Data | null): void {
    const text = JSON.stringify(data);
    if (text === this.shown) return;
    this.shown = text;
    this.element.hidden = !data;
    if (!data) return;
    const assumptions = data.assumptions.map(({ name, holds, detail }) => [
      name,
      holds ? '✓ met' : '✗ not met',
      detail,
    ]);
    const rates = data.rates.map(({ method, theorem, applies, promised, found }) => [
      method,
      applies ? theorem : `none (nearest: ${theorem})`,
      applies ? String(promised) : `(${promised})`,
      found?.toFixed(1) ?? '–',
    ]);
    const part = (title: string, content: HTMLElement, note: string): HTMLElement =>
      make('div', {}, make('div', { class: 'title' }, title), content, make('p', {}, note));
    this.element.replaceChildren(
      part('Assumptions', table(['name', 'here', 'why'], assumptions), 'Checked on a grid of points, not proved.'),
      part(
        'Power of h in the error',
        table(['method', 'theorem', 'promised', 'found'], rates),
        'The theorems also ask for enough friction. The power found is that of the predicted bias² at small steps.',
      ),
    );
  }
}
