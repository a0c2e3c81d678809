//! Unix: the terminal device, its bytes read by our own parser, and signals.

mod parser;
mod reader;
mod signals;
mod tty;

pub(in crate::terminal) use reader::Reader;
pub(in crate::terminal) use signals::{Signals, has_job_control};
pub(in crate::terminal) use tty::is_hang_up;
pub(crate) use tty::{Tty, is_stdin_piped};

/// The first byte says how the rest is split up, and whether it pauses.
#[cfg(any(test, fuzzing))]
pub(crate) fn parse_in_pieces(bytes: &[u8]) {
    let Some((&split, bytes)) = bytes.split_first() else { return };
    let mut parser = parser::Parser::default();
    for piece in bytes.chunks(usize::from(split / 2) + 1) {
        parser.feed(piece);
        if split % 2 == 1 && parser.timeout().is_some() {
            parser.flush();
        }
    }
}
