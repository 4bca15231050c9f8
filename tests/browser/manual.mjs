// Reads examples out of the manual, so that the tests run what the reader is told to.

import { readFileSync } from 'node:fs';

/** The code blocks under a heading of a page in docs/. */
export function recipe(heading, page = 'embedding') {
  const section = readFileSync(`docs/${page}.md`, 'utf8')
    .split(/^##+ /m)
    .find((text) => text.startsWith(`${heading}\n`));
  return [...section.matchAll(/^```\w*\n(.*?)^```/gms)].map((match) => match[1]);
}
