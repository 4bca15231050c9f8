// Ties the full page's element to the address bar, and to a slide deck that frames the page. The
// element itself never touches the URL.

import { connectInlineLessons } from './inline-lessons';
import type { LangevinLabElement } from './langevin-lab';

/** Safari throws if the address is replaced a hundred times in a few seconds. */
const DEBOUNCE_MS = 200;

const lab = document.querySelector<LangevinLabElement & { pageQuery: string }>('langevin-lab');
if (lab) {
  // This runs before the element is defined, so that no other run starts first.
  lab.pageQuery = location.search;
  let timer: number | undefined;
  lab.addEventListener('change', () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const address = new URL(location.href);
      address.search = lab.pageQuery;
      try {
        history.replaceState(null, '', address);
      } catch {
        // A sandboxed frame may not change its address. Share still gives the link.
      }
    }, DEBOUNCE_MS);
  });

  // reveal.js posts these to the frames of a slide that comes or goes.
  let interrupted = false;
  addEventListener('message', ({ data, source }) => {
    if (source !== parent) return;
    if (data === 'slide:stop' && lab.getAttribute('state') === 'running') {
      interrupted = true;
      lab.pause();
    } else if (data === 'slide:start' && interrupted) {
      interrupted = false;
      lab.play();
    }
  });
}

connectInlineLessons();
