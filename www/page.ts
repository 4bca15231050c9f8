// Ties the full page's element to the address bar. The element itself never touches the URL.

import type {} from './langevin-lab';

/** Safari throws if the address is replaced a hundred times in a few seconds. */
const DELAY_MS = 200;

const lab = document.querySelector('langevin-lab');
if (lab && customElements.get('langevin-lab')) {
  if (location.search) lab.query = location.search;
  let timer: number | undefined;
  lab.addEventListener('change', () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const address = new URL(location.href);
      address.search = lab.query;
      try {
        history.replaceState(null, '', address);
      } catch {
        // A sandboxed frame may not change its address. Share still gives the link.
      }
    }, DELAY_MS);
  });
}
