// One pool of workers for the whole page. It serves its runs round-robin.

import type { Core } from './core';
import { type Executor, mainThreadExecutor, workerExecutor } from './executors';
import type { Reply, RunId } from './runner';

/** A run, as the pool sees it. */
export interface Client {
  /** What an executor needs before it can run this client's tasks. */
  readonly context: Uint8Array;
  nextTask(): Uint8Array | undefined;
  accept(outcome: Uint8Array): void;
  /** Takes back a task that was cancelled before its end. */
  requeue(task: Uint8Array): void;
  /** `onMainThread` says whether it was the page's own wasm instance that crashed. */
  onCrash(message: string, onMainThread: boolean): void;
}

interface Assignment {
  run: RunId;
  task: Uint8Array;
}

/** An executor, and what the pool knows of its state. */
interface Slot {
  executor: Executor;
  onMainThread: boolean;
  /** Whether it has started up. */
  ready: boolean;
  assignment: Assignment | undefined;
  /** The runs whose context it holds. */
  contexts: Set<RunId>;
}

/** Assumed where the browser does not tell. */
const DEFAULT_CORE_COUNT = 2;
/** Up to this many cores, leaving one for the page would cost a quarter of the speed or more. */
const SMALL_CORE_COUNT = 4;
/** Each worker has its own copy of the module and its own memory, so their number is capped. */
const MAX_WORKERS = 16;
/** Idle workers stay this long after the last run has gone, in case another comes. */
const IDLE_TIMEOUT_MS = 1000;

const coreCount = navigator.hardwareConcurrency || DEFAULT_CORE_COUNT;
export const POOL_SIZE = Math.min(coreCount > SMALL_CORE_COUNT ? coreCount - 1 : coreCount, MAX_WORKERS);

export class Pool {
  private static readonly pools = new WeakMap<Core, Pool>();
  /** The one that was served longest ago comes first. */
  private readonly clients = new Map<RunId, Client>();
  private readonly slots = new Set<Slot>();
  /** Workers are spawned only once there is a task. It waits here while they start up. */
  private waiting: Assignment | undefined;
  private workersBlocked = false;
  private lastRunId = 0;
  private idleTimer: number | undefined;

  private constructor(private readonly core: Core) {}

  static of(core: Core): Pool {
    const pool = Pool.pools.get(core) ?? new Pool(core);
    Pool.pools.set(core, pool);
    return pool;
  }

  /** Adds a client, and returns the function that removes it and cancels its tasks. */
  add(client: Client): () => void {
    const run = ++this.lastRunId;
    this.clients.set(run, client);
    clearTimeout(this.idleTimer);
    return () => this.remove(run);
  }

  /** Gives tasks to idle executors. Call it whenever a client may have a new one. */
  dispatch(): void {
    for (const slot of this.slots) {
      if (!slot.ready || slot.assignment) continue;
      const assignment = this.nextAssignment();
      if (assignment) this.assign(slot, assignment);
    }
    if (this.slots.size > 0) return;
    this.waiting = this.nextAssignment();
    if (!this.waiting) return;
    const size = this.workersBlocked ? 1 : POOL_SIZE;
    for (let count = 0; count < size; count++) this.spawn();
  }

  /** Cancels a client's running tasks, which it then gets back through `requeue`. */
  interrupt(client: Client): void {
    for (const { assignment, executor } of this.slots) {
      if (assignment && this.clients.get(assignment.run) === client) {
        executor.send({ kind: 'cancel', run: assignment.run });
      }
    }
  }

  private nextAssignment(): Assignment | undefined {
    const waiting = this.waiting;
    this.waiting = undefined;
    if (waiting && this.clients.has(waiting.run)) return waiting;
    for (const [run, client] of this.clients) {
      const task = client.nextTask();
      if (!task) continue;
      // A map keeps the order of insertion, so this sends the client to the back.
      this.clients.delete(run);
      this.clients.set(run, client);
      return { run, task };
    }
    return undefined;
  }

  private assign(slot: Slot, assignment: Assignment): void {
    const { run, task } = assignment;
    const context = slot.contexts.has(run) ? undefined : this.clients.get(run)?.context;
    slot.assignment = assignment;
    slot.contexts.add(run);
    slot.executor.send({ kind: 'task', run, context, task });
  }

  private spawn(): void {
    const onMainThread = this.workersBlocked;
    const create = onMainThread ? mainThreadExecutor : workerExecutor;
    const executor = create(this.core, (reply) => this.onReply(slot, reply));
    const slot: Slot = { executor, onMainThread, ready: false, assignment: undefined, contexts: new Set() };
    this.slots.add(slot);
  }

  private onReply(slot: Slot, reply: Reply): void {
    if (!this.slots.has(slot)) return;
    const { assignment } = slot;
    const client = assignment && this.clients.get(assignment.run);
    slot.assignment = undefined;
    if (reply.kind === 'crashed') {
      this.replace(slot);
      client?.onCrash(reply.message, slot.onMainThread);
    } else {
      slot.ready = true;
      if (reply.kind === 'done') client?.accept(reply.outcome);
      if (reply.kind === 'cancelled' && assignment) client?.requeue(assignment.task);
    }
    this.dispatch();
  }

  /** A worker that had started is replaced. If none of them could start, the host forbids workers. */
  private replace(crashed: Slot): void {
    crashed.executor.terminate();
    this.slots.delete(crashed);
    if (crashed.ready && !crashed.onMainThread) this.spawn();
    else if (this.slots.size === 0) this.workersBlocked = true;
  }

  private remove(run: RunId): void {
    if (!this.clients.delete(run)) return;
    for (const slot of this.slots) {
      if (slot.contexts.delete(run)) slot.executor.send({ kind: 'free', run });
    }
    if (this.clients.size > 0) return;
    this.idleTimer = setTimeout(() => {
      for (const slot of this.slots) slot.executor.terminate();
      this.slots.clear();
    }, IDLE_TIMEOUT_MS);
  }
}
