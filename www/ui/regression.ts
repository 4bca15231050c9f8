// Choosing a response and predictors among a table's columns, to have the formulas written.

import type { DataTable } from '../engine/types';
import { button, make } from './dom';

interface Description {
  name: string;
  rows: number;
  columns: { title: string; problem: string | null; binary: boolean; named: boolean }[];
}

/** `write` gets a function that returns the settings as JSON, or throws why there are none. */
export function regressionForm(table: DataTable, write: (settings: () => string) => void): Node[] {
  const { name, rows, columns }: Description = JSON.parse(table.describe());
  const usable = columns
    .map((column, index) => ({ ...column, index }))
    .filter(({ problem, named }) => !problem && named);
  const unusable = columns.filter(({ problem }) => problem).map(({ title, problem }) => `${title} ${problem}`);

  const response = make('select', { name: 'response' }, ...usable.map(({ title }) => make('option', {}, title)));
  const kind = make('select', { name: 'regression' }, make('option', {}, 'linear'), make('option', {}, 'logistic'));
  const boxes = usable.map(({ title, index }) => {
    const box = make('input', { type: 'checkbox', name: 'predictor', value: String(index) });
    return { box, index, label: make('label', { class: 'menu' }, box, title) };
  });
  const chooseResponse = (): void => {
    kind.value = usable[response.selectedIndex]?.binary ? 'logistic' : 'linear';
    for (const [place, { box }] of boxes.entries()) box.disabled = place === response.selectedIndex;
  };
  response.addEventListener('change', chooseResponse);
  response.selectedIndex = usable.length - 1;
  chooseResponse();
  const submit = (): void => {
    const predictors = Uint32Array.from(
      boxes.filter(({ box }) => box.checked && !box.disabled).map(({ index }) => index),
    );
    write(() => table.regression(usable[response.selectedIndex]?.index ?? 0, predictors, kind.value === 'logistic'));
  };

  const labelled = (label: string, select: Node): Node =>
    make('label', { class: 'menu' }, make('span', {}, label), select);
  const leftOut = unusable.length > 0 ? ` Not usable: ${unusable.slice(0, 5).join(' ')}` : '';
  return [
    make(
      'p',
      {},
      make('strong', {}, name),
      `: ${rows} rows and ${columns.length} columns.`,
      make('span', { class: 'notes' }, leftOut),
    ),
    make(
      'fieldset',
      {},
      make('legend', {}, 'predictors'),
      make('div', { class: 'button-row' }, ...boxes.map(({ label }) => label)),
    ),
    make(
      'div',
      { class: 'button-row' },
      labelled('response', response),
      labelled('model', kind),
      button('Write the formulas', submit, { name: 'write-formulas', class: 'primary' }),
    ),
  ];
}
