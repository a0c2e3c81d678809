//! Rewrites the words of a position in English, once for each language that they could be in.

use super::table::{ENGLISH, LANGUAGES, Language};
use super::terms::{self, Sense, Term, is_word_character};
use crate::notation::axis::Axis;
use crate::notation::degrees::hemisphere::Hemisphere;

/// Single letters that are seldom anything but a hemisphere when they stand beside a number.
const UNMISTAKABLE_LETTERS: &str = "nsewoøöсювз";

/// A text as it would be written in English, if it is in `language`.
pub struct Translation<'a> {
    pub text: String,
    pub language: &'static Language,
    /// The hemispheres in their order, each with the word that was typed for it.
    pub marks: Vec<(&'a str, Hemisphere)>,
    /// How many of the text's words belong to the language itself.
    pub explained: usize,
    /// Whether any of those words is more than a hemisphere, such as a label.
    pub has_own_words: bool,
    /// Whether one of the hemispheres is English, and no word of the language itself.
    pub borrows_english: bool,
    has_both_labels: bool,
}

impl Translation<'_> {
    /// Whether the words are sure enough to be trusted in the middle of a sentence. There, a word
    /// beside a number counts only if the other coordinate has one too.
    pub fn is_fit_for_prose(&self) -> bool {
        let count = |axis| self.marks.iter().filter(|(_, mark)| mark.axis() == axis).count();
        let is_balanced = count(Axis::Latitude) == count(Axis::Longitude);
        if self.has_both_labels {
            is_balanced || !self.has_short_mark()
        } else {
            is_balanced && !self.marks.is_empty()
        }
    }

    /// Whether nothing but one Latin letter suggests the language. Beside two bare numbers, that
    /// is far more often the name of the point, as in `A: 48.86, 2.29`. O is the exception, since
    /// it is a hemisphere in so many languages.
    pub fn rests_on_one_letter(&self) -> bool {
        let is_letter = |word: &str| word.len() == 1 && !word.eq_ignore_ascii_case("o");
        !self.has_own_words && matches!(self.marks[..], [(word, _)] if is_letter(word))
    }

    pub fn starts_with_longitude(&self) -> bool {
        self.marks.first().is_some_and(|(_, mark)| mark.axis() == Axis::Longitude)
    }

    /// Whether a hemisphere is one of the short words that also name units and flats: `12 V`, `3 B`.
    pub fn has_short_mark(&self) -> bool {
        self.marks.iter().any(|(word, _)| is_mistakable(word))
    }
}

/// The text's translation from each language that changes anything in it.
pub fn all_of(text: &str) -> Vec<Translation<'_>> {
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return Vec::new();
    }
    let mut terms = terms::find_all(text);
    // With N or S and with E or W the position is complete, and any other letter is something else.
    let english = chosen_terms(text, &terms, ENGLISH);
    let has_mark =
        |axis| english.iter().any(|term| hemisphere_of(term).map(Hemisphere::axis) == Some(axis));
    if has_mark(Axis::Latitude) && has_mark(Axis::Longitude) {
        terms.retain(|term| term.language == ENGLISH || hemisphere_of(term).is_none());
    }
    let mut languages: Vec<usize> = terms.iter().map(|term| term.language).collect();
    languages.sort_unstable();
    languages.dedup();
    let looks_like_angles = has_fraction_or_degree_sign(text);
    let mut translations = Vec::new();
    for language in languages {
        let translation = translate(text, &chosen_terms(text, &terms, language), language);
        if translation.text != text && (looks_like_angles || !translation.has_short_mark()) {
            translations.push(translation);
        }
    }
    translations
}

pub fn has_fraction_or_degree_sign(text: &str) -> bool {
    let is_fraction = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']);
    text.contains('°') || text.as_bytes().windows(3).any(is_fraction)
}

/// The terms of one language and of English that take part in a position. They do not overlap.
fn chosen_terms(text: &str, all: &[Term], language: usize) -> Vec<Term> {
    let usable: Vec<&Term> =
        all.iter().filter(|term| [language, ENGLISH].contains(&term.language)).collect();
    let mut chosen: Vec<Term> = Vec::new();
    for rivals in usable.chunk_by(|one, other| one.range.start == other.range.start) {
        let start = rivals[0].range.start;
        let previous_end = chosen.last().map(|term| term.range.end);
        if previous_end.is_some_and(|end| end > start) {
            continue;
        }
        // In `23° S e 46° O` the Portuguese e means "and", because it comes after a word.
        let may_join = previous_end.is_some_and(|end| is_punctuation(&text[end..start]))
            && text[start..].starts_with(char::is_lowercase);
        let preference = |term: &&&Term| {
            let suits_its_place = (term.sense == Sense::Joiner) == may_join;
            (term.range.end, suits_its_place, term.language == language)
        };
        chosen.extend(rivals.iter().max_by_key(preference).map(|&term| term.clone()));
    }
    let is_neighbour =
        |one: &Term, next: &Term| is_punctuation(&text[one.range.end..next.range.start]);
    let mut kept = Vec::new();
    for run in chosen.chunk_by(is_neighbour) {
        let is_beside_number = touches_number(text, run);
        for (index, term) in run.iter().enumerate() {
            let is_last = index + 1 == run.len();
            let is_part = is_beside_number && !means_something_else(text, term, is_last);
            if is_part || term.sense == Sense::Clue {
                kept.push(term.clone());
            }
        }
    }
    kept
}

