//! What a conversion has to say on stderr.

use std::io::{self, IsTerminal, Write};

use super::rows::Converted;
use crate::cli::failure::{Failure, warn};
use crate::text::number::grouped;

/// Of bad rows, and of doubtful ones. The rest are counted.
const MOST_NAMED: u64 = 20;

#[derive(Default)]
pub(super) struct Report<'a> {
    problems: u64,
    doubts: u64,
    caveats: Vec<&'a str>,
}

impl<'a> Report<'a> {
    pub fn add(&mut self, name: &str, done: Converted<'a>) {
        for (count, messages) in
            [(&mut self.problems, done.problems), (&mut self.doubts, done.doubts)]
        {
            for (line, message) in messages {
                *count += 1;
                if *count <= MOST_NAMED {
                    say(format!("{name}: line {line}: {message}"));
                }
            }
        }
        for caveat in done.caveats {
            if !self.caveats.contains(&caveat) {
                self.caveats.push(caveat);
                say(format!("approximate: {caveat}"));
            }
        }
    }

    pub fn finish(self, name: &str) -> Result<(), Failure> {
        if self.doubts > MOST_NAMED {
            say(format!("{name}: {} rows in all are in doubt", grouped(self.doubts as f64)));
        }
        match self.problems {
            0 => Ok(()),
            1..=MOST_NAMED => Err(Failure::Silent(1)),
            count => Err(Failure::Failed(format!(
                "{name}: {} rows in all were not converted",
                grouped(count as f64)
            ))),
        }
    }
}

/// A progress bar may be on the line, so that is cleared first.
fn say(message: String) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
    warn(message);
}
