// Which of the paper's assumptions the problem meets, and the rates that its theorems then give.

import type { Assumption, Rate, TheoremCheck } from '../engine/types';
import type { Edit } from './control';
import { button, make } from './dom';
import { renderTable } from './table';

/** What each assumption asks. */
const DEMANDS: Record<string, string> = {
  A1: 'U″ and U‴ are at most some C₁',
  A2: 'far out, U″ stays above some positive number',
  'A2′': 'U″ does so everywhere: U is strongly convex',
  A3: 'the observable f has bounded derivatives',
  A4: 'the noisy gradient b is right on average, and behaves like U′',
  γ: 'the friction is at least some γ₀ ≥ C₁ + 1',
  h: 'the step is at most some h₀, which must at least be stable',
};

const SURPRISE =
  '“Not met” means that the proof does not cover this case, not that its rates fail: the paper’s own example misses A2, A2′ and the limit on γ, and still shows them. ';

function section(title: string, table: HTMLElement, ...note: (Node | string)[]): HTMLElement {
  return make('div', {}, make('div', { class: 'title' }, title), table, make('p', {}, ...note));
}

function assumptionsSection(assumptions: Assumption[], edit: Edit): HTMLElement {
  const rows = assumptions.map(({ name, holds, detail }) => [
    name,
    DEMANDS[name] ?? '',
    holds ? '✓ met' : '✗ not met',
    detail,
  ]);
  const table = renderTable(['name', 'asks that', 'here', 'why'], rows);
  table.className = 'assumptions';
  const caveat = 'All this is checked on a grid of points, and not proved. γ₀ may be larger, and h₀ smaller.';
  if (assumptions.every(({ holds }) => holds)) return section('Assumptions', table, caveat);
  const offer = button('Show an example that meets them all', () => edit('preset', 'convex'), { class: 'suggestion' });
  return section('Assumptions', table, SURPRISE, caveat, offer);
}

function ratesSection(rates: Rate[]): HTMLElement {
  const rows = rates.map(({ method, theorem, applies, promised, found }) => [
    method,
    applies ? theorem : `none (nearest: ${theorem})`,
    applies ? String(promised) : `(${promised})`,
    found?.toFixed(1) ?? '–',
  ]);
  return section(
    'Power of h in the error',
    renderTable(['method', 'theorem', 'promised', 'found'], rows),
    'A theorem promises that the error falls at least with this power. Where an assumption is not met, brackets hold what the nearest theorem would promise. The power found is that of the predicted bias² at small steps.',
  );
}

export class TheoremTables {
  readonly element = make('div', { class: 'theorems', hidden: '' });
  private shownJson = '';

  constructor(private readonly edit: Edit) {}

  show(check: TheoremCheck | null): void {
    const json = JSON.stringify(check);
    if (json === this.shownJson) return;
    this.shownJson = json;
    this.element.hidden = !check;
    if (check)
      this.element.replaceChildren(assumptionsSection(check.assumptions, this.edit), ratesSection(check.rates));
  }
}
