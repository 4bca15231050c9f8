// Where an element is on the screen, in the units of pointer events.

import { ancestors } from './dom';

let measuredWithoutZoom: boolean | undefined;

/** Safari, and Chrome before 128, leave CSS `zoom` out of `getBoundingClientRect`. */
function isMeasuredWithoutZoom(): boolean {
  const probe = document.documentElement.appendChild(document.createElement('div'));
  const widthAt = (zoom: number): number => {
    probe.style.cssText = `all: initial; position: fixed; width: 100px; zoom: ${zoom}`;
    return probe.getBoundingClientRect().width;
  };
  const unchanged = Math.round(widthAt(2) / widthAt(1)) === 1;
  probe.remove();
  return unchanged;
}

/** The factor that the browser's own measurements of `element` lack. */
function missingZoom(element: Element): number {
  let zoom = 1;
  for (const ancestor of ancestors(element)) zoom *= Number(getComputedStyle(ancestor).zoom) || 1;
  if (zoom === 1) return 1;
  measuredWithoutZoom ??= isMeasuredWithoutZoom();
  return measuredWithoutZoom ? zoom : 1;
}

export function screenBox(element: Element): DOMRect {
  const { x, y, width, height } = element.getBoundingClientRect();
  const zoom = missingZoom(element);
  return new DOMRect(zoom * x, zoom * y, zoom * width, zoom * height);
}
