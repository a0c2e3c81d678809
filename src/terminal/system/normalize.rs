//! Makes the events of a Windows console look like those of a Unix terminal.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::terminal::input::MAX_PASTE_BYTES;

/// It takes at least this many characters arriving together to count as a paste.
const MIN_PASTE_CHARACTERS: usize = 3;

/// Converts one event. Returns `None` for an event that the program should not see.
pub(super) fn normalize(event: Event) -> Option<Event> {
    match event {
        Event::Key(key) if key.kind == KeyEventKind::Release => None,
        Event::Key(key) => Some(Event::Key(key_press(key))),
        Event::Paste(mut text) => {
            text.truncate(text.floor_char_boundary(MAX_PASTE_BYTES));
            Some(Event::Paste(text))
        }
        Event::Mouse(_) | Event::Resize(..) | Event::FocusGained | Event::FocusLost => Some(event),
    }
}

/// The character that an event types, if it is a key without Ctrl or Alt.
fn typed_by(event: &Event) -> Option<char> {
    let key =
        event.as_key_event().filter(|key| (key.modifiers - KeyModifiers::SHIFT).is_empty())?;
    match key.code {
        KeyCode::Char(character) => Some(character),
        KeyCode::Enter => Some('\n'),
        KeyCode::Tab => Some('\t'),
        _ => None,
    }
}

pub(super) fn is_typing(event: &Event) -> bool {
    typed_by(event).is_some()
}

/// Turns the typed characters at the start of a burst of events into a paste.
///
/// A Windows console delivers a paste as ordinary keys that arrive all at once. Only a key that is
/// held down repeats as fast, so a run of one character is left as keys.
pub(super) fn with_paste(mut events: Vec<Event>) -> Vec<Event> {
    let typed: Vec<char> = events.iter().map_while(typed_by).collect();
    if typed.len() >= MIN_PASTE_CHARACTERS && typed.iter().any(|&character| character != typed[0]) {
        events.splice(..typed.len(), normalize(Event::Paste(typed.iter().collect())));
    }
    events
}

/// Turns a repeat into a press, and drops the modifiers that only served to type the character.
/// Shift is kept for capital letters, as on Unix.
fn key_press(KeyEvent { code, mut modifiers, .. }: KeyEvent) -> KeyEvent {
    let KeyCode::Char(mut character) = code else { return KeyEvent::new(code, modifiers) };
    // Windows reports AltGr as Ctrl+Alt.
    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if modifiers.contains(alt_gr) {
        modifiers.remove(alt_gr);
    }
    if modifiers.contains(KeyModifiers::CONTROL) {
        // Ctrl+C must quit under Caps Lock too.
        character.make_ascii_lowercase();
    }
    modifiers.set(KeyModifiers::SHIFT, character.is_uppercase());
    KeyEvent::new(KeyCode::Char(character), modifiers)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(character: char, modifiers: KeyModifiers, kind: KeyEventKind) -> Event {
        Event::Key(KeyEvent::new_with_kind(KeyCode::Char(character), modifiers, kind))
    }

    #[test]
    fn one_stroke_is_one_press() {
        let press = key('+', KeyModifiers::NONE, KeyEventKind::Press);
        let repeat = key('+', KeyModifiers::NONE, KeyEventKind::Repeat);
        let release = key('+', KeyModifiers::NONE, KeyEventKind::Release);
        assert_eq!(normalize(repeat), Some(press.clone()));
        assert_eq!(normalize(press.clone()), Some(press));
        assert_eq!(normalize(release), None);
    }

    #[test]
    fn shift_alt_gr_and_caps_lock_only_choose_the_character() {
        let press = |character, modifiers| key(character, modifiers, KeyEventKind::Press);
        let none = KeyModifiers::NONE;
        let shift = KeyModifiers::SHIFT;
        let ctrl = KeyModifiers::CONTROL;
        for (reported, expected) in [
            (press('+', shift), press('+', none)),
            (press('[', ctrl | KeyModifiers::ALT), press('[', none)),
            (press('h', shift), press('h', none)),
            (press('H', shift), press('H', shift)),
            (press('C', ctrl), press('c', ctrl)),
        ] {
            assert_eq!(normalize(reported), Some(expected));
        }
    }

    #[test]
    fn keys_that_come_at_once_are_a_paste_unless_one_is_held() {
        let press = |character| key(character, KeyModifiers::NONE, KeyEventKind::Press);
        let keys = |text: &str| text.chars().map(press).collect::<Vec<_>>();
        let enter = Event::Key(KeyCode::Enter.into());
        let escape = Event::Key(KeyCode::Esc.into());
        assert!(is_typing(&enter) && !is_typing(&escape));
        let pasted = [keys("Iqaluit"), vec![enter, escape.clone()]].concat();
        assert_eq!(with_paste(pasted), [Event::Paste("Iqaluit\n".into()), escape]);
        for text in ["q", "/a", "+++++"] {
            assert_eq!(with_paste(keys(text)), keys(text));
        }
    }

    #[test]
    fn a_long_paste_is_cut_between_characters() {
        let kept = Event::Paste("東".repeat(MAX_PASTE_BYTES / 3));
        assert_eq!(normalize(Event::Paste("東".repeat(MAX_PASTE_BYTES))), Some(kept));
    }
}
