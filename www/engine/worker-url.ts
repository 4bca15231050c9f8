// The address of the workers' script, in a form that a page which requires Trusted Types accepts.

import workerSource from 'built:worker';

/** What a host lists under `trusted-types` to allow workers. */
const POLICY_NAME = 'langevin-lab';

/** The part of the API that is used here. `Worker` takes a trusted address where TypeScript expects a string. */
interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(input: string): string };
}

/** A policy's name may be used only once. */
let cached: string | undefined;

function trusted(url: string): string {
  const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
  try {
    return trustedTypes?.createPolicy(POLICY_NAME, { createScriptURL: () => url }).createScriptURL(url) ?? url;
  } catch {
    // The host does not allow the name. Its default policy may still pass the plain address.
    return url;
  }
}

export function workerUrl(): string {
  cached ??= trusted(URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' })));
  return cached;
}
