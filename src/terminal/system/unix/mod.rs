//! Unix: the terminal device, its bytes read by our own parser, and signals.

mod parser;
mod reader;
mod signals;
mod tty;

pub(in crate::terminal) use reader::Reader;
pub(in crate::terminal) use signals::{Signals, has_job_control};
pub(in crate::terminal) use tty::is_hang_up;
pub(crate) use tty::{Tty, is_stdin_piped};
