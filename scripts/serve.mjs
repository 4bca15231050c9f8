// @ts-check
// Serves the checkout's page on PORT, or on a free port if that one is taken.

import { file, serve } from './server.mjs';

/** @param {string} path */
const reply = (path) => file('.', path);
const { url } = await serve(reply, Number(process.env.PORT || 8000)).catch(() => serve(reply));
console.log(`Langevin Lab is at ${url} (Ctrl-C stops it)`);
