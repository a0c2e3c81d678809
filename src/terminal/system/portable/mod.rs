//! Any system that crossterm runs on: no signals, no suspend, no replies to queries.

mod reader;
mod signals;
mod tty;

pub(in crate::terminal) use reader::Reader;
pub(in crate::terminal) use signals::{Signals, has_job_control};
pub(in crate::terminal) use tty::is_hang_up;
pub(crate) use tty::{Tty, is_stdin_piped};
