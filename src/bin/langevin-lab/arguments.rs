//! The commands and their flags. Every setting becomes a flag of the same name.

use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, value_parser};
use langevin_lab::{Command, Settings};

use crate::execute::Failure;

/// Just past the library's limit, so that it is the library that refuses.
const MOST_TABLE_BYTES: u64 = 50_000_001;

pub const COMMANDS: &[(&str, Command, &str)] = &[
    ("error", Command::Error, "Sample the statistical error of each method at each step size"),
    ("predict", Command::Predict, "Compute that error without sampling, in one dimension"),
    ("order", Command::Order, "Measure the strong error on shared Brownian paths, and fit its order"),
];

fn setting_flags() -> impl Iterator<Item = Arg> {
    Settings::keys().iter().filter(|key| !key.is_page_only()).map(|key| {
        let default =
            if key.default_value().is_empty() { String::new() } else { format!(" [default: {}]", key.default_value()) };
        let flag = Arg::new(key.name()).long(key.name()).value_name("VALUE").allow_hyphen_values(true);
        flag.help(format!("{}{default}", key.help())).help_heading("Settings")
    })
}

fn output_flags() -> [Arg; 2] {
    [
        Arg::new("format")
            .long("format")
            .value_parser(["csv", "json"])
            .default_value("csv")
            .help("What goes to standard output"),
        Arg::new("plot")
            .long("plot")
            .value_name("FILE.svg")
            .value_parser(value_parser!(PathBuf))
            .help("Also draw the figure"),
    ]
}

pub fn command_line() -> clap::Command {
    let threads = Arg::new("threads")
        .long("threads")
        .value_name("N")
        .value_parser(value_parser!(NonZeroUsize))
        .help("Threads to use; the result does not depend on it [default: all cores]");
    let command = |&(name, _, about): &(&'static str, Command, &'static str)| {
        clap::Command::new(name)
            .about(about)
            .args_override_self(true)
            .args(output_flags())
            .arg(&threads)
            .args(setting_flags())
    };
    clap::Command::new("langevin-lab")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(COMMANDS.iter().map(command))
}

pub fn settings(matches: &ArgMatches) -> Result<Settings, Failure> {
    let mut settings = Settings::new();
    for key in Settings::keys().iter().filter(|key| !key.is_page_only()) {
        if let Some(value) = matches.get_one::<String>(key.name()) {
            settings.set(key.name(), value)?;
        }
    }
    if settings.needs_table() {
        let path = PathBuf::from(settings.get("data").unwrap_or_default());
        let bytes = read(&path, MOST_TABLE_BYTES)
            .map_err(|error| Failure::BadInput(format!("data: cannot read {}: {error}", path.display())))?;
        // Results name the file without its folder, as the page does.
        settings.set_table(&path.file_name().unwrap_or_default().to_string_lossy(), &bytes)?;
    }
    Ok(settings)
}

/// A file's bytes, up to a limit: a device may have no end.
pub fn read(path: &Path, most: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}
