// Which of the paper's assumptions the problem meets, and the rates that its theorems then give.

import type { AssumptionCheck, Rate, TheoremCheck } from '../engine/types';
import { make } from './dom';
import { renderTable } from './table';

function section(title: string, table: HTMLElement, note: string): HTMLElement {
  return make('div', {}, make('div', { class: 'title' }, title), table, make('p', {}, note));
}

function assumptionsSection(assumptions: AssumptionCheck[]): HTMLElement {
  const rows = assumptions.map(({ name, holds, detail }) => [name, holds ? '✓ met' : '✗ not met', detail]);
  return section('Assumptions', renderTable(['name', 'here', 'why'], rows), 'Checked on a grid of points, not proved.');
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
    'The theorems also ask for enough friction. The power found is that of the predicted bias² at small steps.',
  );
}

export class TheoremTables {
  readonly element = make('div', { class: 'theorems', hidden: '' });
  private shownJson = '';

  show(check: TheoremCheck | null): void {
    const json = JSON.stringify(check);
    if (json === this.shownJson) return;
    this.shownJson = json;
    this.element.hidden = !check;
    if (check) this.element.replaceChildren(assumptionsSection(check.assumptions), ratesSection(check.rates));
  }
}
