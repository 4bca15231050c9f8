// The chosen methods as chips, and a menu of the others by family.

import type { Family, MethodInfo, ResolvedSettings, RunInfo } from '../engine/types';
import { seriesColour } from './colour';
import type { Control, Edit } from './control';
import { button, make } from './dom';
import type { Tip } from './tip';

export class MethodChips implements Control {
  readonly element: HTMLElement;
  private readonly chips = make('span', { class: 'chips' });
  private readonly menu = make('select', { name: 'add-method', 'aria-label': 'Add a method' });
  /** As the setting spells them. They need not be valid. */
  private names: string[] = [];
  private running: MethodInfo[] = [];
  private shownJson = '';

  constructor(
    private readonly families: Family[],
    private readonly edit: Edit,
    private readonly tip: Tip,
  ) {
    const groups = families.map(({ title, methods }) => {
      const options = methods.map(({ name, label, summary }) =>
        make('option', { value: name }, `${label}: ${summary}`),
      );
      return make('optgroup', { label: title }, ...options);
    });
    const others = make('option', { disabled: '' }, 'Any word in A, B, O and U can be typed under More settings.');
    this.menu.append(make('option', { value: '' }, '+ method'), ...groups, others);
    this.menu.addEventListener('change', () => {
      const added = this.menu.value;
      this.menu.value = '';
      if (added) edit('methods', [...this.names, added].join());
    });
    this.element = make('div', { class: 'methods', role: 'group', 'aria-label': 'Methods' }, this.chips, this.menu);
  }

  showSettings({ values }: ResolvedSettings): void {
    const typed = values.methods.toLowerCase().split(',');
    this.names = typed.map((name) => name.trim()).filter(Boolean);
    const listed = this.families.flatMap(({ methods }) => methods);
    for (const option of this.menu.querySelectorAll<HTMLOptionElement>('optgroup option')) {
      const lacksTable =
        values.data === '' && listed.some(({ name, needsTable }) => needsTable && name === option.value);
      option.disabled = lacksTable || this.names.includes(option.value);
    }
    this.render();
  }

  showRunInfo({ methods }: RunInfo): void {
    this.running = methods;
    this.render();
  }

  private render(): void {
    const infos = this.names.map((name) => this.running.find((method) => method.name === name));
    const json = JSON.stringify([this.names, infos.map((info) => info?.colour)]);
    if (json === this.shownJson) return;
    this.shownJson = json;
    this.tip.hide();
    this.chips.replaceChildren(...this.names.map((name, index) => this.chip(name, infos[index])));
  }

  private chip(name: string, info: MethodInfo | undefined): HTMLElement {
    const label = info?.fullLabel ?? name;
    const chip = make('span', { class: 'chip' }, info ? this.tip.term(label, info.summary) : label);
    if (info) chip.style.setProperty('--colour', seriesColour(info.colour));
    const remove = (): void => {
      this.edit('methods', this.names.filter((other) => other !== name).join());
      this.menu.focus({ preventScroll: true });
    };
    if (this.names.length > 1) chip.append(button('×', remove, { 'aria-label': `Remove ${label}` }));
    return chip;
  }
}
