// Runs one task at a time, in slices. It lives in each worker, and on the main thread where
// workers are blocked.

import type { Bindings, RunningTask, TaskContext } from './types';

export type RunId = number;

export type Command =
  /** `context` comes with a run's first task only. */
  | { kind: 'task'; run: RunId; context?: Uint8Array; task: Uint8Array }
  /** Both cancel the run's task, if that is the one under way; `free` also frees the run's context. */
  | { kind: 'cancel' | 'free'; run: RunId };

export type Reply =
  | { kind: 'ready' }
  | { kind: 'done'; outcome: Uint8Array }
  | { kind: 'cancelled' }
  | { kind: 'crashed'; message: string };

export class Runner {
  private readonly contexts = new Map<RunId, TaskContext>();
  private current: { run: RunId; task: RunningTask } | undefined;

  constructor(
    private readonly wasm: Bindings,
    private readonly reply: (reply: Reply) => void,
  ) {}

  get busy(): boolean {
    return this.current !== undefined;
  }

  handle(command: Command): void {
    this.guarded(() => {
      const { run } = command;
      if (command.kind === 'task') {
        this.start(run, command.task, command.context);
        return;
      }
      if (command.kind === 'free') {
        this.contexts.get(run)?.free();
        this.contexts.delete(run);
      }
      if (this.current?.run === run) this.finish({ kind: 'cancelled' });
    });
  }

  advance(milliseconds: number): void {
    this.guarded(() => {
      const outcome = this.current?.task.advance(milliseconds);
      if (outcome) this.finish({ kind: 'done', outcome });
    });
  }

  private start(run: RunId, task: Uint8Array, contextBytes: Uint8Array | undefined): void {
    if (contextBytes) this.contexts.set(run, new this.wasm.TaskContext(contextBytes));
    const context = this.contexts.get(run);
    if (!context) throw new Error('A task came without its settings.');
    this.current = { run, task: context.start(task) };
  }

  private finish(reply: Reply): void {
    this.current?.task.free();
    this.current = undefined;
    this.reply(reply);
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.current = undefined;
      this.reply({ kind: 'crashed', message: String((error as Error).message) });
    }
  }
}
