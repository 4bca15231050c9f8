// @ts-check
// A static file server on loopback, for `make serve` and the browser tests.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

/** @type {Record<string, string>} */
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};

/** @typedef {{ body: string | Buffer, headers: Record<string, string> }} Reply */

/**
 * The file under `root` that `path` names. Hidden files and parent folders are not served.
 * @param {string} root
 * @param {string} path
 * @returns {Promise<Reply>}
 */
export async function file(root, path) {
  const name = decodeURIComponent(path.endsWith('/') ? `${path}index.html` : path);
  if (/(^|[/\\])\./.test(name)) throw new Error(`${name} is hidden`);
  return { body: await readFile(join(root, name)), headers: { 'content-type': TYPES[extname(name)] ?? 'text/plain' } };
}

/**
 * Answers each path with `reply`, or with 404 where that throws. Port 0 takes any free one.
 * @param {(path: string) => Promise<Reply>} reply
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export function serve(reply, port = 0) {
  const server = createServer(async (request, response) => {
    try {
      const { body, headers } = await reply(new URL(request.url ?? '/', 'http://localhost').pathname);
      response.writeHead(200, { 'cache-control': 'no-store', ...headers }).end(body);
    } catch {
      response.writeHead(404).end('Not found');
    }
  });
  return new Promise((resolve, reject) => {
    server.on('error', reject).listen(port, '127.0.0.1', () => {
      const address = /** @type {import('node:net').AddressInfo} */ (server.address());
      resolve({ url: `http://127.0.0.1:${address.port}/`, close: () => server.close().closeAllConnections() });
    });
  });
}
