//! Makes the events of a Windows console look like those of a Unix terminal.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::terminal::input::LONGEST_PASTE;

/// `None` for an event that the program should not see.
pub(super) fn normalize(event: Event) -> Option<Event> {
    match event {
        Event::Key(key) if key.kind == KeyEventKind::Release => None,
        Event::Key(key) => Some(Event::Key(key_press(key))),
        Event::Paste(mut text) => {
            text.truncate(text.floor_char_boundary(LONGEST_PASTE));
            Some(Event::Paste(text))
        }
        Event::Mouse(_) | Event::Resize(..) | Event::FocusGained | Event::FocusLost => Some(event),
    }
}

/// A character comes without the keys that were held to type it, and a repeat as a press.
fn key_press(KeyEvent { code, mut modifiers, .. }: KeyEvent) -> KeyEvent {
    let KeyCode::Char(mut character) = code else { return KeyEvent::new(code, modifiers) };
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
        let [press, repeat, release] =
            [KeyEventKind::Press, KeyEventKind::Repeat, KeyEventKind::Release]
                .map(|kind| key('+', KeyModifiers::NONE, kind));
        assert_eq!(normalize(repeat), Some(press.clone()));
        assert_eq!(normalize(press.clone()), Some(press));
        assert_eq!(normalize(release), None);
    }

    #[test]
    fn shift_alt_gr_and_caps_lock_only_choose_the_character() {
        let press = |character, modifiers| key(character, modifiers, KeyEventKind::Press);
        let (none, shift, ctrl) = (KeyModifiers::NONE, KeyModifiers::SHIFT, KeyModifiers::CONTROL);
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
    fn a_long_paste_is_cut_between_characters() {
        let kept = Event::Paste("東".repeat(LONGEST_PASTE / 3));
        assert_eq!(normalize(Event::Paste("東".repeat(LONGEST_PASTE))), Some(kept));
    }
}
