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
const LINE_FEED: u8 = b'\n';
const BACKSPACE: u8 = 0x08;
/// Up to this many line feeds or backspaces are shorter than a control with a count.
const MAX_REPEATS: u16 = 3;

/// Appends a move to `to`. `from` is `None` if the cursor's position is not known for sure.
/// `has_line_feeds` says whether a line feed keeps the cursor's column.
pub(super) fn push_move(
    out: &mut Vec<u8>,
    from: Option<Position>,
    to: Position,
    has_line_feeds: bool,
) {
    let Some(from) = from else { return push_absolute(out, to) };
    if to.y < from.y && to.x == from.x && to.x > 0 {
        return push_counted(out, from.y - to.y, UP);
    }
    let Some(rows) = to.y.checked_sub(from.y) else { return push_absolute(out, to) };
    let start = out.len();
    push_across(out, from.x, to.x);
    if rows <= MAX_REPEATS && (has_line_feeds || to.x == 0) {
        push_repeated(out, rows, LINE_FEED);
    } else if rows > 0 {
        push_counted(out, rows, DOWN);
    }
    if out.len() - start >= absolute_length(to) {
        out.truncate(start);
        push_absolute(out, to);
    }
}

/// Appends a move from one column to another within a row.
fn push_across(out: &mut Vec<u8>, from: u16, to: u16) {
    match to.cmp(&from) {
        Ordering::Equal => {}
        Ordering::Greater => push_counted(out, to - from, RIGHT),
        Ordering::Less if to == 0 => out.push(b'\r'),
        Ordering::Less if from - to <= MAX_REPEATS => push_repeated(out, from - to, BACKSPACE),
        Ordering::Less if from - to <= to => push_counted(out, from - to, LEFT),
        Ordering::Less => push_counted(out, to + 1, TO_COLUMN),
    }
}

fn push_repeated(out: &mut Vec<u8>, count: u16, byte: u8) {
    out.resize(out.len() + usize::from(count), byte);
}

/// How many bytes [`push_absolute`] appends.
fn absolute_length(to: Position) -> usize {
    // Rows and columns count from 1, and a 1 is left out.
    let digits = |index: u16| if index == 0 { 0 } else { (index + 1).ilog10() as usize + 1 };
    "\x1b[H".len() + digits(to.y) + digits(to.x) + usize::from(to.x > 0)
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
