// The types of everything that crosses from Rust. They are generated from src/web by the build.

import type * as bindings from '../../target/pkg/langevin_lab';

export type * from '../../target/pkg/langevin_lab';
export type Bindings = typeof bindings;
