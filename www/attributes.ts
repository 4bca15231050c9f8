// An element's settings live in its attributes, and nowhere else.

import type { Core } from './engine/core';
import type { InputError, Pairs } from './engine/types';
import { type SplitQuery, splitQuery } from './link-keys';

/** What a view shows is its own business: one step size to watch, but six to sweep. */
const PER_VIEW = ['step', 'methods', 'time'];
/** Beside the keys that decide the numbers. */
const SET_BY_PRESETS = ['coordinates', 'against', 'speed'];

/** Attributes that mean something to HTML or to a framework, however close they are to a key. */
const FOREIGN = /^(data-|aria-|on|[^a-z])|^(class|name|type|state|for|mode|model|size|ref|key)$/;

/** What HTML makes of the rest of `potential=x^2 + x`, which has no quotes. */
const STRAY_OPERATOR = /^([+-].*|[*^])$/;

export class Attributes {
  private readonly names: string[];
  /** The values of `PER_VIEW` keys that were left behind in other views. */
  private readonly stashed = new Map<string, Pairs>();
  /** The query that was last taken, as it was written. A run warns where that has two readings. */
  link = '';

  /** `saved` are the attributes in the file of the full page, which apply wherever its address is silent. */
  constructor(
    readonly element: HTMLElement,
    private readonly core: Core,
    private readonly saved: Pairs,
  ) {
    this.names = core.catalogue.keys.map((key) => key.name);
  }

  get pairs(): Pairs {
    return this.element
      .getAttributeNames()
      .filter((name) => this.names.includes(name))
      .map((name) => [name, this.element.getAttribute(name) ?? '']);
  }

  /** Throws if an attribute is a slip for a key. Others may be the host's own, and are left alone. */
  checkNames(): void {
    const stray = this.element.getAttributeNames().find((name) => STRAY_OPERATOR.test(name));
    if (stray) {
      const refusal: InputError = {
        key: null,
        message: `The element has an attribute called \`${stray}\`. A formula with spaces needs quotes round it.`,
      };
      throw refusal;
    }
    const unknown = (name: string): boolean =>
      !this.names.includes(name) && !FOREIGN.test(name) && !(name in this.element);
    const slips = this.element.getAttributeNames().filter(unknown).filter(this.core.wasm.isNearlyKey);
    this.resolved(slips.map((name) => [name, '']));
  }

  role(key: string): string {
    return this.core.catalogue.keys.find(({ name }) => name === key)?.role ?? '';
  }

  /** The value that applies to each key. */
  resolved(pairs = this.pairs): Map<string, string> {
    return new Map(JSON.parse(this.core.wasm.resolve(JSON.stringify(pairs))) as Pairs);
  }

  /** What `key` would be under `base` alone. The potential's default also depends on the loss in `pairs`. */
  defaultOf(key: string, base: Pairs, pairs: Pairs): string | undefined {
    const loss = key === 'potential' ? pairs.filter(([name]) => name === 'loss') : [];
    return this.resolved([...base, ...loss]).get(key);
  }

  get query(): string {
    return this.queryOf(this.pairs);
  }

  /** Takes every known key of `query`, and then throws if there is one that is not known. */
  set query(query: string) {
    const pairs: Pairs = JSON.parse(this.core.wasm.readQuery(query));
    this.link = query;
    this.replace(pairs.filter(([key]) => this.names.includes(key)));
    this.resolved(pairs);
  }

  split(query: string): SplitQuery {
    return splitQuery(query, this.names, this.core.wasm.isNearlyKey);
  }

  /** Lays a link's settings over the saved ones, and then throws if it has a key that is not known. */
  follow(query: string): void {
    const linked: Pairs = JSON.parse(this.core.wasm.readQuery(query));
    this.link = query;
    const hasPreset = linked.some(([key]) => key === 'preset');
    const kept = this.saved.filter(([key]) => !(hasPreset && this.isSetByPresets(key)));
    this.replace([...kept, ...linked].filter(([key]) => this.names.includes(key)));
    this.resolved(linked);
  }

  /** The settings for a link to this page. A saved one that is back at its default has to be spelled out. */
  get linkPairs(): Pairs {
    const isUndone = (key: string): boolean =>
      !this.element.hasAttribute(key) && this.saved.some(([name]) => name === key);
    return [...this.pairs, ...[...this.resolved()].filter(([key]) => isUndone(key))];
  }

  queryOf(pairs: Pairs): string {
    return this.core.wasm.writeQuery(JSON.stringify(pairs));
  }

  /** Takes a saved run's settings, without those that would apply anyway. The host's layout stays. */
  adopt(query: string): void {
    const saved: Pairs = JSON.parse(this.core.wasm.readQuery(query));
    const view = saved.filter(([key]) => key === 'view');
    const isDefault = ([key, value]: Pairs[number]): boolean => value === this.defaultOf(key, view, saved);
    const kept = this.pairs.filter(([key]) => this.role(key) === 'display' && key !== 'horizon');
    this.replace([...kept, ...view, ...saved.filter((pair) => pair[0] !== 'view' && !isDefault(pair))]);
  }

  replace(pairs: Pairs): void {
    for (const [key] of this.pairs) this.element.removeAttribute(key);
    for (const [key, value] of pairs) this.element.setAttribute(key, value);
  }

  /** A change made at the controls. A value that would apply anyway is left out, so links stay short. */
  edit(key: string, value: string): void {
    let others = this.pairs.filter(([name]) => name !== key);
    if (key === 'view') others = this.switchView(others, value);
    if (key === 'preset') {
      others = others.filter(([name]) => !this.isSetByPresets(name));
      this.stashed.clear();
    }
    this.replace(this.resolved(others).get(key) === value ? others : [...others, [key, value]]);
  }

  private isSetByPresets(key: string): boolean {
    return this.role(key) === 'numbers' || SET_BY_PRESETS.includes(key);
  }

  private switchView(pairs: Pairs, view: string): Pairs {
    const leaving = pairs.filter(([key]) => PER_VIEW.includes(key));
    this.stashed.set(this.resolved().get('view') ?? '', leaving);
    // The default steps and times are nothing like those that a user's own table needs.
    const ownTable = pairs.some(([key]) => key === 'data');
    const follows = (key: string): boolean => key === 'methods' || (ownTable && (key === 'step' || view !== 'order'));
    const arriving = this.stashed.get(view) ?? leaving.filter(([key]) => follows(key));
    return [...pairs.filter((pair) => !leaving.includes(pair)), ...arriving];
  }
}
