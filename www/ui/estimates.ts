// The table of each observable's mean, standard deviation and Monte Carlo error, by method.

import type { EstimateCell, EstimateRow, Estimates } from '../engine/types';
import { make, setText } from './dom';

const COLUMNS = ['mean', 'sd', 'MC error'];
/** Outside this range of sizes, a number is written with an exponent. */
const MIN_PLAIN = 1e-4;
const MAX_PLAIN = 1e7;
const MAX_DIGITS = 15;
const SD_DIGITS = 3;
const ERROR_DIGITS = 2;

function withDigits(value: number | null, digits: number): string {
  if (value === null) return '–';
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= MIN_PLAIN && size < MAX_PLAIN);
  const text = isPlain ? value.toPrecision(digits) : value.toExponential(digits - 1);
  // `toPrecision` turns to an exponent for a large number with few digits.
  return (isPlain && text.includes('e') ? String(Number(text)) : text).replace('-', '−');
}

/** `value` down to the last decimal place that is shown of `sd`. */
function beside(value: number | null, sd: number | null): string {
  if (!value || !sd) return withDigits(value, SD_DIGITS);
  const moreDigits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(sd));
  return withDigits(value, Math.min(Math.max(SD_DIGITS + moreDigits, 1), MAX_DIGITS));
}

function cells({ mean, sd, error, warning }: EstimateCell): HTMLElement[] {
  const texts = [beside(mean, sd), withDigits(sd, SD_DIGITS), warning ?? withDigits(error, ERROR_DIGITS)];
  return texts.map((text, index) => make('td', { class: `${index ? '' : 'mean'} ${warning ? 'doubtful' : ''}` }, text));
}

function render({ methods, rows }: Estimates): HTMLElement {
  const hasExact = rows.some(({ exact }) => exact !== null);
  const tall = (text: string): HTMLElement => make('th', { scope: 'col', rowspan: '2' }, text);
  const wide = (text: string): HTMLElement => make('th', { scope: 'colgroup', colspan: String(COLUMNS.length) }, text);
  const row = (estimate: EstimateRow): HTMLElement => {
    const exact = hasExact ? [make('td', {}, beside(estimate.exact, estimate.cells[0]?.sd ?? null))] : [];
    return make(
      'tr',
      {},
      make('th', { scope: 'row' }, estimate.observable),
      ...exact,
      ...estimate.cells.flatMap(cells),
    );
  };
  const head = make(
    'thead',
    {},
    make('tr', {}, tall('observable'), ...(hasExact ? [tall('exact mean')] : []), ...methods.map(wide)),
    make('tr', {}, ...methods.flatMap(() => COLUMNS.map((name) => make('th', { scope: 'col' }, name)))),
  );
  return make('table', {}, head, make('tbody', {}, ...rows.map(row)));
}

export class EstimatesTable {
  private readonly title = make('div', { class: 'title' });
  private readonly body = make('div', { class: 'table', tabindex: '0', role: 'group', 'aria-label': 'Estimates' });
  readonly element = make(
    'div',
    { class: 'estimates', hidden: '' },
    this.title,
    this.body,
    make(
      'p',
      {},
      'The sd is the spread of the quantity itself, which no run makes smaller. The MC (Monte Carlo) error is the noise in its mean, which a longer run does. Neither includes the bias of the step.',
    ),
  );
  private shownJson = '';

  show(estimates: Estimates | null): void {
    const json = JSON.stringify(estimates);
    if (json === this.shownJson) return;
    this.shownJson = json;
    this.element.hidden = !estimates;
    if (!estimates) return;
    setText(this.title, `Estimates at h = ${estimates.step}`);
    this.body.replaceChildren(render(estimates));
  }
}
