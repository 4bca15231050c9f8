// The two kinds of hand that the pool gives tasks to.

import type { Core } from './core';
import { animate } from './frames';
import { type Command, type Reply, Runner } from './runner';
import { workerUrl } from './worker-url';

export interface Executor {
  send(order: Command): void;
  terminate(): void;
}

/** A classic worker from a blob: the one kind that starts from file:// and in a sandboxed frame. */
export function workerExecutor(core: Core, reply: (reply: Reply) => void): Executor {
  let worker: Worker | undefined;
  try {
    worker = new Worker(workerUrl());
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => reply(data);
    worker.onerror = (event): void => {
      event.preventDefault();
      reply({ kind: 'crashed', message: event.message });
    };
    worker.postMessage(core.bytes);
  } catch (error) {
    queueMicrotask(() => reply({ kind: 'crashed', message: String(error) }));
  }
  return { send: (order) => worker?.postMessage(order), terminate: () => worker?.terminate() };
}

/** Works in slices of each frame, or on a timer while the tab is hidden and there are no frames. */
export function mainThreadExecutor(core: Core, reply: (reply: Reply) => void): Executor {
  const runner = new Runner(core.wasm, reply);
  const work = (milliseconds: number): boolean => {
    const deadline = performance.now() + milliseconds;
    while (runner.busy && !core.crashed && performance.now() < deadline) runner.advance(deadline - performance.now());
    return runner.busy && !core.crashed;
  };
  const animator = (_: number, milliseconds: number): boolean => work(milliseconds);
  const timer = setInterval(() => document.hidden && work(40), 50);
  queueMicrotask(() => reply({ kind: 'ready' }));
  return {
    send(order) {
      if (!core.crashed) runner.take(order);
      animate(animator);
    },
    terminate: () => clearInterval(timer),
  };
}
