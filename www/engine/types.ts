// The shapes of what the Rust side sends as JSON.

import type * as bindings from '../../target/pkg/langevin_lab';

export type Bindings = typeof bindings;
export type CompiledSettings = bindings.CompiledSettings;
export type TaskContext = bindings.TaskContext;
export type Session = bindings.Session;
export type DataTable = bindings.DataTable;
export type RunningTask = bindings.RunningTask;

/** Settings as they were typed. */
export type Pairs = [key: string, value: string][];

export interface Key {
  name: string;
  help: string;
  role: 'numbers' | 'preset' | 'page' | 'figure' | 'display';
}

export interface FigureInfo {
  name: string;
  title: string;
  animated: boolean;
}

export interface Catalogue {
  keys: Key[];
  presets: { name: string; title: string }[];
  figures: FigureInfo[];
}

/** What does not change during a run. */
export interface RunInfo {
  figures: string[];
  readings: { key: string; text: string; mathml: string }[];
  methods: { label: string; colour: number; stableStep: number | null }[];
  numbers: Record<string, number>;
  curvature: number | null;
  dimension: number;
  /** The two coordinates that are drawn, counting from 0. */
  shown: [number, number];
  /** Roughly how long the dynamics take to forget their start. */
  memory: number;
}

export interface Note {
  warning: boolean;
  text: string;
}

export interface Status {
  progress: number;
  time: string | null;
  notes: Note[];
  verdict: Verdict | null;
}

export interface Verdict {
  assumptions: { name: string; holds: boolean; detail: string }[];
  rates: { method: string; theorem: string; applies: boolean; promised: number; found: number | null }[];
}

/** Bad input, as Rust throws it. Anything else that is thrown is a crash. */
export interface InputError {
  key: string | null;
  message: string;
  place?: { before: string; wrong: string; after: string } | null;
}

export function isInputError(thrown: unknown): thrown is InputError {
  return typeof thrown === 'object' && thrown !== null && 'key' in thrown && 'message' in thrown;
}
