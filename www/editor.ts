// Changes made at the controls. A change of view or of preset also changes other settings.

import type { Attributes } from './attributes';
import type { Pairs, Setting } from './engine/types';

/** Each view keeps its own values of these: one step size to watch, for example, but six to sweep. */
const PER_VIEW: Setting[] = ['step', 'methods', 'time'];

export class Editor {
  /** The values of `PER_VIEW` keys that were left behind in other views, by the text of `view`. */
  private readonly perView = new Map<string, Pairs>();

  constructor(private readonly attributes: Attributes) {}

  /** A value that would apply anyway is left out, so that links stay short. */
  edit(key: Setting, value: string): void {
    const { attributes } = this;
    let others = attributes.pairs.filter(([name]) => name !== key);
    if (key === 'view') others = this.switchView(others, value);
    if (key === 'preset') {
      others = others.filter(([name]) => !attributes.isSetByPresets(name));
      this.perView.clear();
    }
    const isDefault = attributes.resolve(others).values[key] === value;
    attributes.replace(isDefault ? others : [...others, [key, value]]);
  }

  private switchView(pairs: Pairs, viewText: string): Pairs {
    const common = pairs.filter(([key]) => !PER_VIEW.includes(key));
    const ofOldView = pairs.filter(([key]) => PER_VIEW.includes(key));
    this.perView.set(this.attributes.resolve().values.view, ofOldView);

    const { view } = this.attributes.resolve([['view', viewText]]);
    const hasTable = pairs.some(([key]) => key === 'data');
    const carriesOver = (key: Setting): boolean => {
      if (key === 'methods') return true;
      // In the order view, the time is that at which paths are compared.
      if (key === 'time' && view === 'order') return false;
      // The default steps and times are nothing like those that a user's own table needs.
      return hasTable;
    };
    const ofNewView = this.perView.get(viewText) ?? ofOldView.filter(([key]) => carriesOver(key));
    return [...common, ...ofNewView];
  }
}
