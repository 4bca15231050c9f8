// Choosing a response and predictors among a table's columns, to have the formulas written.

import type { DataTable, Pairs, TableInfo } from '../engine/types';
import { button, labelled, make } from './dom';

/** A wide table may have hundreds of columns of text, and a few show what is wrong. */
const MAX_LISTED_COLUMNS = 5;

function summary({ name, rows, columns }: TableInfo): HTMLElement {
  const unusable = columns.filter(({ problem }) => problem).slice(0, MAX_LISTED_COLUMNS);
  const reasons = unusable.map(({ title, problem }) => `${title} ${problem}`);
  const note = reasons.length > 0 ? ` Not usable: ${reasons.join(' ')}` : '';
  const size = `: ${rows} rows and ${columns.length} columns.`;
  return make('p', {}, make('strong', {}, name), size, make('span', { class: 'notes' }, note));
}

/** `apply` gets a function that returns the model's settings, or throws why there are none. */
export function regressionForm(table: DataTable, apply: (modelSettings: () => Pairs) => void): Node[] {
  const info = table.info();
  const numbered = info.columns.map((column, index) => ({ ...column, index }));
  const usable = numbered.filter(({ problem, named }) => !problem && named);
  const responses = usable.filter(({ categorical }) => !categorical);

  const response = make('select', { name: 'response' }, ...responses.map(({ title }) => make('option', {}, title)));
  const model = make('select', { name: 'regression' }, make('option', {}, 'linear'), make('option', {}, 'logistic'));
  const predictors = usable.map(({ title, index }) => {
    const box = make('input', { type: 'checkbox', name: 'predictor', value: String(index) });
    return { box, index, label: make('label', { class: 'menu' }, box, title) };
  });

  const onResponseChange = (): void => {
    const column = responses[response.selectedIndex];
    model.value = column?.binary ? 'logistic' : 'linear';
    for (const { box, index } of predictors) box.disabled = index === column?.index;
  };
  response.addEventListener('change', onResponseChange);
  response.selectedIndex = responses.length - 1;
  onResponseChange();

  const submit = (): void => {
    const responseIndex = responses[response.selectedIndex]?.index ?? 0;
    const chosen = predictors.filter(({ box }) => box.checked && !box.disabled);
    const predictorIndices = Uint32Array.from(chosen, ({ index }) => index);
    apply(() => table.regression(responseIndex, predictorIndices, model.value === 'logistic'));
  };
  const submitButton = button('Write the formulas', submit, { name: 'write-formulas', class: 'primary' });
  const boxes = make('div', { class: 'button-row' }, ...predictors.map(({ label }) => label));
  return [
    summary(info),
    make('fieldset', {}, make('legend', {}, 'predictors'), boxes),
    make('div', { class: 'button-row' }, labelled('response', response), labelled('model', model), submitButton),
  ];
}
