// The two places where the pool's tasks can run: in a worker, or on the main thread.

import type { Core } from './core';
import { animate } from './frames';
import { type Command, type Reply, Runner } from './runner';
import { workerUrl } from './worker-url';

export interface Executor {
  send(command: Command): void;
  terminate(): void;
}

/** A hidden tab has nothing to draw, so it works for most of each tick, though never for a long task's 50 ms. */
const HIDDEN_TICK_MS = 50;
const HIDDEN_WORK_MS = 40;

/** A classic worker from a blob: the one kind that starts from file:// and in a sandboxed frame. */
export function workerExecutor(core: Core, onReply: (reply: Reply) => void): Executor {
  let worker: Worker | undefined;
  try {
    worker = new Worker(workerUrl());
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
    worker.onerror = (event): void => {
      event.preventDefault();
      onReply({ kind: 'crashed', message: event.message });
    };
    worker.postMessage(core.bytes);
  } catch (error) {
    queueMicrotask(() => onReply({ kind: 'crashed', message: String(error) }));
  }
  return { send: (command) => worker?.postMessage(command), terminate: () => worker?.terminate() };
}

/** Works in slices of each frame, or on a timer while the tab is hidden and there are no frames. */
export function mainThreadExecutor(core: Core, onReply: (reply: Reply) => void): Executor {
  const runner = new Runner(core.wasm, onReply);
  const hasWork = (): boolean => runner.busy && !core.crashed;
  const work = (milliseconds: number): boolean => {
    const deadline = performance.now() + milliseconds;
    while (hasWork() && performance.now() < deadline) runner.advance(deadline - performance.now());
    return hasWork();
  };
  const animator = (_: number, milliseconds: number): boolean => work(milliseconds);
  const timer = setInterval(() => {
    if (document.hidden) work(HIDDEN_WORK_MS);
  }, HIDDEN_TICK_MS);
  queueMicrotask(() => onReply({ kind: 'ready' }));
  return {
    send(command) {
      if (!core.crashed) runner.handle(command);
      animate(animator);
    },
    terminate: () => clearInterval(timer),
  };
}
