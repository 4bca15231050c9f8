// An element's settings live in its attributes, and nowhere else.

import type { Core } from './engine/core';
import type { Pairs } from './engine/types';

/** What a view shows is its own business: one step size to watch, but six to sweep. */
const PER_VIEW = ['step', 'methods', 'time'];
/** Beside the keys that decide the numbers. */
const SET_BY_PRESETS = ['coordinates', 'against', 'speed'];

/** Attributes that mean something to HTML or to a framework, however close they are to a key. */
const FOREIGN = /^(data-|aria-|on|[^a-z])|^(class|name|type|state|for|mode|model|size|ref|key)$/;

export class Attributes {
  private readonly names: string[];
  /** The values of `PER_VIEW` keys that were left behind in other views. */
  private readonly stashed = new Map<string, Pairs>();

  constructor(
    readonly element: HTMLElement,
    private readonly core: Core,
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

  get query(): string {
    return this.queryOf(this.pairs);
  }

  /** Takes every known key of `query`, and then throws if there is one that is not known. */
  set query(query: string) {
    const pairs: Pairs = JSON.parse(this.core.wasm.readQuery(query));
    this.replace(pairs.filter(([key]) => this.names.includes(key)));
    this.resolved(pairs);
  }

  queryOf(pairs: Pairs): string {
    return this.core.wasm.writeQuery(JSON.stringify(pairs));
  }

  /** Takes a saved run's settings, without those that would apply anyway. The host's layout stays. */
  adopt(query: string): void {
    const saved: Pairs = JSON.parse(this.core.wasm.readQuery(query));
    const defaults = this.resolved(saved.filter(([key]) => key === 'view'));
    const kept = this.pairs.filter(([key]) => this.role(key) === 'display' && key !== 'horizon');
    this.replace([...kept, ...saved.filter(([key, value]) => key === 'view' || value !== defaults.get(key))]);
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
      others = others.filter(([name]) => this.role(name) !== 'numbers' && !SET_BY_PRESETS.includes(name));
      this.stashed.clear();
    }
    this.replace(this.resolved(others).get(key) === value ? others : [...others, [key, value]]);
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
