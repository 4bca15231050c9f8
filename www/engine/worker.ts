// A worker: its first message is the wasm module's bytes, and the rest are commands.

import createBindings from 'built:bindings';
import { type Command, type Reply, Runner } from './runner';

/** How long a cancellation may have to wait. */
const SLICE_MS = 25;

/** An outcome's bytes are handed over, not copied. */
function reply(message: Reply): void {
  const transfer = message.kind === 'done' ? [message.outcome.buffer] : [];
  self.postMessage(message, { transfer });
}

self.onmessage = ({ data: bytes }: MessageEvent<ArrayBuffer>): void => {
  const wasm = createBindings();
  wasm.initSync({ module: bytes });
  const runner = new Runner(wasm, reply);

  // A message to oneself lets commands in between slices. Unlike a timer, it is not slowed in a
  // background tab.
  const { port1, port2 } = new MessageChannel();
  let scheduled = false;
  const schedule = (): void => {
    if (!runner.busy || scheduled) return;
    scheduled = true;
    port2.postMessage(null);
  };
  port1.onmessage = (): void => {
    scheduled = false;
    runner.advance(SLICE_MS);
    schedule();
  };
  self.onmessage = ({ data }: MessageEvent<Command>): void => {
    runner.handle(data);
    // A short task then ends without waiting for another message.
    if (data.kind === 'task') runner.advance(SLICE_MS);
    schedule();
  };
  reply({ kind: 'ready' });
};
