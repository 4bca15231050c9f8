// What all controls have in common.

import type { InputError, Pairs, ResolvedSettings, RunInfo, Setting } from '../engine/types';

/** Changes a setting. */
export type Edit = (key: Setting, value: string) => void;

/** What controls can do to their element. */
export interface Actions {
  edit: Edit;
  /** Changes several settings at once. */
  editAll(pairs: Pairs): void;
  /** Parses a table for the runs that name it. Returns whether it could be read. */
  loadTable(name: string, bytes: Uint8Array): boolean;
  /** Shows a saved result. */
  openResult(json: string): void;
  restart(): void;
}

export interface Control {
  readonly element: HTMLElement;
  /** The values need not be valid. */
  showSettings?(settings: ResolvedSettings): void;
  /** What is known of the run on screen. */
  showRunInfo?(info: RunInfo): void;
  /** Returns whether the control has shown the message itself. */
  showError?(error: InputError | undefined): boolean;
}

/** Reads a setting that is true or false. One without a value is true, as an HTML attribute is. */
export const isOn = (value: string): boolean => value.toLowerCase() !== 'false';
