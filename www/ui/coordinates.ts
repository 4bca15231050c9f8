// Picks which two of many coordinates are drawn.

import type { Control, Edit } from './control';
import { labelled, make } from './dom';

function showCoordinate(select: HTMLSelectElement, coordinate: number, dimension: number): void {
  if (select.length !== dimension) {
    const options = Array.from({ length: dimension }, (_, index) => make('option', {}, `x${index + 1}`));
    select.replaceChildren(...options);
  }
  select.selectedIndex = coordinate;
  select.disabled = dimension <= 2;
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
    showRunInfo({ shown, dimension }) {
      [horizontal, vertical] = shown;
      showCoordinate(horizontalMenu, horizontal, dimension);
      showCoordinate(verticalMenu, vertical, dimension);
    },
  };
}
