// @ts-check
// The environment in which the wasm module is compiled.

/**
 * Cargo lets RUSTFLAGS replace the flags in .cargo/config.toml, which switch SIMD on, and lets other variables
 * change a profile. People set these for their own processor, or for other projects.
 */
const COMPILER_SETTINGS = /^(RUSTFLAGS|CARGO_\w+_RUSTFLAGS|CARGO_PROFILE_\w+|CARGO_INCREMENTAL)$/;

export const wasmEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !COMPILER_SETTINGS.test(name)),
);
