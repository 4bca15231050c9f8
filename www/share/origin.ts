// Where this script came from, and so where links and snippets should point.

/** Known only while the script first runs. It is empty where the script is inside its page. */
const scriptSource = (document.currentScript as HTMLScriptElement | null)?.src ?? '';

const WEB_ADDRESS = /^https?:/;
const LOOPBACK_ADDRESS = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/]/;

export interface Origin {
  /** The full page, without a query. */
  page: string;
  script: string;
  /** Whether other people's browsers cannot reach these. */
  local: boolean;
}

/** In our own page, links go to that page. In a host's, they go to the page beside the script. */
export function origin(element: Element): Origin {
  const here = location.href.replace(/[?#].*/s, '');
  // A sandboxed srcdoc frame has an address that nothing can be relative to.
  const beside = (name: string): string => {
    try {
      return new URL(name, scriptSource || here).href;
    } catch {
      return name;
    }
  };
  const page = element.hasAttribute('data-page') ? here : beside('langevin-lab.html');
  const local = !WEB_ADDRESS.test(page) || LOOPBACK_ADDRESS.test(page);
  return { page, script: scriptSource || beside('langevin-lab.js'), local };
}
