// Notices when figures may need another number of pixels.

/** The pixel ratio is polled, because a media query is not told when a capture tool or a device preview sets it. */
const RATIO_INTERVAL_MS = 250;

/** Calls `changed` when the window is resized, zoomed or moved to another screen, until `signal` aborts. */
export function watchResolution(changed: () => void, signal: AbortSignal): void {
  let ratio = devicePixelRatio;
  const timer = setInterval(() => {
    if (devicePixelRatio !== ratio) changed();
    ratio = devicePixelRatio;
  }, RATIO_INTERVAL_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  addEventListener('resize', changed, { signal });
}
