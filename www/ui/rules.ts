// Each method's update rule under the step view's figure, with the line that is being shown lit.

import type { MethodInfo, RuleLine, RunInfo, ShownRule } from '../engine/types';
import { make } from './dom';
import { formula, prose } from './prose';

function renderLine({ letter, name, text, isOff, isRepeated }: RuleLine): HTMLElement {
  const label = make('span', { class: 'move' }, make('b', {}, letter), name);
  const line = make('li', {}, label, formula(text));
  line.classList.toggle('off', isOff);
  line.classList.toggle('repeated', isRepeated);
  return line;
}

function renderRule({ lines, remark }: ShownRule, method: MethodInfo | undefined): HTMLElement {
  const label = `One step of ${method?.fullLabel}`;
  const list = make('ol', { tabindex: '0', 'aria-label': label }, ...lines.map(renderLine));
  const rule = make('div', { class: 'rule' }, make('b', {}, label), list, make('p', {}, remark));
  rule.style.setProperty('--colour', `var(--series-${(method?.colour ?? 0) + 1})`);
  return rule;
}

export class RuleTables {
  readonly element = make('div', { class: 'rules' });
  private lists: HTMLElement[] = [];
  private shownJson = '';

  show({ rules: { rules, symbols }, methods }: RunInfo): void {
    const json = JSON.stringify([rules, methods.map(({ fullLabel, colour }) => [fullLabel, colour])]);
    if (json === this.shownJson) return;
    this.shownJson = json;
    const tables = rules.map((rule, index) => renderRule(rule, methods[index]));
    const legend = make('p', { class: 'symbols' }, ...prose(symbols.join(' ')));
    this.element.replaceChildren(...tables, legend);
    this.element.dataset.count = String(rules.length);
    this.lists = [...this.element.querySelectorAll('ol')];
  }

  /** `activeLines` has a line's number for each method, or −1. */
  light(activeLines: Int32Array): void {
    for (const [method, list] of this.lists.entries()) {
      const active = list.children[activeLines[method] ?? -1];
      const lit = list.querySelector('[aria-current]');
      if (active === lit) continue;
      lit?.removeAttribute('aria-current');
      if (!(active instanceof HTMLElement)) continue;
      active.setAttribute('aria-current', 'step');
      // A long rule scrolls in its own box, and the page stays where it is.
      list.scrollTop = active.offsetTop - list.clientHeight / 2;
    }
  }
}
