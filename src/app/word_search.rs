//! Finds the lines of a list by the words that people would try. The `:` list, the help and the
//! list of notations all search this way.

/// The words of one group mean the same in a search, whichever of them the line uses.
const SYNONYMS: [&[&str]; 7] = [
    &["colour", "color"],
    &["centre", "center", "centred", "centered"],
    &["favourite", "favorite"],
    &["metres", "meters"],
    &["kilometres", "kilometers"],
    &["satellite", "imagery", "aerial", "photo"],
    &["topographic", "terrain", "contours"],
];

/// A line need not have these words, so that "take a screenshot" finds what "screenshot" does.
const OPTIONAL_WORDS: [&str; 21] = [
    "a", "an", "as", "change", "do", "for", "how", "i", "make", "my", "of", "off", "on", "set",
    "show", "switch", "take", "the", "to", "toggle", "use",
];

/// How well one typed word fits a line. A later variant is a better fit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Synonym = 1,
    StartOfHiddenWord,
    StartOfShownWord,
    HiddenWord,
    ShownWord,
}

/// The words that the user has typed.
pub(super) struct Query {
    words: Vec<String>,
}

impl Query {
    pub fn new(text: &str) -> Self {
        Self { words: words_of(text) }
    }

    /// How well a line fits, or `None` if it lacks one of the words. A higher score is better.
    /// `shown` is the line's text, and `hidden` has other words by which it should be found.
    pub fn score(&self, shown: &str, hidden: &str) -> Option<u32> {
        let shown = words_of(shown);
        let hidden = words_of(hidden);
        let is_optional = |word: &String| OPTIONAL_WORDS.contains(&word.as_str());
        // Otherwise "a" would find every line.
        let needs_every_word = self.words.iter().all(is_optional);
        let mut score = 0;
        for typed in &self.words {
            match fit(typed, &shown, &hidden) {
                Some(fit) => score += fit as u32,
                None if is_optional(typed) && !needs_every_word => {}
                None => return None,
            }
        }
        Some(score)
    }
}

fn words_of(text: &str) -> Vec<String> {
    let words = text.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn fit(typed: &str, shown: &[String], hidden: &[String]) -> Option<Fit> {
    let is_typed = |word: &String| word == typed;
    // "dist" finds "distance", and so does "distances".
    let starts_alike =
        |word: &str| word.starts_with(typed) || typed.strip_suffix('s') == Some(word);
    let is_synonym = |word: &String| {
        let mut groups = SYNONYMS.iter().filter(|group| group.contains(&word.as_str()));
        groups.any(|group| group.iter().any(|synonym| starts_alike(synonym)))
    };
    if shown.iter().any(is_typed) {
        Some(Fit::ShownWord)
    } else if hidden.iter().any(is_typed) {
        Some(Fit::HiddenWord)
    } else if shown.iter().any(|word| starts_alike(word)) {
        Some(Fit::StartOfShownWord)
    } else if hidden.iter().any(|word| starts_alike(word)) {
        Some(Fit::StartOfHiddenWord)
    } else if shown.iter().chain(hidden).any(is_synonym) {
        Some(Fit::Synonym)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finds(typed: &str) -> bool {
        Query::new(typed).score("colour the layer by a field", "choropleth").is_some()
    }

    #[test]
    fn a_line_is_found_by_the_starts_of_its_words_in_any_order() {
        for typed in
            ["", "colour", "FIELD col", "fields", "choro", "color", "how to color my layer"]
        {
            assert!(finds(typed), "{typed}");
        }
    }

    #[test]
    fn a_line_that_lacks_a_word_is_not_found() {
        for typed in ["lour", "colour raster", "my", "satellite"] {
            assert!(!finds(typed), "{typed}");
        }
    }

    #[test]
    fn a_whole_word_fits_better_than_the_start_of_one() {
        let query = Query::new("pin");
        assert!(query.score("drop a pin", "") > query.score("list the pins", ""));
    }
}
