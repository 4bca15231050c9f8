// A table of numbers that is filled only while it is expanded.

import type { TableRows } from '../engine/types';
import { make } from './dom';
import { roundToDigits } from './numbers';

type Row = TableRows[number];

/** More rows than this would stall the page. The CSV export has them all. */
const MAX_ROWS = 400;
/** Below this, leading zeros would take more room than an exponent. */
const MIN_PLAIN = 1e-3;

function format(cell: Row[number]): string {
  if (typeof cell !== 'number') return cell ?? '';
  if (Number.isInteger(cell)) return String(cell);
  return Math.abs(cell) < MIN_PLAIN ? cell.toExponential(3) : String(roundToDigits(cell, 5));
}

export function renderTable(header: Row, rows: Row[]): HTMLTableElement {
  const head = make('tr', {}, ...header.map((cell) => make('th', { scope: 'col' }, format(cell))));
  const body = make('tbody');
  const warningColumn = header.indexOf('warning');
  for (const row of rows.slice(0, MAX_ROWS)) {
    const cells = row.map((cell) => make('td', {}, format(cell)));
    body.append(make('tr', row[warningColumn] ? { class: 'doubtful' } : {}, ...cells));
  }
  const table = make('table', {}, make('thead', {}, head), body);
  if (rows.length > MAX_ROWS) table.prepend(make('caption', {}, `The first ${MAX_ROWS} of ${rows.length} rows`));
  return table;
}

export class CollapsibleTable {
  readonly element: HTMLDetailsElement;
  private readonly body: HTMLElement;

  /** `above` collapses with the table. */
  constructor(
    summary: string,
    label: string,
    private readonly getRows: () => TableRows | undefined,
    ...above: Node[]
  ) {
    this.body = make('div', { class: 'table', tabindex: '0', role: 'group', 'aria-label': label });
    this.element = make('details', { class: 'folded' }, make('summary', {}, summary), ...above, this.body);
    this.element.addEventListener('toggle', () => this.refresh());
  }

  refresh(): void {
    const table = this.element.open ? this.getRows() : undefined;
    const [header, ...rows] = table ?? [];
    if (header) this.body.replaceChildren(renderTable(header, rows));
    else this.body.replaceChildren();
  }
}
