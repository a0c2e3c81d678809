//! The one seam to the operating system. `--cfg mapglass_portable` picks the
//! portable side on Unix too, so that it can be checked there.

#[cfg(any(not(unix), mapglass_portable))]
mod portable;
#[cfg(all(unix, not(mapglass_portable)))]
mod unix;

use ratatui::layout::Size;

#[cfg(any(not(unix), mapglass_portable))]
use portable as chosen;
#[cfg(all(unix, not(mapglass_portable)))]
use unix as chosen;

pub(crate) use chosen::Tty;
pub(super) use chosen::{Signals, has_job_control, is_hang_up};

/// Serial lines and fresh pseudo-terminals say 0×0.
fn size_or_default(columns: u16, rows: u16) -> Size {
    Size::new(if columns == 0 { 80 } else { columns }, if rows == 0 { 24 } else { rows })
}

fn no_terminal() -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::NotFound, "no terminal")
}
