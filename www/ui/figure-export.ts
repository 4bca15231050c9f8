// The buttons that save a figure as a file.

import type { FigureInfo } from '../engine/types';
import { download } from '../share/download';
import { button, make } from './dom';
import type { FigureContext } from './figure';

/** In CSS pixels: the width of the command line's SVG. */
export const EXPORT_WIDTH = 720;
/** Pixels to each CSS pixel, which makes 288 to the inch: enough for print. */
export const EXPORT_SCALE = 3;

/** `caption` gives the figure's present caption. */
export function exportButtons({ name, title }: FigureInfo, context: FigureContext, caption: () => string): HTMLElement {
  const { withSession, theme } = context;
  const png = async (): Promise<Blob | null> => {
    const canvas = make('canvas');
    const drawn = withSession((session) => {
      session.drawForExport(name, canvas, theme.forExport, EXPORT_WIDTH, EXPORT_SCALE);
      return true;
    });
    if (!drawn) return null;
    return new Promise((resolve) => canvas.toBlob(resolve));
  };
  const svg = (): string | undefined =>
    withSession((session) => session.figureSvg(name, theme.forExport, EXPORT_WIDTH));
  const csv = (): string | undefined => withSession((session) => session.figureCsv(name));
  const json = (): string | undefined => {
    const [columns, ...rows] = withSession((session) => session.figureRows(name)) ?? [];
    const subject = withSession((session) => session.figureSubject(name));
    return columns && JSON.stringify({ figure: name, subject, sentence: caption(), columns, rows });
  };

  const row = make('div', { class: 'button-row', role: 'group', 'aria-label': `Save: ${title}` });
  for (const [extension, content] of Object.entries({ png, svg, csv, json })) {
    const save = async (): Promise<void> => download(`-${name}.${extension}`, await content());
    row.append(button(extension.toUpperCase(), save, { name: extension }));
  }
  return row;
}
