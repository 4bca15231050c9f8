// Controls that pick one of a few values.

import type { ResolvedSettings, Setting } from '../engine/types';
import { type Control, type Edit, isOn } from './control';
import { button, labelled, make } from './dom';

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
  /** Whether a button group offers it. It always shows the one that is chosen. */
  isOffered?(settings: ResolvedSettings): boolean;
}

/** A row of buttons, of which one is pressed. */
export function buttonGroup(
  key: Setting,
  label: string,
  choices: Choice[],
  edit: Edit,
  style: 'segments' | 'tabs',
): Control {
  const options = choices.map((choice) => ({
    ...choice,
    element: button(choice.label, () => edit(key, choice.value), { value: choice.value }),
  }));
  const buttons = options.map(({ element }) => element);
  return {
    element: make('div', { class: style, role: 'group', 'aria-label': label, 'data-key': key }, ...buttons),
    showSettings(settings) {
      for (const { value, isOffered, element } of options) {
        const isChosen = value === settings.values[key].toLowerCase();
        element.hidden = !isChosen && isOffered?.(settings) === false;
        element.setAttribute('aria-pressed', String(isChosen));
      }
    },
  };
}

/** A switch that has to do with predictions. */
export function predictionsCheckbox(key: Setting, label: string, edit: Edit): Control {
  const box = make('input', { type: 'checkbox', name: key });
  box.addEventListener('change', () => edit(key, String(box.checked)));
  return {
    element: make('label', { class: 'menu' }, box, make('span', {}, label)),
    showSettings({ values }) {
      box.checked = isOn(values[key]);
    },
    showRunInfo({ dimension }) {
      // There are predictions only in one dimension.
      box.disabled = dimension > 1;
    },
  };
}

export function menu(key: Setting, label: string, choices: Choice[], edit: Edit): Control {
  const options = choices.map((choice) => make('option', { value: choice.value }, choice.label));
  const select = make('select', { name: key }, ...options);
  select.addEventListener('change', () => edit(key, select.value));
  return {
    element: labelled(label, select),
    showSettings({ values }) {
      select.value = values[key].toLowerCase();
    },
  };
}
