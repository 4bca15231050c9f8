// Checkpoints of unfinished sweeps, kept in localStorage so that a reload need not lose them.
// Browsers already hold entries, so the keys and the fields here must not change.

import type { Session } from './engine/types';

/** An entry of the index. */
export interface CheckpointInfo {
  /** The run's key. */
  key: string;
  progress: number;
  time: string | null;
}

/** The storage key of the index, which lists the latest first. A checkpoint's is this followed by its run's key. */
const INDEX_KEY = 'langevin-lab';
/** A site has about five megabytes of storage, and it is the host's too. */
const MAX_CHECKPOINTS = 3;
/** This much chain state is about two megabytes as text. */
const MAX_NUMBERS = 200_000;

/** Storage throws in a sandbox, and when it is full. A sweep is then simply not saved. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function readIndex(): CheckpointInfo[] {
  const read = (storage: Storage): CheckpointInfo[] => {
    const entries: CheckpointInfo[] = JSON.parse(storage.getItem(INDEX_KEY) ?? '[]');
    return entries.filter((entry) => entry.key);
  };
  return withStorage(read) ?? [];
}

/** Also removes the checkpoints that are no longer listed. */
function writeIndex(entries: CheckpointInfo[]): void {
  withStorage((storage) => {
    for (const { key } of readIndex()) {
      if (!entries.some((entry) => entry.key === key)) storage.removeItem(INDEX_KEY + key);
    }
    storage.setItem(INDEX_KEY, JSON.stringify(entries));
  });
}

const entriesOtherThan = (key: string): CheckpointInfo[] => readIndex().filter((entry) => entry.key !== key);

export function find(key: string): CheckpointInfo | undefined {
  return readIndex().find((entry) => entry.key === key);
}

export function load(key: string): string | undefined {
  return withStorage((storage) => storage.getItem(INDEX_KEY + key)) ?? undefined;
}

export function remove(key: string): void {
  if (find(key)) writeIndex(entriesOtherThan(key));
}

/** Saves `session`, unless it is no sweep, or an earlier one of the same run got further. */
export function save(key: string, session: Session): void {
  const { progress, time } = session.status();
  const isFurther = progress > (find(key)?.progress ?? 0);
  const text = isFurther ? session.checkpoint(MAX_NUMBERS) : undefined;
  if (!text) return;
  const entries = [{ key, progress, time }, ...entriesOtherThan(key)].slice(0, MAX_CHECKPOINTS);
  withStorage((storage) => {
    storage.setItem(INDEX_KEY + key, text);
    writeIndex(entries);
  });
}
