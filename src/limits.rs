//! The limits on input. Anything past one is refused at once, by name.

pub const FORMULA_LENGTH: usize = 4_000;
pub const FORMULA_DEPTH: usize = 100;
pub const DIMENSIONS: usize = 64;
pub const CHAINS: u64 = 100_000;
pub const STEP_SIZES: usize = 64;
pub const METHODS: usize = 24;
/// Calls of `uniform` and `normal` in one stochastic gradient.
pub const DRAWS: usize = 16;
/// Steps of one chain: the largest count that every JSON reader holds exactly.
pub const STEPS: f64 = (1u64 << 53) as f64;
/// Bytes of chain state in one run.
pub const MEMORY: f64 = 512e6;
pub const BATCH_SIZES: usize = 12;
pub const TABLE_BYTES: usize = 50_000_000;
pub const TABLE_ROWS: usize = 500_000;
pub const TABLE_COLUMNS: usize = 16_384;
