//! Prints warnings while a progress bar may be showing.

use std::io::{self, IsTerminal, Write};

use crate::cli::failure::warn;

/// Prints a warning, after erasing any progress bar from the terminal's current line.
pub(super) fn warn_over_bar(message: String) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
    warn(message);
}
