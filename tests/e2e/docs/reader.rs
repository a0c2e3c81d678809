//! Follows the steps of a page in a pseudo-terminal, as a reader would.
//!
//! Every step first checks that the page really contains the command, the key or the text. A test
//! therefore fails both when the program changes and when the page does.

use super::page::Page;
use crate::support::command::Home;
use crate::support::session::Session;

/// The columns and rows of the terminal that the guide says it uses.
const TERMINAL_SIZE: [u16; 2] = [100, 30];

pub struct Reader {
    page: Page,
    pub session: Session,
}

impl Reader {
    /// Runs a command line that the page shows.
    #[track_caller]
    pub fn run(page: Page, home: &Home, command: &str) -> Self {
        let is_shown = page.text().lines().any(|line| line.ends_with(command));
        assert!(is_shown, "{} does not show the command `{command}`", page.name);
        Self::run_unlisted(page, home, command)
    }

    /// Runs a command line that opens the explorer, whether or not the page shows it.
    #[track_caller]
    pub fn run_unlisted(page: Page, home: &Home, command: &str) -> Self {
        let session = Session::start(home, TERMINAL_SIZE, &["sh", "-c", command], true);
        // Keys that are sent before the explorer has drawn its title bar could be lost.
        session.wait_until("the title bar", |screen| screen.contents().starts_with(" mapglass"));
        Self { page, session }
    }

    /// Moves on to another section, and leaves the program running.
    pub fn turn_to(self, page: Page) -> Self {
        Self { page, session: self.session }
    }

    /// Presses a key, given as the page names it: `+`, `Enter`, `Right`.
    #[track_caller]
    pub fn press(&self, key: &str) {
        let sequence = match key {
            "Enter" => "\r",
            "Esc" => "\x1b",
            "F1" => "\x1bOP",
            "Down" => "\x1b[B",
            "Left" => "\x1b[D",
            "Right" => "\x1b[C",
            character => return self.type_text(character),
        };
        self.assert_page_has(key);
        self.session.send(sequence);
    }

    /// Types a text that the page quotes.
    #[track_caller]
    pub fn type_text(&self, text: &str) {
        self.assert_page_has(&format!("`{text}`"));
        self.session.send(text);
    }

    /// Waits for a text that the page quotes.
    #[track_caller]
    pub fn sees(&self, text: &str) {
        self.assert_page_has(&format!("`{text}`"));
        self.wait_for_lines(text);
    }

    /// Waits for every line of the page's `text` block that contains `marker`.
    #[track_caller]
    pub fn sees_block(&self, marker: &str) {
        let blocks = self.page.blocks("text");
        let Some(block) = blocks.iter().find(|block| block.text.contains(marker)) else {
            panic!("{} has no text block with {marker:?}", self.page.name);
        };
        self.wait_for_lines(&block.text);
    }

    /// Waits until a text has left the screen, as it does when its panel closes.
    #[track_caller]
    pub fn no_longer_sees(&self, text: &str) {
        let what = format!("a screen without {text:?}");
        self.session.wait_until(&what, |screen| !single_spaced(&screen.contents()).contains(text));
    }

    #[track_caller]
    fn assert_page_has(&self, text: &str) {
        let page = single_spaced(&self.page.text());
        assert!(page.contains(text), "this section of {} lacks {text:?}", self.page.name);
    }

    #[track_caller]
    fn wait_for_lines(&self, text: &str) {
        self.session.wait_until(text, |screen| {
            let contents = single_spaced(&screen.contents());
            text.lines().all(|line| contents.contains(&single_spaced(line)))
        });
    }
}

/// Ignores how a page wraps its lines and how the screen aligns its columns.
fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
