//! Maps typed characters and complete escape sequences to keys.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// The key that sends this character. Most control characters stand for Ctrl and another key.
pub(super) fn character(character: char) -> Option<KeyEvent> {
    let with_control =
        |key: u8| KeyEvent::new(KeyCode::Char(char::from(key)), KeyModifiers::CONTROL);
    Some(match character {
        // If Enter was typed before raw mode began, the kernel has turned it into a line feed.
        '\r' | '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        // Terminals differ in which of these two they send for Backspace.
        '\x08' | '\x7f' => KeyCode::Backspace.into(),
        '\0' => with_control(b' '),
        '\x01'..='\x1a' => with_control(character as u8 - 0x01 + b'a'),
        '\x1c'..='\x1f' => with_control(character as u8 - 0x1c + b'4'),
        _ if character.is_control() => return None,
        _ if character.is_uppercase() => {
            KeyEvent::new(KeyCode::Char(character), KeyModifiers::SHIFT)
        }
        _ => KeyCode::Char(character).into(),
    })
}

/// The key for `ESC O` and the letter `last`.
pub(super) fn ss3(last: u8) -> Option<KeyEvent> {
    match last {
        b'M' => Some(KeyCode::Enter.into()),
        // The keypad in application mode sends `*+,-./` and the digits with 0x40 added.
        b'j'..=b'y' => character(char::from(last - 0x40)),
        b'X' => character('='),
        b'a'..=b'd' => rxvt_arrow(last, KeyModifiers::CONTROL),
        _ => key_for_letter(last).map(KeyEvent::from),
    }
}

/// The key for `ESC [`, these numbers and the final byte `last`. The second number, if any, gives
/// the modifiers.
pub(super) fn csi(numbers: &[u16], last: u8) -> Option<KeyEvent> {
    let code = match last {
        b'a'..=b'd' => return rxvt_arrow(last, KeyModifiers::SHIFT),
        b'Z' => return Some(KeyEvent::new(KeyCode::BackTab, KeyModifiers::SHIFT)),
        b'u' => kitty_keypad(*numbers.first()?)?,
        b'~' => key_for_number(*numbers.first()?)?,
        _ => key_for_letter(last)?,
    };
    let modifiers = numbers.get(1).map_or(KeyModifiers::NONE, |&number| modifiers(number));
    Some(KeyEvent::new(code, modifiers))
}

/// F1 to F5 on the Linux console, which sends `ESC [ [` and a letter.
pub(super) fn console(last: u8) -> Option<KeyEvent> {
    matches!(last, b'A'..=b'E').then(|| KeyCode::F(last - b'A' + 1).into())
}

/// The keys whose sequences end in a letter, such as `ESC [ A`.
fn key_for_letter(letter: u8) -> Option<KeyCode> {
    Some(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(letter - b'P' + 1),
        _ => return None,
    })
}

/// The keys whose sequences are a number and a tilde, such as `ESC [ 3 ~`. The numbers of the
/// function keys skip 16 and 22.
fn key_for_number(number: u16) -> Option<KeyCode> {
    Some(match u8::try_from(number).ok()? {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        number @ 11..=15 => KeyCode::F(number - 10),
        number @ 17..=21 => KeyCode::F(number - 11),
        number @ 23..=24 => KeyCode::F(number - 12),
        _ => return None,
    })
}

/// kitty reports the keypad's keys with consecutive numbers of its own, starting with that of 0.
fn kitty_keypad(number: u16) -> Option<KeyCode> {
    const KEYPAD_ZERO: u16 = 57399;
    match b"0123456789./*-+\r=".get(usize::from(number.checked_sub(KEYPAD_ZERO)?))? {
        b'\r' => Some(KeyCode::Enter),
        &key => Some(KeyCode::Char(key.into())),
    }
}

/// rxvt writes an arrow's letter in lower case when a modifier is down.
fn rxvt_arrow(letter: u8, modifiers: KeyModifiers) -> Option<KeyEvent> {
    Some(KeyEvent::new(key_for_letter(letter.to_ascii_uppercase())?, modifiers))
}

/// Decodes a modifier parameter, which is a bit mask plus one.
fn modifiers(number: u16) -> KeyModifiers {
    let mask = number.saturating_sub(1);
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::SHIFT, mask & 1 != 0);
    modifiers.set(KeyModifiers::ALT, mask & 2 != 0);
    modifiers.set(KeyModifiers::CONTROL, mask & 4 != 0);
    modifiers.set(KeyModifiers::SUPER, mask & 8 != 0);
    modifiers
}
