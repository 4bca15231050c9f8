// Runs one task at a time, in slices. It lives in each worker, and on the main thread where
// workers are blocked.

import type { Bindings, RunningTask, TaskContext } from './types';

export type Command =
  /** `context` comes with a run's first task only. */
  | { kind: 'task'; run: number; context?: Uint8Array; task: Uint8Array }
  /** Both cancel the run's task, if that is the one under way; `forget` also frees the run. */
  | { kind: 'cancel' | 'forget'; run: number };

export type Reply =
  | { kind: 'ready' }
  | { kind: 'done'; outcome: Uint8Array }
  | { kind: 'cancelled' }
  | { kind: 'crashed'; message: string };

export class Runner {
  private readonly engines = new Map<number, TaskContext>();
  private current: { run: number; work: RunningTask } | undefined;

  constructor(
    private readonly wasm: Bindings,
    private readonly reply: (reply: Reply) => void,
  ) {}

  get busy(): boolean {
    return this.current !== undefined;
  }

  take(order: Command): void {
    this.guarded(() => {
      if (order.kind === 'forget') {
        this.engines.get(order.run)?.free();
        this.engines.delete(order.run);
      }
      if (order.kind !== 'task') {
        if (this.current?.run === order.run) this.finish({ kind: 'cancelled' });
        return;
      }
      if (order.context) this.engines.set(order.run, new this.wasm.TaskContext(order.context));
      const engine = this.engines.get(order.run);
      if (!engine) throw new Error('A task came without its settings.');
      this.current = { run: order.run, work: engine.start(order.task) };
    });
  }

  advance(milliseconds: number): void {
    this.guarded(() => {
      const outcome = this.current?.work.advance(milliseconds);
      if (outcome) this.finish({ kind: 'done', outcome });
    });
  }

  private finish(reply: Reply): void {
    this.current?.work.free();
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
