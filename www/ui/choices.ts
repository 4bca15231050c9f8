// Controls that pick one of a few values.

import type { Control, Edit } from './control';
import { button, make } from './dom';

export type Options = [value: string, label: string][];

/** A row of buttons, of which one is pressed. */
export function switcher(key: string, label: string, options: Options, edit: Edit, look = 'segments'): Control {
  const buttons = options.map(([value, text]) => button(text, () => edit(key, value), { value }));
  return {
    element: make('div', { class: look, role: 'group', 'aria-label': label, 'data-key': key }, ...buttons),
    showSettings(values) {
      // There are batches to plot against only with a table.
      for (const one of buttons)
        one.hidden = one.value === 'batch' && !values.get('data') && values.get(key) !== 'batch';
      for (const one of buttons) one.setAttribute('aria-pressed', String(one.value === values.get(key)?.toLowerCase()));
    },
  };
}

export function toggle(key: string, label: string, edit: Edit): Control {
  const box = make('input', { type: 'checkbox', name: key });
  box.addEventListener('change', () => edit(key, String(box.checked)));
  return {
    element: make('label', { class: 'menu' }, box, make('span', {}, label)),
    showSettings(values) {
      box.checked = values.get(key)?.toLowerCase() !== 'false';
    },
    showRunInfo({ dimension }) {
      box.disabled = dimension > 1;
    },
  };
}

export function menu(key: string, label: string, options: Options, edit: Edit): Control {
  const select = make('select', { name: key }, ...options.map(([value, text]) => make('option', { value }, text)));
  select.addEventListener('change', () => edit(key, select.value));
  return {
    element: make('label', { class: 'menu' }, make('span', {}, label), select),
    showSettings(values) {
      select.value = values.get(key)?.toLowerCase() ?? '';
    },
  };
}
