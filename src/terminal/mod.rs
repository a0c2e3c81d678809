//! The terminal: what it can do, taking it over and giving it back, its input,
//! and the bytes that put a frame on it. Knows nothing of maps.
//!
//! In: `system` reads, `inbox` collects, and [`Terminal::events`] hands over.
//! Out: [`Terminal::draw`] calls `sender`, which gets a budget from `pacer` and bytes
//! from `output`; `shared_tty` writes them.

mod capabilities;
mod channel;
mod clipboard;
mod event;
mod inbox;
mod input;
mod modes;
mod output;
mod pacer;
mod pixel_mouse;
mod probe;
mod protocol;
mod screen;
mod sender;
mod shared_tty;
mod system;
#[cfg(all(test, unix, not(mapglass_portable)))]
mod tests;
mod tmux;

pub(crate) use capabilities::{Capabilities, Depth};
pub(crate) use channel::Channel;
pub(crate) use event::{InCell, TerminalEvent};
pub(crate) use output::{Frame, Pixels, print_rows, print_with_picture};
pub(crate) use probe::{Queries, probe_quietly};
pub(crate) use protocol::{Obstacle, Protocol};
pub(crate) use screen::Terminal;
#[cfg(all(any(test, fuzzing), unix, not(mapglass_portable)))]
pub(crate) use system::parse_in_pieces;
pub(crate) use system::{Tty, is_stdin_piped};
