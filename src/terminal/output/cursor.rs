//! The shortest way from one cell to another.

use std::cmp::Ordering;

use ratatui::layout::Position;

/// `from` is `None` when the terminal's idea of the position may differ from ours.
/// A relative move is never longer than an absolute one that has both numbers.
pub(super) fn push_move(out: &mut Vec<u8>, from: Option<Position>, to: Position) {
    let Some(from) = from else { return push_absolute(out, to) };
    match (to.y.checked_sub(from.y), to.x.cmp(&from.x)) {
        (Some(0), Ordering::Equal) => {}
        (Some(0), Ordering::Greater) => push_counted(out, to.x - from.x, b'C'),
        (Some(rows @ 0..=2), _) if to.x == 0 => out.extend(&b"\r\n\n"[..=usize::from(rows)]),
        (Some(0), _) if from.x - to.x <= to.x => push_counted(out, from.x - to.x, b'D'),
        (Some(0), _) => push_counted(out, to.x + 1, b'G'),
        (Some(rows), Ordering::Equal) => push_counted(out, rows, b'B'),
        (None, Ordering::Equal) if to.x > 0 => push_counted(out, from.y - to.y, b'A'),
        _ => push_absolute(out, to),
    }
}

fn push_absolute(out: &mut Vec<u8>, to: Position) {
    if to.x == 0 {
        return push_counted(out, to.y + 1, b'H');
    }
    push_counted(out, to.y + 1, b';');
    push_number(out, to.x + 1);
    out.push(b'H');
}

/// A control sequence with one number, which is left out when it is the default.
pub(super) fn push_counted(out: &mut Vec<u8>, count: u16, last: u8) {
    out.extend_from_slice(b"\x1b[");
    if count != 1 {
        push_number(out, count);
    }
    out.push(last);
}

fn push_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}
