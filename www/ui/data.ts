// Bringing a table: by file, drop or paste. It is read here, and goes nowhere else.

import type { Controller } from '../controller';
import type { InputError, Pairs, RunInfo } from '../engine/types';
import type { Actions, Control } from './control';
import { button, filePicker, make } from './dom';
import { Field } from './field';
import { regressionForm } from './regression';

export const DATA_KEYS = ['data', 'loss', 'batch'];
/** Just past the limit, so that the refusal comes without reading all of a huge file. */
const MAX_TABLE_BYTES = 50_000_001;

export class DataPanel implements Control {
  readonly element: HTMLDetailsElement;
  private readonly form = make('div', { class: 'drawer', hidden: '' });
  private readonly fields: Field[];
  private readonly remove: HTMLElement;
  private values = new Map<string, string>();
  /** Whether the settings name a table that is not here. */
  private wanted = false;
  /** The table that was brought last. */
  private name: string | undefined;

  constructor(
    private readonly controller: Controller,
    private readonly actions: Actions,
  ) {
    const keys = controller.core.catalogue.keys.filter(({ name }) => name !== 'data' && DATA_KEYS.includes(name));
    // A loss that is typed by hand is meant for the table just brought.
    const edit = (key: string, value: string): void =>
      actions.editAll(
        key === 'loss' && this.name && !this.values.get('data')
          ? [
              ['data', this.name],
              [key, value],
            ]
          : [[key, value]],
      );
    this.fields = keys.map((key) => new Field(key, key.name, edit));
    const paste = make('textarea', {
      rows: '2',
      name: 'paste',
      'aria-label': 'Paste a table',
      placeholder: 'or paste or drop a table here',
    });
    paste.addEventListener('input', (event) => {
      if ((event as InputEvent).inputType?.startsWith('insertFrom')) paste.dispatchEvent(new Event('change'));
    });
    paste.addEventListener('change', () => {
      if (paste.value.trim() && this.take('pasted table', new TextEncoder().encode(paste.value))) paste.value = '';
    });
    this.remove = button('Use no table', () => actions.editAll([['preset', 'paper']]), { name: 'remove-table' });
    const choose = filePicker('Choose a CSV file', 'table', '.csv,.tsv,.txt,text/*', (file) => void this.open(file));
    const row = make(
      'div',
      { class: 'button-row' },
      ...choose,
      this.remove,
      make('span', { class: 'notes' }, 'It never leaves this browser.'),
    );
    const fields = make('div', { class: 'fields' }, ...this.fields.map(({ element }) => element));
    this.element = make(
      'details',
      { class: 'data' },
      make('summary', {}, 'Your own data'),
      make('div', { class: 'drawer' }, row, paste, this.form, fields),
    );
  }

  async open(file: File): Promise<void> {
    this.element.open = true;
    try {
      this.take(file.name, new Uint8Array(await file.slice(0, MAX_TABLE_BYTES).arrayBuffer()));
    } catch (error) {
      this.controller.refuse({ key: 'data', message: `${file.name} could not be read: ${error}` });
    }
  }

  private take(name: string, bytes: Uint8Array): boolean {
    // A table that a link asked for, or a new version of the one in use, goes straight into the run.
    const expected = this.wanted || this.values.get('data') === name;
    const table = this.actions.loadTable(name, bytes) ? this.controller.table : undefined;
    if (!table) return false;
    const write = (settings: () => string): void => {
      const pairs: Pairs | undefined = this.controller.guard(() => JSON.parse(settings()));
      if (pairs) this.actions.editAll([['preset', 'paper'], ['data', name], ...pairs]);
    };
    this.form.replaceChildren(...regressionForm(table, write));
    this.form.hidden = false;
    this.name = name;
    this.actions.editAll(expected ? [['data', name]] : []);
    return true;
  }

  showSettings(values: Map<string, string>): void {
    this.values = values;
    this.remove.hidden = !values.get('data');
    for (const field of this.fields) field.showSettings(values);
  }

  showRunInfo(info: RunInfo): void {
    this.wanted = false;
    for (const field of this.fields) field.showRunInfo(info);
  }

  showError(problem: InputError | undefined): boolean {
    this.wanted ||= problem?.key === 'data' && Boolean(this.values.get('data')) && !this.controller.table;
    // Whatever controls the host chose, a run that lacks its table needs this one.
    if (DATA_KEYS.includes(problem?.key ?? '')) [this.element.open, this.element.hidden] = [true, false];
    return this.fields.filter((field) => field.showError(problem)).length > 0;
  }
}
