// A text field for one setting, with how its formula was read or what is wrong with it.

import type { InputError, Key, RunInfo } from '../engine/types';
import type { Control, Edit } from './control';
import { make } from './dom';
import { math } from './mathml';

/** A pause in typing this long applies the text. */
const TYPING_MS = 350;
/** A longer formula would swamp the page when typeset. */
const MAX_TYPESET_LENGTH = 600;

export function describe({ message, place }: InputError): (Node | string)[] {
  if (!place) return [message];
  return [`${message} `, make('code', {}, place.before, make('mark', {}, place.wrong || '\u00a0'), place.after)];
}

export class Field implements Control {
  readonly element: HTMLElement;
  private readonly input: HTMLInputElement;
  private readonly reading = make('div', { class: 'reading' });
  private readonly complaint = make('div', { class: 'complaint', role: 'alert' });
  private timer: number | undefined;
  private typeset = '';
  /** The setting as it is now, and as it was for the run whose reading is shown. */
  private value = '';
  private valueRead = '';

  constructor(
    private readonly key: Key,
    label: string,
    edit: Edit,
  ) {
    // Plain text even for numbers: a number field would follow the locale and refuse 2^-6.
    const asTyped = { spellcheck: 'false', autocomplete: 'off', autocapitalize: 'off', autocorrect: 'off' };
    this.input = make('input', { type: 'text', name: key.name, 'aria-describedby': `${key.name}-notes`, ...asTyped });
    const apply = (): void => {
      clearTimeout(this.timer);
      this.timer = undefined;
      edit(key.name, this.input.value.trim());
    };
    this.input.addEventListener('change', apply);
    this.input.addEventListener('input', () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(apply, TYPING_MS);
    });
    const help = make('small', {}, key.help);
    const notes = make('div', { id: `${key.name}-notes`, class: 'notes' }, this.reading, this.complaint, help);
    this.element = make(
      'div',
      { class: 'field', 'data-key': key.name },
      make('label', {}, make('span', {}, label), this.input),
      notes,
    );
  }

  showSettings(values: Map<string, string>): void {
    const value = values.get(this.key.name) ?? '';
    this.value = value;
    if (this.timer === undefined && this.input.value.trim() !== value) this.input.value = value;
  }

  showRunInfo({ readings }: RunInfo): void {
    const { mathml = '', text = '' } = readings.find(({ key }) => key === this.key.name) ?? {};
    this.valueRead = this.value;
    if (text === this.typeset) return;
    this.typeset = text;
    const shown = text.length > MAX_TYPESET_LENGTH ? make('code', {}, text) : math(mathml, text);
    this.reading.replaceChildren(...(text ? [make('span', {}, 'read as '), shown] : []));
    // A reading that scrolls must be reachable by keyboard.
    if (text.length > 40) this.reading.tabIndex = 0;
    else this.reading.removeAttribute('tabindex');
  }

  showError(problem: InputError | undefined): boolean {
    const own = problem?.key === this.key.name ? problem : undefined;
    const shown = own !== undefined && !this.element.closest('[hidden], details:not([open])');
    this.input.setAttribute('aria-invalid', String(own !== undefined));
    this.reading.hidden = own !== undefined || (problem !== undefined && this.value !== this.valueRead);
    this.complaint.replaceChildren(...(shown ? describe(own) : []));
    return shown;
  }
}
