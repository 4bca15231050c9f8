// A run as text to paste somewhere else: a link, HTML, a command, or a whole page.

import template from 'built:page';
import ownSource from 'built:self';
import type { Attributes } from '../attributes';
import type { Pairs } from '../engine/types';
import type { Origin } from './origin';

/** Tall enough for the compact page at the width of a column of text. */
const FRAME_HEIGHT = 620;

const escapeHtml = (text: string): string => text.replace(/[&<>"'\n\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Quoted for a POSIX shell. */
const quote = (text: string): string => (/^[\w.,/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

const attributes = (pairs: Pairs): string => pairs.map(([key, value]) => ` ${key}="${escapeHtml(value)}"`).join('');

export function link({ page }: Origin, query: string): string {
  return query ? `${page}?${query}` : page;
}

export function iframe(origin: Origin, settings: Attributes): string {
  const query = settings.queryOf([...settings.linkPairs, ['compact', 'true']]);
  const source = link(origin, query).replaceAll('&', '&amp;').replace(/[<>"]/g, encodeURIComponent);
  return `<iframe src="${source}" title="Langevin Lab" width="100%" height="${FRAME_HEIGHT}" style="border: 0"></iframe>`;
}

export function script(origin: Origin, pairs: Pairs): string {
  return `<script src="${escapeHtml(origin.script)}"></script>\n<langevin-lab${attributes(pairs)}></langevin-lab>`;
}

/** Defaults differ between views, so a flag is given wherever the command's own default would not do. */
export function commandLine(settings: Attributes): string {
  const values = settings.resolved();
  const view = values.get('view')?.toLowerCase();
  const command = { order: 'order', theory: 'predict' }[view ?? ''] ?? 'error';
  const preset: Pairs = settings.pairs.filter(([key]) => key === 'preset');
  const base: Pairs = [...preset, ['view', command === 'order' ? 'order' : 'error']];
  const roles = view === 'error' ? ['numbers', 'figure'] : ['numbers'];
  const differing = [...values].filter(
    ([key, value]) => roles.includes(settings.role(key)) && value !== settings.defaultOf(key, base, settings.pairs),
  );
  return ['langevin-lab', command, ...[...preset, ...differing].map(([key, value]) => `--${key} ${quote(value)}`)].join(
    ' ',
  );
}

/** The full page in one file. scripts/build.mjs fills the same template for dist/langevin-lab.html. */
export function wholePage(pairs: Pairs): string {
  const [head = '', middle = '', tail = ''] = template;
  return head + attributes(pairs) + middle + ownSource() + tail;
}
