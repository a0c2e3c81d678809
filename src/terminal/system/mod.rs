//! The terminal's code that depends on the system. There are two implementations: `unix`, and
//! `portable` for Windows. Each provides a `Tty` to write to, a `Reader` of events, and `Signals`.
//!
//! `--cfg mapglass_portable` selects the portable one on Unix too, so that it can be tested there.

mod common;
#[cfg(any(not(unix), mapglass_portable, test))]
mod normalize;
#[cfg(any(not(unix), mapglass_portable))]
mod portable;
#[cfg(all(unix, not(mapglass_portable)))]
mod unix;

#[cfg(any(not(unix), mapglass_portable))]
use portable as platform;
#[cfg(all(unix, not(mapglass_portable)))]
use unix as platform;

pub(super) use platform::{Reader, Signals, detach, has_job_control, is_hang_up};
pub(crate) use platform::{Tty, allow_many_open_files, clean_up_on_signals, is_stdin_piped};
#[cfg(all(any(test, fuzzing), unix, not(mapglass_portable)))]
pub(crate) use unix::parse_in_pieces;
