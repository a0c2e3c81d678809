//! Helpers that the Unix and the portable implementation share.

use std::io;

use ratatui::layout::Size;

/// Falls back to 80×24, because serial lines and new pseudo-terminals report a size of 0×0.
pub(super) fn size_or_default(columns: u16, rows: u16) -> Size {
    Size::new(if columns == 0 { 80 } else { columns }, if rows == 0 { 24 } else { rows })
}

pub(super) fn no_terminal() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "no terminal")
}
