// What all controls have in common.

import type { InputError, Pairs, RunInfo } from '../engine/types';

/** Changes a setting. */
export type Edit = (key: string, value: string) => void;

/** What controls can do to their element. */
export interface Actions {
  edit: Edit;
  /** Changes several settings at once. */
  editAll(pairs: Pairs): void;
  /** Takes a table for the runs that name it. Returns whether it could be read. */
  loadTable(name: string, bytes: Uint8Array): boolean;
  /** Shows a saved result, given as its JSON. */
  reopen(text: string): void;
  restart(): void;
}

export interface Control {
  readonly element: HTMLElement;
  /** The value that applies to each key. These need not be valid. */
  showSettings?(values: Map<string, string>): void;
  /** What is known of the run on screen. */
  showRunInfo?(info: RunInfo): void;
  /** Returns whether the control has shown the message itself. */
  showError?(problem: InputError | undefined): boolean;
}
