// Picks which two of many coordinates are drawn.

import type { Control, Edit } from './control';
import { labelled, make } from './dom';

function showCoordinate(select: HTMLSelectElement, coordinate: number, names: string[]): void {
  const isCurrent =
    select.length === names.length && names.every((name, index) => select.options[index]?.text === name);
  if (!isCurrent) select.replaceChildren(...names.map((name) => make('option', {}, name)));
  select.selectedIndex = coordinate;
  select.disabled = names.length <= 2;
}

export function coordinates(edit: Edit): Control {
  const horizontalMenu = make('select', { name: 'coordinates' });
  const verticalMenu = make('select', { name: 'coordinates' });
  // These count from 0, and the setting from 1.
  let horizontal = 0;
  let vertical = 1;
  const choose = (first: number, second: number): void => edit('coordinates', `${first + 1},${second + 1}`);
  // Choosing the other axis's coordinate swaps the two.
  horizontalMenu.addEventListener('change', () => {
    const chosen = horizontalMenu.selectedIndex;
    choose(chosen, chosen === vertical ? horizontal : vertical);
  });
  verticalMenu.addEventListener('change', () => {
    const chosen = verticalMenu.selectedIndex;
    choose(chosen === horizontal ? vertical : horizontal, chosen);
  });
  return {
    element: make('div', { class: 'button-row' }, labelled('across', horizontalMenu), labelled('and up', verticalMenu)),
    showRunInfo({ shown, coordinates: names }) {
      [horizontal, vertical] = shown;
      showCoordinate(horizontalMenu, horizontal, names);
      showCoordinate(verticalMenu, vertical, names);
    },
  };
}
