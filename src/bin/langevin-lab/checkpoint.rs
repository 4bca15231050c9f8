//! Keeps a run's checkpoint file up to date.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use langevin_lab::Run;

use crate::failure::Failure;
use crate::input::read_json;
use crate::signals;

// Saves come often at first, so that even a short run keeps most of its work, and then once a minute.
const SHORTEST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// Between those limits, the wait is the time so far over this, which bounds the share of work at risk.
const ELAPSED_PER_WAIT: u32 = 4;
/// The wait is also at least so many times as long as the last save took, so saving costs at most 2%.
const WAIT_PER_SAVE: u32 = 50;

pub struct Checkpoint {
    path: PathBuf,
    started: Instant,
    due: Instant,
    interrupted: Arc<AtomicBool>,
}

impl Checkpoint {
    /// Resumes `run` if the file exists. It is saved at once, so that a bad path shows before any work.
    pub fn open(path: &Path, run: &mut Run) -> Result<Self, Failure> {
        let refusal =
            |reason: String| Failure::BadInput(format!("checkpoint: {}: {reason}", path.display()));
        if path.symlink_metadata().is_ok() {
            let text = read_json(path).map_err(|error| refusal(error.to_string()))?;
            run.resume(&text)
                .map_err(|error| refusal(format!("{error} The file was left as it is.")))?;
            eprintln!(
                "note: Resuming from {}, at {:.0}%.",
                path.display(),
                (100.0 * run.progress()).floor()
            );
        }
        // Saving replaces the file, which must not replace a link to it.
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        write_atomically(&path, &run.to_checkpoint()?)
            .map_err(|error| refusal(format!("cannot write it: {error}")))?;
        let interrupted = signals::catch().map_err(|error| {
            Failure::Output(format!("checkpoint: cannot catch Ctrl-C: {error}"))
        })?;
        Ok(Self {
            path,
            interrupted,
            started: Instant::now(),
            due: Instant::now() + SHORTEST_WAIT,
        })
    }

    /// Saves if it is time to, and returns whether to carry on. A full disk does not stop the run.
    pub fn save_if_due(&mut self, run: &Run) -> bool {
        let now = Instant::now();
        if now >= self.due {
            self.save(run);
            let save_time = now.elapsed();
            let wait =
                (self.started.elapsed() / ELAPSED_PER_WAIT).clamp(SHORTEST_WAIT, LONGEST_WAIT);
            self.due = Instant::now() + wait.max(WAIT_PER_SAVE * save_time);
        }
        !self.interrupted.load(Ordering::Relaxed)
    }

    /// Saves for the last time. It is a failure if the run has not reached its end.
    pub fn close(self, run: &Run) -> Result<(), Failure> {
        let is_saved = self.save(run);
        if run.is_done() {
            return Ok(());
        }
        Err(Failure::Interrupted(if is_saved {
            format!(
                "Saved to {}. The same command carries on.",
                self.path.display()
            )
        } else {
            "The latest work could not be saved.".into()
        }))
    }

    /// Returns whether it could, and warns if not.
    fn save(&self, run: &Run) -> bool {
        let saved = run
            .to_checkpoint()
            .map_err(io::Error::other)
            .and_then(|text| write_atomically(&self.path, &text));
        if let Err(error) = &saved {
            eprintln!(
                "warning: checkpoint: cannot write {}: {error}",
                self.path.display()
            );
        }
        saved.is_ok()
    }
}

/// At every moment, `path` holds either its old text or all of the new one.
fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.part", std::process::id()));
    let write = || {
        let mut file = File::create(&partial)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&partial, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&partial)))
}
