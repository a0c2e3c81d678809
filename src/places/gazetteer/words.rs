//! The ordinary English words that a search could mistake for a place, from `words.bin`.

use std::sync::LazyLock;

use super::files::WORDS;
use crate::text::fold::fold;

static TEXT: LazyLock<String> = LazyLock::new(|| WORDS.text(0));
static SORTED: LazyLock<Vec<&str>> = LazyLock::new(|| TEXT.lines().collect());

/// Whether the text is one such word. An accent, as in "Pará", shows that no English word is meant.
pub(super) fn is_ordinary(text: &str) -> bool {
    let word = text.trim_matches(|c: char| c.is_ascii_punctuation() || c.is_whitespace());
    word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && SORTED.binary_search(&fold(word).as_str()).is_ok()
}
