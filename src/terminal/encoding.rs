//! Finds out whether what we print is read as UTF-8.
//!
//! The locale says little about that. A server often has none, although the terminal in front of
//! the user is in UTF-8. So the terminal is tested, tmux is asked, and the locale only stands in for
//! a terminal that does not answer.

use super::environment::variable;
use super::protocol::Obstacle;

/// Asks for the cursor's position before and after printing a letter that has two bytes in UTF-8.
/// Neither byte is a control in another encoding, and the letter is narrow even in East Asian fonts.
pub(super) const QUERIES: &str = "\x1b[6nñ\x1b[6n";

const IN_TMUX: Obstacle = Obstacle {
    cause: "tmux is not in UTF-8 mode",
    remedy: Some("detach, run tmux -u attach, then press Ctrl+L"),
};
const IN_SCREEN: Obstacle = Obstacle {
    cause: "GNU screen is not in UTF-8 mode",
    remedy: Some("start it again as: screen -U"),
};
const IN_TERMINAL: Obstacle = Obstacle {
    cause: "the terminal is not in UTF-8 mode",
    remedy: Some("choose UTF-8 in its settings, or start it with LANG=C.UTF-8"),
};
const IN_LOCALE: Obstacle = Obstacle {
    cause: "the locale is not a UTF-8 one",
    remedy: Some("if the terminal is in UTF-8 mode, set LANG=C.UTF-8"),
};
const BY_REQUEST: Obstacle = Obstacle { cause: "MAPGLASS_ENCODING is ascii", remedy: None };

/// The evidence on the encoding. In each `Option`, `Some(true)` stands for UTF-8.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    /// What `MAPGLASS_ENCODING` says.
    requested: Option<bool>,
    /// What the locale says, if it names an encoding.
    by_locale: Option<bool>,
    by_test: Option<bool>,
    /// What tmux believes of the terminal around it. tmux itself passes the test in any case, and
    /// replaces what that terminal cannot show by underscores.
    pub(super) by_tmux: Option<bool>,
    is_in_screen: bool,
}

impl Encoding {
    /// What is known before the terminal has been asked.
    pub(super) fn from_environment() -> Self {
        let locales = ["LC_ALL", "LC_CTYPE", "LANG"].map(variable);
        let locale = locales.iter().find(|locale| !locale.is_empty());
        let requested = variable("MAPGLASS_ENCODING");
        Self {
            requested: match requested.to_ascii_lowercase().as_str() {
                "ascii" => Some(false),
                "utf-8" | "utf8" => Some(true),
                _ => None,
            },
            by_locale: locale.and_then(|locale| names_utf8(locale)),
            is_in_screen: !variable("STY").is_empty(),
            ..Self::default()
        }
    }

    /// Whether the environment leaves so little doubt that the first frame need not wait for the
    /// test.
    pub(super) fn is_probably_utf8(&self) -> bool {
        self.requested.or(self.by_locale) == Some(true)
    }

    /// Takes in the cursor's columns before and after the letter of [`QUERIES`].
    pub(super) fn learn(&mut self, before: u16, after: u16) {
        self.by_test = match after.checked_sub(before) {
            Some(1) => Some(true),
            Some(2) => Some(false),
            // The cursor was at the right margin, so the test says nothing.
            _ => None,
        };
    }

    /// Whether the terminal was seen to read UTF-8, rather than assumed to.
    pub(crate) fn is_tested(&self) -> bool {
        self.by_test == Some(true)
    }

    /// Why only ASCII can be shown, or `None` if UTF-8 can be.
    pub(crate) fn obstacle(&self) -> Option<Obstacle> {
        if let Some(is_utf8) = self.requested {
            return (!is_utf8).then_some(BY_REQUEST);
        }
        match (self.by_tmux, self.by_test) {
            (Some(false), _) => Some(IN_TMUX),
            (_, Some(false)) if self.is_in_screen => Some(IN_SCREEN),
            (_, Some(false)) => Some(IN_TERMINAL),
            (None, None) if self.by_locale == Some(false) => Some(IN_LOCALE),
            _ => None,
        }
    }
}

/// Whether a locale such as `de_DE.ISO-8859-1` is in UTF-8, or `None` if it names no encoding.
fn names_utf8(locale: &str) -> Option<bool> {
    let name = locale.to_ascii_lowercase().replace('-', "");
    if name.contains("utf8") {
        return Some(true);
    }
    name.contains('.').then_some(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tmux_and_the_terminal_know_better_than_the_locale() {
        for (locale, advance, by_tmux, obstacle) in [
            ("C", 1, None, None),
            ("C", 0, None, None),
            ("C", 2, None, Some(IN_TERMINAL)),
            ("en_US.UTF-8", 2, None, Some(IN_TERMINAL)),
            ("en_US.UTF-8", 1, Some(false), Some(IN_TMUX)),
            ("POSIX", 1, Some(true), None),
            ("de_DE.ISO-8859-1", 1, None, None),
            ("de_DE.ISO-8859-1", 0, None, Some(IN_LOCALE)),
            ("C.utf8", 0, None, None),
        ] {
            let by_locale = names_utf8(locale);
            let mut encoding = Encoding { by_locale, by_tmux, ..Encoding::default() };
            encoding.learn(5, 5 + advance);
            assert_eq!(encoding.obstacle(), obstacle, "{locale}, {advance}, {by_tmux:?}");
        }
    }
}
