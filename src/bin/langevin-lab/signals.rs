//! Catches the signals that would end a run, so that it can save its checkpoint first.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

/// A flag that is set when one of them arrives.
pub fn catch() -> io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM].into_iter().chain(other_signals()) {
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    Ok(interrupted)
}

/// A hang-up, and the signals with which schedulers give notice; but none that is being ignored, as
/// SIGHUP is under `nohup`. A handler would undo that.
#[cfg(target_os = "linux")]
fn other_signals() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    // Bit k − 1 is set if signal k is ignored. If the mask cannot be read, all are left alone.
    let ignored = mask
        .and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
        .unwrap_or(u128::MAX);
    [SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU]
        .into_iter()
        .filter(|signal| ignored & (1 << (signal - 1)) == 0)
        .collect()
}

/// Only Linux tells which signals are ignored without unsafe code, so elsewhere they are left as they are.
#[cfg(not(target_os = "linux"))]
fn other_signals() -> Vec<i32> {
    Vec::new()
}
