//! The implementation for Windows, and for any other system that crossterm runs on. It has no
//! signals, cannot suspend, and cannot read the terminal's replies to queries.

mod reader;
mod signals;
mod tty;

pub(in crate::terminal) use reader::Reader;
pub(in crate::terminal) use signals::{Signals, has_job_control};
pub(in crate::terminal) use tty::is_hang_up;
pub(crate) use tty::{Tty, is_stdin_piped};

/// There are no signals here from which a program that we start would have to be kept.
pub(in crate::terminal) fn detach(_: &mut std::process::Command) {}

/// There are no signals here. Ctrl+C ends a command at once, and may leave a temporary file.
pub(crate) fn clean_up_on_signals() {}

/// Windows has no limit on open files that a folder could reach.
pub(crate) fn allow_many_open_files() {}