/// Whether only punctuation separates a run of terms from a digit before or after it.
fn touches_number(text: &str, run: &[Term]) -> bool {
    let (Some(first), Some(last)) = (run.first(), run.last()) else { return false };
    let before = text[..first.range.start].trim_end_matches(is_punctuation_mark);
    let after = text[last.range.end..].trim_start_matches(is_punctuation_mark);
    before.ends_with(is_digit) || after.starts_with(is_digit)
}

/// Whether the term's surroundings rule out the sense that it was found in. `ends_run` says that
/// no other term follows it directly.
fn means_something_else(text: &str, term: &Term, ends_run: bool) -> bool {
    let word = &text[term.range.clone()];
    let before = &text[..term.range.start];
    let after = &text[term.range.end..];
    match term.sense {
        Sense::Hemisphere(_) => {
            let is_key = after.starts_with('=');
            // These letters stand in for the degree sign in `48o30` and `48d30`.
            let is_degree_sign = matches!(word, "o" | "d")
                && before.ends_with(is_digit)
                && after.starts_with(is_digit);
            // `v Praze` is Czech for "in Prague".
            let is_preposition = ends_run
                && word.chars().count() <= 2
                && word.chars().all(char::is_lowercase)
                && after.trim_start().starts_with(is_word_character);
            is_key || is_degree_sign || is_preposition
        }
        Sense::Unit(_) => !before.trim_end().ends_with(is_digit),
        Sense::Label(_) | Sense::Joiner | Sense::Clue => false,
    }
}

fn translate<'a>(text: &'a str, terms: &[Term], language: usize) -> Translation<'a> {
    let drops_labels = are_labels_redundant(text, terms);
    let mut english = String::with_capacity(text.len());
    let mut copied_to = 0;
    for term in terms {
        let word = &text[term.range.clone()];
        let replacement = match term.sense {
            Sense::Label(_) if drops_labels => " ".to_owned(),
            // What the grammar knows already is left alone, since `e` may be part of `1e-3`.
            Sense::Hemisphere(mark) if Hemisphere::parse(word) == Some(mark) => continue,
            Sense::Label(_) if term.language == ENGLISH => continue,
            Sense::Clue => continue,
            Sense::Hemisphere(mark) => format!(" {} ", mark.letter()),
            Sense::Label(axis) => format!(" {} ", axis.name()),
            Sense::Unit(symbol) => symbol.to_string(),
            Sense::Joiner => " ".to_owned(),
        };
        english += &text[copied_to..term.range.start];
        english += &replacement;
        copied_to = term.range.end;
    }
    english += &text[copied_to..];

    // Joiners are too short and too common to say anything about the language.
    let own =
        || terms.iter().filter(|term| term.language == language && term.sense != Sense::Joiner);
    let has_label = |axis| terms.iter().any(|term| term.sense == Sense::Label(axis));
    let mark_of = |term: &Term| Some((&text[term.range.clone()], hemisphere_of(term)?));
    Translation {
        text: english.split_whitespace().collect::<Vec<_>>().join(" "),
        language: &LANGUAGES[language],
        marks: terms.iter().filter_map(mark_of).collect(),
        explained: own().count(),
        has_own_words: own().any(|term| hemisphere_of(term).is_none()),
        borrows_english: terms
            .iter()
            .any(|term| term.language != language && hemisphere_of(term).is_some()),
        has_both_labels: has_label(Axis::Latitude) && has_label(Axis::Longitude),
    }
}

/// Whether every label only goes with a hemisphere, as in `48° north latitude`.
fn are_labels_redundant(text: &str, terms: &[Term]) -> bool {
    let mut labels = 0;
    let mut accompanied = 0;
    let is_spaced =
        |one: &Term, next: &Term| text[one.range.end..next.range.start].trim().is_empty();
    for phrase in terms.chunk_by(is_spaced) {
        for term in phrase {
            let Sense::Label(axis) = term.sense else { continue };
            labels += 1;
            if phrase.iter().filter_map(hemisphere_of).any(|mark| mark.axis() == axis) {
                accompanied += 1;
            }
        }
    }
    labels == accompanied
}

fn hemisphere_of(term: &Term) -> Option<Hemisphere> {
    if let Sense::Hemisphere(hemisphere) = term.sense { Some(hemisphere) } else { None }
}

/// Whether a hemisphere's word is a single character or two ASCII letters.
fn is_mistakable(word: &str) -> bool {
    match word.chars().count() {
        1 => !UNMISTAKABLE_LETTERS.contains(&word.to_lowercase()),
        2 => word.is_ascii(),
        _ => false,
    }
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

fn is_punctuation_mark(c: char) -> bool {
    !is_digit(c) && !is_word_character(c)
}

/// Whether the text has neither words nor numbers.
fn is_punctuation(text: &str) -> bool {
    text.chars().all(is_punctuation_mark)
}
