//! Which key or mouse action a character or a complete sequence stands for.

use super::numbers;
use crate::terminal::{Direction, Event, Key, Mouse, MouseKind};

pub(super) fn character(character: char) -> Option<Key> {
    Some(match character {
        '\r' | '\n' => Key::Enter,
        '\t' => Key::Tab,
        '\x08' | '\x7f' => Key::Backspace,
        '\x01'..='\x1f' => Key::Ctrl(char::from(character as u8 + b'@').to_ascii_lowercase()),
        _ if character.is_control() => return None,
        _ => Key::Char(character),
    })
}

/// `ESC O` and one letter.
pub(super) fn ss3(last: u8) -> Option<Key> {
    match last {
        b'M' => Some(Key::Enter),
        b'a'..=b'd' => direction(last).map(Key::CtrlArrow),
        _ => function_key(&[], last),
    }
}

/// `ESC [`, the parameters and a last byte.
pub(super) fn csi(parameters: &str, last: u8) -> Option<Event> {
    match (parameters.strip_prefix('<'), last) {
        (Some(report), b'M' | b'm') => {
            let [button, column, row] = numbers(report)?[..] else { return None };
            Some(mouse(button, last == b'm', column, row))
        }
        _ => function_key(&numbers(parameters)?, last).map(Event::Key),
    }
}

/// The three bytes after `ESC [ M`. Past column 223 they overflow and mean nothing.
pub(super) fn legacy_mouse(button: u8, column: u8, row: u8) -> Option<Event> {
    let value = |byte: u8| byte.checked_sub(32).map(u16::from);
    let button = value(button)?;
    // This form does not say which button went up.
    let released = button & 0b1110_0011 == 3;
    Some(mouse(if released { 0 } else { button }, released, value(column)?, value(row)?))
}

fn mouse(button: u16, released: bool, column: u16, row: u16) -> Event {
    const MODIFIERS: u16 = 0b1_1100;
    let kind = match (button & !MODIFIERS, released) {
        (0, false) => MouseKind::Press,
        (0 | 3, true) => MouseKind::Release,
        (32, false) => MouseKind::Drag,
        (64, false) => MouseKind::WheelUp,
        (65, false) => MouseKind::WheelDown,
        (66, false) => MouseKind::WheelLeft,
        (67, false) => MouseKind::WheelRight,
        _ => MouseKind::Move,
    };
    // Reports count from 1, but some terminals send 0 at the edge.
    Event::Mouse(Mouse {
        kind,
        column: column.saturating_sub(1),
        row: row.saturating_sub(1),
        within: None,
    })
}

fn function_key(numbers: &[u16], last: u8) -> Option<Key> {
    const SHIFT: u16 = 0b1;
    const ALT_CTRL_META: u16 = 0b1110;
    let modifiers = numbers.get(1).map_or(0, |number| number.saturating_sub(1));
    match (last, numbers.first()) {
        (b'A'..=b'D', _) if modifiers & ALT_CTRL_META != 0 => direction(last).map(Key::CtrlArrow),
        (b'A'..=b'D', _) if modifiers & SHIFT == 0 => direction(last).map(Key::Arrow),
        (b'A'..=b'D' | b'a'..=b'd', _) => direction(last).map(Key::ShiftArrow),
        (b'H', _) | (b'~', Some(1 | 7)) => Some(Key::Home),
        (b'F', _) | (b'~', Some(4 | 8)) => Some(Key::End),
        (b'Z', _) => Some(Key::BackTab),
        (b'~', Some(3)) => Some(Key::Delete),
        (b'~', Some(5)) => Some(Key::PageUp),
        (b'~', Some(6)) => Some(Key::PageDown),
        _ => None,
    }
}

/// rxvt writes the letter in lower case when a modifier is down.
fn direction(letter: u8) -> Option<Direction> {
    match letter.to_ascii_uppercase() {
        b'A' => Some(Direction::Up),
        b'B' => Some(Direction::Down),
        b'C' => Some(Direction::Right),
        b'D' => Some(Direction::Left),
        _ => None,
    }
}
