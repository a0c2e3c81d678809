//! Decodes mouse reports. A report has a column, a row and a code. The code is a button's number
//! plus bits for the modifiers and for motion.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::terminal::input::{Input, MouseReport};

const SHIFT: u16 = 4;
const ALT: u16 = 8;
const CONTROL: u16 = 16;
const MOTION: u16 = 32;
/// kitty sets this bit when the mouse has left the window. The position is then meaningless.
const LEFT_WINDOW: u16 = 256;

/// Decodes an SGR report: `ESC [ <`, then `code;column;row`, and then `M`, or `m` for a release.
pub(super) fn sgr(parameters: &str, last: u8) -> Option<Input> {
    if !matches!(last, b'M' | b'm') {
        return None;
    }
    let numbers: Vec<i32> =
        parameters.split(';').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let [code, column, row] = numbers[..] else { return None };
    let code = u16::try_from(code).ok().filter(|code| code & LEFT_WINDOW == 0)?;
    // A drag outside the window has negative coordinates. Limit them, so that nothing overflows.
    let [column, row] = [column, row].map(|number| number.max(i16::MIN.into()));
    let mut event = report(code, column.max(0).try_into().ok()?, row.max(0).try_into().ok()?);
    if let (MouseEventKind::Down(button), b'm') = (event.kind, last) {
        event.kind = MouseEventKind::Up(button);
    }
    Some(if column.min(row) < 0 {
        Input::MouseOutside(MouseReport { position: (column - 1, row - 1).into(), ..event.into() })
    } else {
        Input::Event(Event::Mouse(event))
    })
}

/// Decodes the three bytes after `ESC [ M`, each of which is a value plus 32. Beyond column 223 the
/// byte overflows, and the report is dropped.
pub(super) fn legacy(code: u8, column: u8, row: u8) -> Option<MouseEvent> {
    let value = |byte: u8| byte.checked_sub(32).map(u16::from);
    Some(report(value(code)?, value(column)?, value(row)?))
}

fn report(code: u16, column: u16, row: u16) -> MouseEvent {
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::SHIFT, code & SHIFT != 0);
    modifiers.set(KeyModifiers::ALT, code & ALT != 0);
    modifiers.set(KeyModifiers::CONTROL, code & CONTROL != 0);
    MouseEvent {
        kind: kind(code),
        // Reports count from 1, but some terminals send 0 at the edge.
        column: column.saturating_sub(1),
        row: row.saturating_sub(1),
        modifiers,
    }
}

fn kind(code: u16) -> MouseEventKind {
    const BUTTONS: [MouseButton; 3] = [MouseButton::Left, MouseButton::Middle, MouseButton::Right];
    let button = usize::from(code & !(SHIFT | ALT | CONTROL | MOTION));
    let is_moving = code & MOTION != 0;
    match (button, is_moving) {
        (0..=2, false) => MouseEventKind::Down(BUTTONS[button]),
        (0..=2, true) => MouseEventKind::Drag(BUTTONS[button]),
        // The legacy form does not say which button went up.
        (3, false) => MouseEventKind::Up(MouseButton::Left),
        (64, false) => MouseEventKind::ScrollUp,
        (65, false) => MouseEventKind::ScrollDown,
        (66, false) => MouseEventKind::ScrollLeft,
        (67, false) => MouseEventKind::ScrollRight,
        // Plain motion, or a button that crossterm has no name for. Either gives the position.
        _ => MouseEventKind::Moved,
    }
}
