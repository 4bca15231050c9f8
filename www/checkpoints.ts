// Unfinished sweeps, kept in the browser's storage so that a reload need not lose them.

import type { Session, Status } from './engine/types';

export interface CheckpointInfo {
  /** Which run it is. */
  key: string;
  progress: number;
  time: string | null;
}

const INDEX = 'langevin-lab';
const MOST_SWEEPS = 3;
/** Chain state of about two megabytes as text. A site has five or so, and most of that is the host's. */
const MOST_NUMBERS = 200_000;

/** Storage throws in a sandbox, and when it is full. A sweep is then simply not kept. */
function stored<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const list = (): CheckpointInfo[] =>
  stored((storage) => JSON.parse(storage.getItem(INDEX) ?? '[]').filter((kept: CheckpointInfo) => kept.key)) ?? [];

/** Makes `wanted` the list, and removes the sweeps that are no longer on it. */
function relist(wanted: CheckpointInfo[]): void {
  stored((storage) => {
    for (const { key } of list()) if (!wanted.some((kept) => kept.key === key)) storage.removeItem(INDEX + key);
    storage.setItem(INDEX, JSON.stringify(wanted));
  });
}

export const find = (key: string): CheckpointInfo | undefined => list().find((kept) => kept.key === key);

export const checkpoint = (key: string): string | undefined =>
  stored((storage) => storage.getItem(INDEX + key)) ?? undefined;

export function forget(key: string): void {
  if (find(key)) relist(list().filter((kept) => kept.key !== key));
}

/** Keeps `session`, unless it is no sweep, or an earlier one of the same run got further. */
export function keep(key: string, session: Session): void {
  const { progress, time }: Status = JSON.parse(session.status());
  const text = progress > (find(key)?.progress ?? 0) && session.checkpoint(MOST_NUMBERS);
  if (!text) return;
  const others = list()
    .filter((kept) => kept.key !== key)
    .slice(0, MOST_SWEEPS - 1);
  stored((storage) => {
    storage.setItem(INDEX + key, text);
    relist([{ key, progress, time }, ...others]);
  });
}
