//! What both sides of the seam do alike.

use std::io;

use ratatui::layout::Size;

/// Serial lines and fresh pseudo-terminals say 0×0.
pub(super) fn size_or_default(columns: u16, rows: u16) -> Size {
    Size::new(if columns == 0 { 80 } else { columns }, if rows == 0 { 24 } else { rows })
}

pub(super) fn no_terminal() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "no terminal")
}
