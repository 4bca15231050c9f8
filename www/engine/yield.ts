/**
 * Resolves in a new task, so that the browser can handle input and paint first. Unlike a timer, a
 * message to oneself is not slowed in a background tab.
 */
export function yieldToBrowser(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
