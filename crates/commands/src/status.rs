//! Exit codes.

use std::fmt::{self, Display};

use crate::output::{self, ClosedPipe};

pub(crate) const HELP: &str = "Exit codes: 0 answered, whatever the verdict; 1 an expectation fails; \
    2 bad input or usage, a failed write or a lost process; 3 incomplete, with a partial report.";

/// How a command ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Answered = 0,
    Unexpected = 1,
    Failed = 2,
    Incomplete = 3,
    /// What a shell reports for a program that Ctrl-C ended.
    Abandoned = 130,
    /// What a shell reports for a program that a closed pipe ended.
    ClosedPipe = 141,
}

/// A limit or the user has stopped a command that has no partial report.
#[derive(Debug)]
pub(crate) struct NoReport(pub(crate) String);

impl Display for NoReport {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Status {
    /// Tells the user about an error, unless they stopped reading.
    pub(crate) fn report(error: anyhow::Error) -> Self {
        if error.is::<ClosedPipe>() {
            return Self::ClosedPipe;
        }
        if error.is::<NoReport>() {
            output::note(error);
            return Self::Incomplete;
        }
        output::note(format_args!("error: {}", message(error)));
        Self::Failed
    }
}

/// An error with its causes.
pub(crate) fn message(error: anyhow::Error) -> String {
    let message = format!("{error:#}");
    // Errors that quote a file come with their own heading.
    message.strip_prefix("error: ").unwrap_or(&message).trim_end().to_owned()
}
