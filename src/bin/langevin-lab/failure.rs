//! The ways in which the program ends badly.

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
            Self::BadInput(message) => ("error", message, 2),
            Self::Output(message) => ("error", message, 1),
            Self::Interrupted(message) => ("interrupted", message, 130),
        };
        eprintln!("{prefix}: {message}");
        status
    }
}
