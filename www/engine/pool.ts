// One pool of workers for the whole page. Runs take turns at it.

import type { Core } from './core';
import { type Hand, mainThreadHand, workerHand } from './hands';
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

interface Seat {
  hand: Hand;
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
  private readonly seats = new Set<Seat>();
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
    for (const seat of this.seats) {
      const turn = seat.ready && seat.run === undefined ? this.nextTurn() : undefined;
      if (turn) this.give(seat, ...turn);
    }
    if (this.seats.size > 0) return;
    this.waiting = this.nextTurn();
    if (this.waiting) for (let count = this.workersBlocked ? 1 : POOL_SIZE; count > 0; count--) this.hire();
  }

  /** Stops a client's tasks in mid-course. It gets them back. */
  interrupt(client: Client): void {
    for (const { run, hand } of this.seats)
      if (run && this.clients.get(run) === client) hand.send({ kind: 'cancel', run });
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

  private give(seat: Seat, run: number, task: Uint8Array): void {
    const context = seat.knows.has(run) ? undefined : this.clients.get(run)?.context;
    seat.run = run;
    seat.task = task;
    seat.knows.add(run);
    seat.hand.send({ kind: 'task', run, context, task });
  }

  private hire(): void {
    const onMainThread = this.workersBlocked;
    const hand = (onMainThread ? mainThreadHand : workerHand)(this.core, (reply) => this.hear(seat, reply));
    const seat: Seat = { hand, onMainThread, ready: false, run: undefined, knows: new Set() };
    this.seats.add(seat);
  }

  private hear(seat: Seat, reply: Reply): void {
    if (!this.seats.has(seat)) return;
    const client = this.clients.get(seat.run ?? 0);
    seat.run = undefined;
    if (reply.kind === 'crashed') {
      seat.hand.dismiss();
      this.seats.delete(seat);
      if (seat.ready && !seat.onMainThread) this.hire();
      else if (this.seats.size === 0) this.workersBlocked = true;
      client?.crashed(reply.message, seat.onMainThread);
    } else {
      seat.ready = true;
      if (reply.kind === 'done') client?.accept(reply.outcome);
      if (reply.kind === 'cancelled' && seat.task) client?.takeBack(seat.task);
    }
    this.wake();
  }

  private leave(run: number): void {
    if (!this.clients.delete(run)) return;
    for (const seat of this.seats) if (seat.knows.delete(run)) seat.hand.send({ kind: 'forget', run });
    if (this.clients.size > 0) return;
    this.lingering = setTimeout(() => {
      for (const seat of this.seats) seat.hand.dismiss();
      this.seats.clear();
    }, LINGER_MS);
  }
}
