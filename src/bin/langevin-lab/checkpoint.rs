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
        // Saving replaces the file, which must not write_atomically a link to it.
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
            due: Instant::now() + Duration::from_millis(500),
        })
    }

    /// Saves if it is time to, and returns whether to carry on. A full disk does not stop the run.
    pub fn save_if_due(&mut self, run: &Run) -> bool {
        let now = Instant::now();
        if now >= self.due {
            self.save(run);
            // Often at first, then once a minute, and never for more than a fiftieth of the time.
            let wait = (self.started.elapsed() / 4)
                .clamp(Duration::from_millis(500), Duration::from_secs(60));
            self.due = Instant::now() + wait.max(50 * now.elapsed());
        }
        !self.interrupted.load(Ordering::Relaxed)
    }

    /// Saves for the last time. It is a failure if the run has not reached its end.
    pub fn close(self, run: &Run) -> Result<(), Failure> {
        match (self.save(run), run.is_done()) {
            (_, true) => Ok(()),
            (true, false) => Err(Failure::Interrupted(format!(
                "Saved to {}. The same command carries on.",
                self.path.display()
            ))),
            (false, false) => Err(Failure::Interrupted(
                "The latest work could not be saved.".into(),
            )),
        }
    }

    fn save(&self, run: &Run) -> bool {
        let saved = run
            .to_checkpoint()
            .map_err(io::Error::other)
            .and_then(|text| write_atomically(&self.path, &text));
        saved
            .inspect_err(|error| {
                eprintln!(
                    "warning: checkpoint: cannot write {}: {error}",
                    self.path.display()
                )
            })
            .is_ok()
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
