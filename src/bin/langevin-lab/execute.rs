//! Runs a command: results to standard output, and everything else to standard error.

use std::io::{ErrorKind, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};
use langevin_lab::Run;

use crate::arguments::{COMMANDS, settings};

pub enum Failure {
    BadInput(String),
    Output(String),
}

impl From<langevin_lab::Error> for Failure {
    fn from(error: langevin_lab::Error) -> Self {
        Self::BadInput(error.to_string())
    }
}

pub fn run(matches: &ArgMatches) -> ExitCode {
    let (message, status) = match matches.subcommand().map(|(name, matches)| execute(name, matches)) {
        Some(Err(Failure::BadInput(message))) => (message, 2),
        Some(Err(Failure::Output(message))) => (message, 1),
        _ => return ExitCode::SUCCESS,
    };
    eprintln!("error: {message}");
    ExitCode::from(status)
}

fn execute(name: &str, matches: &ArgMatches) -> Result<(), Failure> {
    let plot = matches.get_one::<PathBuf>("plot");
    plot.map(|path| check_plot_path(path)).transpose()?;
    let Some(&(_, command, _)) = COMMANDS.iter().find(|command| command.0 == name) else { return Ok(()) };
    let mut run = match matches.get_one::<NonZeroUsize>("threads") {
        Some(&threads) => Run::with_threads(command, &settings(matches)?, threads)?,
        None => Run::new(command, &settings(matches)?)?,
    };
    advance(&mut run);

    let report = run.report();
    for (warning, text) in report.notes() {
        eprintln!("{}: {text}", if warning { "warning" } else { "note" });
    }
    let json = matches.get_one::<String>("format").is_some_and(|format| format == "json");
    let printed = print(&if json { report.to_json() } else { report.to_csv() });
    if let Some(path) = plot {
        std::fs::write(path, run.svg())
            .map_err(|error| Failure::Output(format!("plot: cannot write {}: {error}", path.display())))?;
    }
    printed
}

/// Catches before a long run what would otherwise fail after it.
fn check_plot_path(path: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) || path.is_dir() {
        Err(Failure::BadInput(format!(
            "plot: the figure is SVG, so {} must be a file name that ends in .svg",
            path.display()
        )))
    } else if !folder.is_dir() {
        Err(Failure::BadInput(format!("plot: there is no folder {}", folder.display())))
    } else {
        Ok(())
    }
}

/// The bar hides itself where standard error is no terminal.
fn advance(run: &mut Run) {
    const LENGTH: f64 = 1e6;
    let style =
        ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left").unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(LENGTH as u64).with_style(style);
    run.advance_while(|run| {
        bar.set_position((run.progress() * LENGTH) as u64);
        true
    });
    bar.finish_and_clear();
}

fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Output(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}
