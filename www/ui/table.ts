// A table of numbers that is filled only while it is unfolded.

import { make } from './dom';

export type Cell = string | number | null;

/** More rows than this would stall the page. The CSV export has them all. */
const MAX_ROWS = 400;

function format(cell: Cell): string {
  if (typeof cell !== 'number') return cell ?? '';
  if (Number.isInteger(cell)) return String(cell);
  return Math.abs(cell) < 1e-3 ? cell.toExponential(3) : String(Number(cell.toPrecision(5)));
}

export class CollapsibleTable {
  readonly element: HTMLDetailsElement;
  private readonly body: HTMLElement;

  /** `lines` gives the header and then the rows. `above` is folded away with them. */
  constructor(
    summary: string,
    label: string,
    private readonly lines: () => Cell[][] | undefined,
    ...above: Node[]
  ) {
    this.body = make('div', { class: 'table', tabindex: '0', role: 'group', 'aria-label': label });
    this.element = make('details', { class: 'folded' }, make('summary', {}, summary), ...above, this.body);
    this.element.addEventListener('toggle', () => this.refresh());
  }

  refresh(): void {
    const [header, ...rows] = (this.element.open && this.lines()) || [];
    if (!header) {
      this.body.replaceChildren();
      return;
    }
    const head = make('tr', {}, ...header.map((cell) => make('th', { scope: 'col' }, format(cell))));
    const warningAt = header.indexOf('warning');
    const line = (row: Cell[]): HTMLElement =>
      make('tr', row[warningAt] ? { class: 'doubtful' } : {}, ...row.map((cell) => make('td', {}, format(cell))));
    const body = rows.slice(0, MAX_ROWS).map(line);
    const more = rows.length > MAX_ROWS ? [make('caption', {}, `The first ${MAX_ROWS} of ${rows.length} rows`)] : [];
    this.body.replaceChildren(make('table', {}, ...more, make('thead', {}, head), make('tbody', {}, ...body)));
  }
}
