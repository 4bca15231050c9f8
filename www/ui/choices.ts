// Controls that pick one of a few values.

import type { ResolvedSettings, Setting } from '../engine/types';
import { type Control, type Edit, isOn } from './control';
import { button, make } from './dom';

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

export function checkbox(key: Setting, label: string, edit: Edit): Control & { box: HTMLInputElement } {
  const box = make('input', { type: 'checkbox', name: key });
  box.addEventListener('change', () => edit(key, String(box.checked)));
  return {
    box,
    element: make('label', { class: 'menu' }, box, make('span', {}, label)),
    showSettings({ values }) {
      box.checked = isOn(values[key]);
    },
  };
}

/** A switch that has to do with predictions, which there are only in one dimension. */
export function predictionsCheckbox(key: Setting, label: string, edit: Edit): Control {
  const control = checkbox(key, label, edit);
  return {
    ...control,
    showRunInfo({ dimension }) {
      control.box.disabled = dimension > 1;
    },
  };
}
