//! Prints a frame as plain lines of text, without cursor movements, for a pipe or for the shell's
//! scrollback.

use ratatui::buffer::Buffer;

use super::glyph::Glyph;
use super::pen::Pen;

/// Returns the frame's rows as lines. Each line ends in the default style, and a frame without
/// styles gives plain text.
pub(crate) fn print_rows(frame: &Buffer) -> String {
    let mut out = Vec::new();
    let mut pen = Pen::default();
    for mut rest in frame.content.chunks(frame.area.width.max(1).into()) {
        while let Some(cell) = rest.first() {
            let glyph = Glyph::first_of(rest);
            pen.write(glyph, Pen::of(cell, glyph), &mut out);
            rest = &rest[glyph.width..];
        }
        pen.change_to(Pen::default(), &mut out);
        out.push(b'\n');
    }
    String::from_utf8_lossy(&out).into_owned()
}
