//! The state of an open prompt: a line to type in, above a list of choices.

use tui_input::{Input, InputRequest};

use crate::app::prompt::{Choice, Choices, Prompt};

pub(crate) struct Menu<A> {
    pub prompt: Prompt,
    pub input: Input,
    pub choices: Choices<A>,
    /// Whether the text has changed since the choices were computed.
    pub(super) is_stale: bool,
}

impl<A> Menu<A> {
    pub(super) fn new(prompt: Prompt, text: String) -> Self {
        Self { prompt, input: Input::new(text), choices: Choices::default(), is_stale: true }
    }

    pub fn text(&self) -> &str {
        self.input.value().trim()
    }

    pub fn selected(&self) -> Option<&Choice<A>> {
        self.choices.rows.get(self.choices.selected)
    }

    pub(super) fn edit(&mut self, edit: InputRequest) {
        self.is_stale |= self.input.handle(edit).is_some_and(|change| change.value);
    }

    /// Replaces the choices. If the text has not changed, the selection stays where it is.
    pub(super) fn fill(&mut self, choices: Choices<A>) {
        let earlier = std::mem::replace(&mut self.choices, choices);
        if !std::mem::take(&mut self.is_stale) {
            self.choices.selected = earlier.selected;
        }
        self.move_selection(0);
    }

    /// Moves the selection down by this many rows, and keeps it within the list. Moving by 0 only
    /// does the latter.
    pub(super) fn move_selection(&mut self, rows: isize) {
        let last = self.choices.rows.len().saturating_sub(1);
        self.choices.selected = self.choices.selected.saturating_add_signed(rows).min(last);
    }
}
