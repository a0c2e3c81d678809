//! The help: every key, the mouse and the sidebar, as a page that scrolls and can be searched.

mod topics;

use crossterm::event::KeyEvent;
use ratatui::layout::{Constraint, Size};
use unicode_width::UnicodeWidthStr;

pub(crate) use self::topics::TOPICS;
use super::keys::{Command, KEY_TABLE, Scope, name_of};
use super::layout::Layout;
use super::page::{FRAME_WIDTH, Page, Row, TERM_WIDTH};
use super::word_search::Query;
use crate::text::wrapped;

/// With the frame, the help fills a terminal of the usual width.
const MAX_WIDTH: u16 = 80;

/// One line of the help, before it is wrapped.
struct Entry {
    /// A key, a gesture or a label of the sidebar.
    term: String,
    text: &'static str,
    /// The names of other keys that do the same.
    other_keys: Vec<String>,
    search_words: &'static str,
    /// The key that a click on the line presses.
    click_presses: Option<KeyEvent>,
}

struct Section {
    heading: &'static str,
    entries: Vec<Entry>,
}

/// The help for this search text. The page keeps its size while the user types.
pub(super) fn page(search: &str, layout: &Layout) -> Page {
    let room = layout.room_for(Size::new(MAX_WIDTH, u16::MAX));
    let area = room.centered_horizontally(Constraint::Length(MAX_WIDTH));
    let text_width = usize::from(area.width.saturating_sub(FRAME_WIDTH + TERM_WIDTH));

    let mut rows = Vec::new();
    for section in sections_matching(search) {
        if !rows.is_empty() {
            rows.push(Row::Blank);
        }
        rows.push(Row::heading(section.heading));
        rows.extend(section.entries.into_iter().flat_map(|entry| entry.rows(text_width)));
    }
    if rows.is_empty() {
        rows.push(Row::heading("Nothing matches. Try another word."));
    }
    Page {
        title: "Help: the keys, the mouse and the sidebar".into(),
        area,
        rows,
        has_search_line: true,
    }
}

/// A search for one character, such as `m`, finds what that key does. Any other search finds the
/// lines that have its words, in their own text or in their heading.
fn sections_matching(search: &str) -> Vec<Section> {
    if let Ok(character) = search.parse::<char>() {
        let with_key = sections_where(|_, entry| entry.has_key(character));
        if !with_key.is_empty() {
            return with_key;
        }
    }
    let query = Query::new(search);
    sections_where(|heading, entry| {
        let shown =
            format!("{heading} {} {} {}", entry.term, entry.text, entry.other_keys.join(" "));
        query.score(&shown, entry.search_words).is_some()
    })
}

/// `is_wanted` is given the heading of an entry's section, and the entry.
fn sections_where(is_wanted: impl Fn(&str, &Entry) -> bool) -> Vec<Section> {
    let mut sections = all_sections();
    for section in &mut sections {
        section.entries.retain(|entry| is_wanted(section.heading, entry));
    }
    sections.retain(|section| !section.entries.is_empty());
    sections
}

fn all_sections() -> Vec<Section> {
    let of_keys = KEY_TABLE.iter().map(|group| Section {
        heading: group.heading,
        entries: group.commands.iter().map(|command| Entry::of_key(command, group.scope)).collect(),
    });
    let of_topics = TOPICS.iter().map(|topic| Section {
        heading: topic.heading,
        entries: topic.entries.iter().map(|&(term, text)| Entry::of_term(term, text)).collect(),
    });
    of_keys.chain(of_topics).collect()
}

impl Entry {
    fn of_key(command: &Command, scope: Scope) -> Self {
        let main_key = command.keys[0];
        Self {
            term: name_of(main_key),
            text: command.description,
            other_keys: command.keys[1..].iter().copied().map(name_of).collect(),
            search_words: command.search_words,
            // In another scope, the key would do something else once the help has closed.
            click_presses: (scope == Scope::Map).then_some(main_key),
        }
    }

    fn of_term(term: &str, text: &'static str) -> Self {
        Self {
            term: term.into(),
            text,
            other_keys: Vec::new(),
            search_words: "",
            click_presses: None,
        }
    }

    fn has_key(&self, character: char) -> bool {
        let name = character.to_string();
        self.term == name || self.other_keys.contains(&name)
    }

    /// One row, or more if the text is wider than `text_width`.
    fn rows(self, text_width: usize) -> Vec<Row> {
        let mut term = self.term;
        let mut aside = String::new();
        if !self.other_keys.is_empty() {
            aside = format!("also {}", self.other_keys.join(", "));
        }
        if self.text.width() + aside.width() >= text_width {
            aside.clear();
        }
        // Only the first row shows the term and the other keys.
        let row = |text| Row::Definition {
            term: std::mem::take(&mut term),
            text,
            aside: std::mem::take(&mut aside),
            click_presses: self.click_presses,
        };
        wrapped(self.text, text_width).into_iter().map(row).collect()
    }
}
