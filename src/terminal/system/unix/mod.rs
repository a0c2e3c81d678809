//! The implementation for Unix: the terminal device, our own parser for its input, and signals.

mod crash;
mod interruption;
mod parser;
mod reader;
mod signals;
mod tty;

pub(crate) use interruption::clean_up_on_signals;
pub(in crate::terminal) use reader::Reader;
pub(in crate::terminal) use signals::{Signals, has_job_control};
pub(in crate::terminal) use tty::is_hang_up;
pub(crate) use tty::{Tty, is_stdin_piped};

/// Keeps the terminal's signals, such as a hang-up, from reaching a program that we start.
pub(in crate::terminal) fn detach(command: &mut std::process::Command) {
    std::os::unix::process::CommandExt::process_group(command, 0);
}

/// Raises the limit on open files as far as it may be raised. A layer keeps all the files of its
/// folder open, and the usual limit is 1,024 or less.
pub(crate) fn allow_many_open_files() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    // macOS states no maximum, but refuses a limit above this one.
    const WITHOUT_MAXIMUM: u64 = 10_240;
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let current = current.map(|current| current.max(maximum.unwrap_or(WITHOUT_MAXIMUM)));
    // If this fails, the files that cannot be opened are reported.
    _ = setrlimit(Resource::Nofile, Rlimit { current, maximum });
}

/// Feeds bytes to the input parser for the fuzzer, and returns how many inputs it found.
///
/// The first byte is not parsed. Its upper seven bits give the size of the pieces that the rest is
/// fed in, and its lowest bit says whether a long pause follows each piece.
#[cfg(any(test, fuzzing))]
pub(crate) fn parse_in_pieces(bytes: &[u8]) -> usize {
    let Some((&control, bytes)) = bytes.split_first() else { return 0 };
    let piece_length = usize::from(control / 2) + 1;
    let pauses = control % 2 == 1;
    let mut parser = parser::Parser::default();
    let mut input_count = 0;
    for piece in bytes.chunks(piece_length) {
        input_count += parser.feed(piece).len();
        if pauses && parser.timeout().is_some() {
            input_count += parser.flush().len();
        }
    }
    input_count
}
