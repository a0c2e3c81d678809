//! Makes the events of a Windows console look like those of a Unix terminal.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::terminal::input::LONGEST_PASTE;

const SHORTEST_PASTE: usize = 3;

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

/// A console hands a paste over as keys, all at once. Only a key that is held comes as fast.
pub(super) fn with_paste(mut events: Vec<Event>) -> Vec<Event> {
    let typed: Vec<char> = events.iter().map_while(typed_by).collect();
    if typed.len() >= SHORTEST_PASTE && typed.iter().any(|&character| character != typed[0]) {
        events.splice(..typed.len(), normalize(Event::Paste(String::from_iter(&typed))));
    }
    events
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
        let keys = |text: &str| {
            Vec::from_iter(text.chars().map(|it| key(it, KeyModifiers::NONE, KeyEventKind::Press)))
        };
        let [enter, escape] = [KeyCode::Enter, KeyCode::Esc].map(|code| Event::Key(code.into()));
        assert!(is_typing(&enter) && !is_typing(&escape));
        let pasted = [keys("Iqaluit"), vec![enter, escape.clone()]].concat();
        assert_eq!(with_paste(pasted), [Event::Paste("Iqaluit\n".into()), escape]);
        for text in ["q", "/a", "+++++"] {
            assert_eq!(with_paste(keys(text)), keys(text));
        }
    }

    #[test]
    fn a_long_paste_is_cut_between_characters() {
        let kept = Event::Paste("東".repeat(LONGEST_PASTE / 3));
        assert_eq!(normalize(Event::Paste("東".repeat(LONGEST_PASTE))), Some(kept));
    }
}
