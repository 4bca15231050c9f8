// A run's result as the rows of the page's table.

import type { Session, TableRows } from '../engine/types';
import type { Result } from '../langevin-lab';

/** A warning comes before the numbers that it concerns, where no scrolling can hide it. */
const FIRST_COLUMNS = ['method', 'h', 'warning', 'observable', 'varied'];

export function resultRows(session: Session): TableRows | undefined {
  const { rows }: Result = JSON.parse(session.result());
  if (!rows[0]) return undefined;
  const names = Object.keys(rows[0]).filter((name) => name !== 'varied' || rows[0]?.varied !== null);
  const header = [
    ...FIRST_COLUMNS.filter((name) => names.includes(name)),
    ...names.filter((name) => !FIRST_COLUMNS.includes(name)),
  ];
  return [header, ...rows.map((row) => header.map((name) => row[name] ?? null))];
}
