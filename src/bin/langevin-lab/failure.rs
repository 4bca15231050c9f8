//! The program's errors, and their exit statuses.

const OUTPUT_STATUS: u8 = 1;
/// The same as clap gives for a wrong flag.
const BAD_INPUT_STATUS: u8 = 2;
/// What a shell reports after Ctrl-C: 128 plus the number of SIGINT.
const INTERRUPTED_STATUS: u8 = 130;

pub enum Failure {
    BadInput(String),
    Output(String),
    Interrupted(String),
}

impl From<langevin_lab::Error> for Failure {
    fn from(error: langevin_lab::Error) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl Failure {
    /// Says what happened, and returns the exit status.
    pub fn announce(self) -> u8 {
        let (prefix, message, status) = match self {
            Self::BadInput(message) => ("error", message, BAD_INPUT_STATUS),
            Self::Output(message) => ("error", message, OUTPUT_STATUS),
            Self::Interrupted(message) => ("interrupted", message, INTERRUPTED_STATUS),
        };
        eprintln!("{prefix}: {message}");
        status
    }
}
