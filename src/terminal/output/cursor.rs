//! Finds the shortest escape sequence that moves the cursor from one cell to another.

use std::cmp::Ordering;

use ratatui::layout::Position;

// The final bytes of the controls that move the cursor.
const UP: u8 = b'A';
const DOWN: u8 = b'B';
const RIGHT: u8 = b'C';
const LEFT: u8 = b'D';
const TO_COLUMN: u8 = b'G';
const TO_POSITION: u8 = b'H';

/// Appends a move to `to`. `from` is `None` if the cursor's position is not known for sure.
///
/// A relative move is preferred, because it is never longer than an absolute one with both a row
/// and a column.
pub(super) fn push_move(out: &mut Vec<u8>, from: Option<Position>, to: Position) {
    let Some(from) = from else { return push_absolute(out, to) };
    let rows_down = to.y.checked_sub(from.y);
    match (rows_down, to.x.cmp(&from.x)) {
        (Some(0), Ordering::Equal) => {}
        (Some(0), Ordering::Greater) => push_counted(out, to.x - from.x, RIGHT),
        // A carriage return and up to two line feeds.
        (Some(rows @ 0..=2), _) if to.x == 0 => out.extend(&b"\r\n\n"[..=usize::from(rows)]),
        (Some(0), _) if from.x - to.x <= to.x => push_counted(out, from.x - to.x, LEFT),
        (Some(0), _) => push_counted(out, to.x + 1, TO_COLUMN),
        (Some(rows), Ordering::Equal) => push_counted(out, rows, DOWN),
        (None, Ordering::Equal) if to.x > 0 => push_counted(out, from.y - to.y, UP),
        _ => push_absolute(out, to),
    }
}

fn push_absolute(out: &mut Vec<u8>, to: Position) {
    if to.x == 0 {
        return push_counted(out, to.y + 1, TO_POSITION);
    }
    push_counted(out, to.y + 1, b';');
    push_number(out, to.x + 1);
    out.push(TO_POSITION);
}

/// Appends `ESC [`, a number and a final byte. The number is left out if it is 1, the default.
pub(super) fn push_counted(out: &mut Vec<u8>, count: u16, final_byte: u8) {
    out.extend_from_slice(b"\x1b[");
    if count != 1 {
        push_number(out, count);
    }
    out.push(final_byte);
}

fn push_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}
