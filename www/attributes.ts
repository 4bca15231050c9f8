// An element's settings live in its attributes, and nowhere else. This reads and writes them, as
// pairs and as the query of a link.

import type { Core } from './engine/core';
import { inputError } from './engine/errors';
import type { Pairs, ResolvedSettings, Role, Setting } from './engine/types';
import { type SplitQuery, splitQuery } from './link-keys';

/** Beside the keys that decide the numbers. */
const SET_BY_PRESETS: Setting[] = ['coordinates', 'against', 'budget', 'speed', 'measure', 'horizon'];

/** A loss makes the default potential 0, and a mass the default starting velocity. */
const DEFAULT_DEPENDS_ON: Partial<Record<Setting, Setting>> = { potential: 'loss', v0: 'mass' };

/** Attributes that mean something to HTML or to a framework, however close they are to a key. */
const FOREIGN = /^(data-|aria-|on|[^a-z])|^(class|name|type|state|for|mode|model|size|ref|key)$/;

/** What HTML makes of the rest of `potential=x^2 + x`, which has no quotes. */
const STRAY_OPERATOR = /^([+-].*|[*^])$/;

export class Attributes {
  private readonly keys: Setting[];
  /** The query that was last read, as it was written. A run warns where that has two readings. */
  link = '';

  /** `saved` are the attributes in the file of the full page, which apply unless its address overrides them. */
  constructor(
    readonly element: HTMLElement,
    private readonly core: Core,
    private readonly saved: Pairs,
  ) {
    this.keys = core.catalogue.keys.map((key) => key.name);
  }

  get pairs(): Pairs {
    const keys = this.element.getAttributeNames().filter((name) => this.isKey(name));
    return keys.map((key) => [key, this.element.getAttribute(key) ?? '']);
  }

  replace(pairs: Pairs): void {
    for (const [key] of this.pairs) this.element.removeAttribute(key);
    for (const [key, value] of pairs) this.element.setAttribute(key, value);
  }

  /** Throws if an attribute is a misspelt key. Others may be the host's own, and are left alone. */
  checkNames(): void {
    const names = this.element.getAttributeNames();
    const stray = names.find((name) => STRAY_OPERATOR.test(name));
    if (stray) {
      throw inputError(
        `The element has an attribute called \`${stray}\`. A formula with spaces needs quotes round it.`,
      );
    }
    const unknown = names.filter((name) => !this.isKey(name) && !FOREIGN.test(name) && !(name in this.element));
    this.checkKeys(unknown.filter(this.core.wasm.isNearlyKey));
  }

  role(key: Setting): Role | undefined {
    return this.core.catalogue.keys.find(({ name }) => name === key)?.role;
  }

  /** The keys whose value may be `auto`. */
  get autoKeys(): Setting[] {
    return this.core.catalogue.keys.filter(({ takesAuto }) => takesAuto).map(({ name }) => name);
  }

  isSetByPresets(key: Setting): boolean {
    return this.role(key) === 'numbers' || SET_BY_PRESETS.includes(key);
  }

  resolve(pairs = this.pairs): ResolvedSettings {
    return this.core.wasm.resolve(pairs);
  }

  /** Every key, with the value that applies to it. */
  get resolvedPairs(): Pairs {
    const { values } = this.resolve();
    return this.keys.map((key) => [key, values[key]]);
  }

  /** What `key` would be under `base` alone, and under whichever of `pairs` its default depends on. */
  defaultOf(key: Setting, base: Pairs, pairs: Pairs): string {
    const deciding = pairs.filter(([name]) => name === DEFAULT_DEPENDS_ON[key]);
    return this.resolve([...base, ...deciding]).values[key];
  }

  get query(): string {
    return this.queryOf(this.pairs);
  }

  /** Takes every known key of `query`, and then throws if there is one that is not known. */
  set query(query: string) {
    const { pairs, unknown } = this.core.wasm.readQuery(query);
    this.link = query;
    this.replace(pairs);
    this.checkKeys(unknown);
  }

  queryOf(pairs: Pairs): string {
    return this.core.wasm.writeQuery(pairs);
  }

  splitQuery(query: string): SplitQuery {
    return splitQuery(query, this.keys, this.core.wasm.isNearlyKey);
  }

  /** Lays a link's settings over the saved ones, and then throws if it has a key that is not known. */
  overrideSaved(query: string): void {
    const { pairs, unknown } = this.core.wasm.readQuery(query);
    this.link = query;
    const hasPreset = pairs.some(([key]) => key === 'preset');
    const kept = this.saved.filter(([key]) => !(hasPreset && this.isSetByPresets(key)));
    this.replace([...kept, ...pairs]);
    this.checkKeys(unknown);
  }

  /** The settings for a link to this page. A saved one that is back at its default has to be spelled out. */
  get linkPairs(): Pairs {
    const wasSaved = (key: Setting): boolean => this.saved.some(([name]) => name === key);
    const backAtDefault = this.resolvedPairs.filter(([key]) => wasSaved(key) && !this.element.hasAttribute(key));
    return [...this.pairs, ...backAtDefault];
  }

  /** Takes a saved result's settings, without those that would apply anyway. The host's layout stays. */
  replaceFromResult(resultJson: string): void {
    const { wasm } = this.core;
    const { pairs } = wasm.readQuery(wasm.savedQuery(resultJson));
    const view = pairs.filter(([key]) => key === 'view');
    const differing = pairs.filter(([key, value]) => key !== 'view' && value !== this.defaultOf(key, view, pairs));
    // A predicted result brings its own horizon.
    const layout = this.pairs.filter(([key]) => this.role(key) === 'display' && key !== 'horizon');
    this.replace([...layout, ...view, ...differing]);
  }

  private isKey(name: string): name is Setting {
    return this.keys.some((key) => key === name);
  }

  private checkKeys(names: string[]): void {
    for (const name of names) this.core.wasm.checkKey(name);
  }
}
