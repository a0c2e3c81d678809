//! Everything that talks to the terminal: detecting its capabilities, taking it over and restoring
//! it, reading its input, and sending frames to it. This module knows nothing of maps.
//!
//! Input: `system` reads and parses bytes on a thread of its own, `inbox` collects the results, and
//! [`Terminal::events`] hands them to the program.
//!
//! Output: [`Terminal::draw`] passes a frame to `sender`, which asks `pacer` how many bytes the
//! connection can take and has `output` encode them. `shared_tty` then writes them. Inside
//! tmux, `receipt` checks that the images got through.
//!
//! Names in capitals, such as DA1, SGR and OSC, are those of xterm's "Control Sequences" document.

mod capabilities;
mod channel;
mod clipboard;
mod encoding;
mod environment;
mod event;
mod inbox;
mod input;
mod modes;
mod output;
mod pacer;
mod pixel_mouse;
mod probe;
mod protocol;
mod receipt;
mod screen;
mod sender;
mod shared_tty;
mod stand_in;
mod system;
#[cfg(all(test, unix, not(mapglass_portable)))]
mod tests;
mod tmux;

pub(crate) use capabilities::{Capabilities, ColorDepth};
pub(crate) use channel::Channel;
pub(crate) use clipboard::{Delivery, clipboard_program};
pub(crate) use event::{CellOffset, TerminalEvent};
pub(crate) use modes::without_own_bidi;
pub(crate) use output::{Frame, Pixels, print_rows, print_with_picture, reduce_to_ascii, reorder};
pub(crate) use probe::{Queries, prints_only_ascii, probe_quietly};
pub(crate) use protocol::{Obstacle, Protocol};
pub(crate) use screen::Terminal;
#[cfg(all(any(test, fuzzing), unix, not(mapglass_portable)))]
pub(crate) use system::parse_in_pieces;
pub(crate) use system::{Tty, allow_many_open_files, clean_up_on_signals, is_stdin_piped};
