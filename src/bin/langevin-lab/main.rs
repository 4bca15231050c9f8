//! The command line.

#[cfg(not(target_arch = "wasm32"))]
mod arguments;
#[cfg(not(target_arch = "wasm32"))]
mod execute;

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    execute::run(&arguments::command_line().get_matches())
}

/// Cargo builds every target for wasm-pack's tests, but a browser has no command line.
#[cfg(target_arch = "wasm32")]
fn main() {}
