//! What each key does. The help, the `:` list and the manual page are all made from the table in
//! `table.rs`, so they cannot disagree with the keys.

mod command;
mod table;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

pub(crate) use self::command::{Command, Scope};
pub(super) use self::command::{PAGE_ROWS, key, plain};
pub(crate) use self::table::{
    KEY_TABLE, LAYER_LIST_HEADING, LAYER_LIST_HINTS, SKETCH_HEADING, STYLE_HEADING,
};
use super::action::Action;

/// The commands whose keys work in this scope.
fn commands_in(scope: Scope) -> impl Iterator<Item = &'static Command> {
    KEY_TABLE.iter().filter(move |group| group.scope == scope).flat_map(|group| group.commands)
}

/// What the key does in this scope, if anything.
pub(super) fn action_of(key: KeyEvent, scope: Scope) -> Option<Action> {
    let command = commands_in(scope).find(|command| command.keys.contains(&key))?;
    Some(command.action.clone())
}

/// The key as the help and the hints write it, such as `Ctrl+L` or `Shift+←`.
pub(crate) fn name_of(key: KeyEvent) -> String {
    let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
    let name = match key.code {
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(letter) if has_control => letter.to_ascii_uppercase().into(),
        // A capital letter shows by itself that Shift is down.
        KeyCode::Char(character) => return character.into(),
        KeyCode::Left => "←".into(),
        KeyCode::Right => "→".into(),
        KeyCode::Up => "↑".into(),
        KeyCode::Down => "↓".into(),
        KeyCode::PageUp => "PgUp".into(),
        KeyCode::PageDown => "PgDn".into(),
        KeyCode::BackTab => "Tab".into(),
        // crossterm names these three after a Mac's keyboard when it is built for one.
        KeyCode::Backspace => "Backspace".into(),
        KeyCode::Delete => "Del".into(),
        KeyCode::Enter => "Enter".into(),
        other => other.to_string(),
    };
    let mut prefix = String::new();
    for (modifier, word) in [
        (KeyModifiers::CONTROL, "Ctrl+"),
        (KeyModifiers::ALT, "Alt+"),
        (KeyModifiers::SHIFT, "Shift+"),
    ] {
        if key.modifiers.contains(modifier) {
            prefix.push_str(word);
        }
    }
    prefix + &name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_scope() {
        for scope in [
            Scope::Map,
            Scope::Ruler,
            Scope::Sketch,
            Scope::LayerList,
            Scope::Style,
            Scope::Table,
            Scope::Histogram,
            Scope::Timeline,
        ] {
            let keys: Vec<_> = commands_in(scope).flat_map(|command| command.keys).collect();
            for key in &keys {
                assert_eq!(keys.iter().filter(|other| *other == key).count(), 1, "{key:?}");
            }
        }
    }

    #[test]
    fn every_key_that_the_layer_list_names_works_there() {
        for &key in LAYER_LIST_HINTS.iter().flat_map(|(keys, _)| *keys) {
            let action = action_of(key, Scope::LayerList).or_else(|| action_of(key, Scope::Map));
            assert!(action.is_some(), "{key:?}");
        }
    }

    #[test]
    fn keys_are_named_as_on_a_keyboard() {
        for (code, modifiers, name) in [
            (KeyCode::Char('H'), KeyModifiers::SHIFT, "H"),
            (KeyCode::Char('l'), KeyModifiers::CONTROL, "Ctrl+L"),
            (KeyCode::Left, KeyModifiers::SHIFT, "Shift+←"),
            (KeyCode::PageDown, KeyModifiers::NONE, "PgDn"),
            (KeyCode::F(1), KeyModifiers::NONE, "F1"),
        ] {
            assert_eq!(name_of(KeyEvent::new(code, modifiers)), name);
        }
    }
}
