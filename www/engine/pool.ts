// One pool of workers for the whole page. Runs take turns at it.

import type { Core } from './core';
import { type Executor, mainThreadExecutor, workerExecutor } from './executors';
import type { Reply } from './runner';

export interface Client {
  /** What a hand needs before it can run this client's tasks. */
  readonly context: Uint8Array;
  next(): Uint8Array | undefined;
  accept(outcome: Uint8Array): void;
  /** A task that was cancelled before its end. */
  takeBack(task: Uint8Array): void;
  /** `onMainThread` says whether it was the page's own wasm instance that crashed. */
  crashed(message: string, onMainThread: boolean): void;
}

interface Slot {
  executor: Executor;
  onMainThread: boolean;
  ready: boolean;
  /** The run whose task it has. */
  run: number | undefined;
  task?: Uint8Array;
  /** The runs whose context it holds. */
  knows: Set<number>;
}

const cores = navigator.hardwareConcurrency || 2;
/** On a large machine one core is left for the page. */
export const POOL_SIZE = Math.min(cores > 4 ? cores - 1 : cores, 16);
/** Idle workers stay this long after the last run has gone, in case another comes. */
const LINGER_MS = 1000;

export class Pool {
  private static readonly pools = new WeakMap<Core, Pool>();
  /** In the order of their turns. */
  private readonly clients = new Map<number, Client>();
  private readonly slots = new Set<Slot>();
  /** The task that the hands were hired for. */
  private waiting: [run: number, task: Uint8Array] | undefined;
  private workersBlocked = false;
  private lastRun = 0;
  private lingering: number | undefined;

  private constructor(private readonly core: Core) {}

  static of(core: Core): Pool {
    const pool = Pool.pools.get(core) ?? new Pool(core);
    Pool.pools.set(core, pool);
    return pool;
  }

  /** Adds a client, and returns the function that removes it and cancels its tasks. */
  join(client: Client): () => void {
    const run = ++this.lastRun;
    this.clients.set(run, client);
    clearTimeout(this.lingering);
    return () => this.leave(run);
  }

  /** Hands out whatever tasks there are. Call it whenever a client may have a new one. */
  wake(): void {
    for (const slot of this.slots) {
      const turn = slot.ready && slot.run === undefined ? this.nextTurn() : undefined;
      if (turn) this.give(slot, ...turn);
    }
    if (this.slots.size > 0) return;
    this.waiting = this.nextTurn();
    if (this.waiting) for (let count = this.workersBlocked ? 1 : POOL_SIZE; count > 0; count--) this.spawn();
  }

  /** Stops a client's tasks in mid-course. It gets them back. */
  interrupt(client: Client): void {
    for (const { run, executor } of this.slots)
      if (run && this.clients.get(run) === client) executor.send({ kind: 'cancel', run });
  }

  private nextTurn(): [number, Uint8Array] | undefined {
    const waiting = this.waiting;
    this.waiting = undefined;
    if (waiting && this.clients.has(waiting[0])) return waiting;
    for (const [run, client] of this.clients) {
      const task = client.next();
      if (!task) continue;
      this.clients.delete(run);
      this.clients.set(run, client);
      return [run, task];
    }
    return undefined;
  }

  private give(slot: Slot, run: number, task: Uint8Array): void {
    const context = slot.knows.has(run) ? undefined : this.clients.get(run)?.context;
    slot.run = run;
    slot.task = task;
    slot.knows.add(run);
    slot.executor.send({ kind: 'task', run, context, task });
  }

  private spawn(): void {
    const onMainThread = this.workersBlocked;
    const executor = (onMainThread ? mainThreadExecutor : workerExecutor)(this.core, (reply) =>
      this.onReply(slot, reply),
    );
    const slot: Slot = { executor, onMainThread, ready: false, run: undefined, knows: new Set() };
    this.slots.add(slot);
  }

  private onReply(slot: Slot, reply: Reply): void {
    if (!this.slots.has(slot)) return;
    const client = this.clients.get(slot.run ?? 0);
    slot.run = undefined;
    if (reply.kind === 'crashed') {
      slot.executor.terminate();
      this.slots.delete(slot);
      if (slot.ready && !slot.onMainThread) this.spawn();
      else if (this.slots.size === 0) this.workersBlocked = true;
      client?.crashed(reply.message, slot.onMainThread);
    } else {
      slot.ready = true;
      if (reply.kind === 'done') client?.accept(reply.outcome);
      if (reply.kind === 'cancelled' && slot.task) client?.takeBack(slot.task);
    }
    this.wake();
  }

  private leave(run: number): void {
    if (!this.clients.delete(run)) return;
    for (const slot of this.slots) if (slot.knows.delete(run)) slot.executor.send({ kind: 'forget', run });
    if (this.clients.size > 0) return;
    this.lingering = setTimeout(() => {
      for (const slot of this.slots) slot.executor.terminate();
      this.slots.clear();
    }, LINGER_MS);
  }
}
