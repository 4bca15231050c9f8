// WebKit, spoken to in plain WebDriver, with just the part of a Puppeteer page that the tests use.

import { spawn } from 'node:child_process';
import { serve } from '../../scripts/server.mjs';
import { pause } from '../browser/harness.mjs';

export async function launchWebKit() {
  const probe = await serve(async () => ({}));
  probe.close();
  const driver = spawn(
    'xvfb-run',
    [
      '--auto-servernum',
      '--server-args=-screen 0 1280x1400x24',
      'WebKitWebDriver',
      `--port=${new URL(probe.url).port}`,
    ],
    { stdio: 'ignore', detached: true },
  );
  const stop = () => process.kill(-driver.pid);
  const send = async (path, body, method = 'POST') => {
    const reply = await fetch(new URL(path, probe.url), { method, body: body && JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${path}: ${JSON.stringify(value)}`);
    return value;
  };
  try {
    for (let tries = 0; tries < 100 && !(await send('status', undefined, 'GET').catch(() => false)); tries++)
      await pause(200);
    const session = `session/${(await send('session', { capabilities: {} })).sessionId}`;
    const page = {
      goto: (url) => send(`${session}/url`, { url }),
      evaluate: (action) => send(`${session}/execute/sync`, { script: `return (${action})()`, args: [] }),
      mouse: {
        click: (x, y) => {
          const actions = [
            { type: 'pointerMove', x, y },
            { type: 'pointerDown', button: 0 },
            { type: 'pointerUp', button: 0 },
          ];
          return send(`${session}/actions`, { actions: [{ type: 'pointer', id: 'mouse', actions }] });
        },
      },
    };
    return { newPage: () => page, close: () => send(session, undefined, 'DELETE').finally(stop) };
  } catch (error) {
    stop();
    throw error;
  }
}
