// Puts the element's CSS into its shadow root.

import styles from 'built:styles';
import { make } from './dom';

let sheet: CSSStyleSheet | undefined;

/** A constructed sheet is shared by all elements, and passes a strict style-src policy. */
export function adoptStyles(root: ShadowRoot): void {
  if (!root.adoptedStyleSheets) {
    root.append(make('style', {}, styles));
    return;
  }
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(styles);
  }
  root.adoptedStyleSheets = [sheet];
}
