//! The one seam to the operating system. Each side offers a `Tty` to write to, a
//! `Reader` of events, and `Signals`. `--cfg mapglass_portable` picks the portable
//! side on Unix too, so that it can be checked there.

mod common;
#[cfg(any(not(unix), mapglass_portable, test))]
mod normalize;
#[cfg(any(not(unix), mapglass_portable))]
mod portable;
#[cfg(all(unix, not(mapglass_portable)))]
mod unix;

#[cfg(any(not(unix), mapglass_portable))]
use portable as chosen;
#[cfg(all(unix, not(mapglass_portable)))]
use unix as chosen;

pub(super) use chosen::{Reader, Signals, has_job_control, is_hang_up};
pub(crate) use chosen::{Tty, is_stdin_piped};
#[cfg(all(any(test, fuzzing), unix, not(mapglass_portable)))]
pub(crate) use unix::parse_in_pieces;
