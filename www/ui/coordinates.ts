// Picks which two of many coordinates are drawn.

import type { Control, Edit } from './control';
import { make } from './dom';

export function coordinates(edit: Edit): Control {
  const menus = ['across', 'and up'].map((label) => ({ label, select: make('select', { name: 'coordinates' }) }));
  let shown = [0, 1];
  for (const [axis, { select }] of menus.entries()) {
    select.addEventListener('change', () => {
      // Choosing the other axis's coordinate swaps the two.
      const chosen = shown.map((now, other) =>
        other === axis ? select.selectedIndex : now === select.selectedIndex ? (shown[axis] ?? 0) : now,
      );
      edit('coordinates', chosen.map((index) => index + 1).join(','));
    });
  }
  const labels = menus.map(({ label, select }) => make('label', { class: 'menu' }, make('span', {}, label), select));
  return {
    element: make('div', { class: 'button-row' }, ...labels),
    showRunInfo(info) {
      shown = info.shown;
      for (const [axis, { select }] of menus.entries()) {
        if (select.length !== info.dimension) {
          select.replaceChildren(
            ...Array.from({ length: info.dimension }, (_, index) => make('option', {}, `x${index + 1}`)),
          );
        }
        select.selectedIndex = shown[axis] ?? 0;
        select.disabled = info.dimension <= 2;
      }
    },
  };
}
