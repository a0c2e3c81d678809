//! Rates how well one name of one place matches the typed text.
//!
//! A rating has two parts. The [`Fit`] says whether the match is good enough to be an answer. The
//! score orders the matches: it is the place's prominence (the base-10 logarithm of its population,
//! or an equivalent) minus penalties. So a place with a penalty of 2 must be a hundred times as big
//! to rank the same.

use super::names::{Name, NameKind, Namesake};
use super::qualifier::QualifierMatch;
use crate::places::Kind;

/// From this prominence, a place is known by its name without the generic word: "Everest",
/// "Baikal".
const WELL_KNOWN_PROMINENCE: f32 = 5.0;
/// From this prominence, a place is given as the answer in spite of one typo.
const MIN_PROMINENCE_FOR_TYPO: f32 = 5.3;
/// The same for a text of four letters, which is one typo away from many names.
const MIN_PROMINENCE_FOR_SHORT_TYPO: f32 = 6.0;
/// The score of an airport's code in capitals, which is that of a big city.
const AIRPORT_CODE_SCORE: f32 = 6.3;
/// The score of a small airfield's code in capitals, which is that of a town.
const AIRFIELD_CODE_SCORE: f32 = 4.5;
/// Airfields are below this prominence, and airports with an IATA code are above it.
const MIN_AIRPORT_PROMINENCE: f32 = 2.6;
/// A prefix of up to this many bytes gets the smaller of the two prefix penalties.
const SHORT_KEY_BYTES: usize = 3;

// Penalties, which are subtracted from the score.
const SHORT_PREFIX_PENALTY: f32 = 1.5;
const PREFIX_PENALTY: f32 = 2.2;
const ACCEPTED_TYPO_PENALTY: f32 = 3.0;
const FIRST_TYPO_PENALTY: f32 = 4.0;
const SECOND_TYPO_PENALTY: f32 = 1.5;
const QUALIFIER_PREFIX_PENALTY: f32 = 2.0;
const LANDMARK_NAMESAKE_PENALTY: f32 = 1.0;
const CODE_PENALTY: f32 = 1.5;
const LOWER_CASE_CODE_PENALTY: f32 = 2.5;
// Penalties by the kind of name that matched.
const STATED_KIND_PENALTY: f32 = 0.1;
const USUAL_NAME_PENALTY: f32 = 0.2;
const SHORT_NAME_PENALTY: f32 = 0.3;
const SPELLING_PENALTY: f32 = 1.0;
const BARE_NAME_PENALTY: f32 = 1.5;
const LIKELY_NAME_PENALTY: f32 = 1.6;
const OBSCURE_NAME_PENALTY: f32 = 2.5;
const STATED_TOWN_PENALTY: f32 = 2.5;

/// How good a match is. The variants are ordered from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// A nickname, or a name with typos. It is only good enough for a "did you mean".
    Weak,
    /// The text is only the start of the name.
    Prefix,
    /// Good enough for an answer, but with a doubt.
    Guessed(Guess),
    /// Good enough for an answer without a doubt.
    Exact,
}

/// Why a match is only a guess. The variants are ordered from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Guess {
    /// The name is one typo away from the text.
    Typo,
    /// The state or country after the name is not typed to its end.
    Qualifier,
    /// The text matches a code, such as an airport's, but may not be meant as one.
    Code,
    /// The text matches only a less common name of the place.
    OtherName,
    /// The text matches the name only if a word such as "Lake" or "City" is ignored.
    ShortName,
    /// A place that is not in the gazetteer has the same name.
    Village,
}

impl Guess {
    /// The explanation that is shown to the user.
    pub(super) fn doubt(self) -> &'static str {
        match self {
            Self::Typo => "read as a typo",
            Self::Qualifier => "the state or country is not spelt out",
            Self::Code => "read as a code",
            Self::OtherName => "only another name of a place matches",
            Self::ShortName => "only part of a place's name matches",
            Self::Village => "smaller places that are not in the built-in list have this name too",
        }
    }
}

/// How a key in the name index compares with the typed text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum KeyMatch {
    Same,
    /// The text, which is `bytes` long, is the start of the key.
    Prefix {
        bytes: usize,
    },
    /// The text, which has this many `letters`, differs from the key by `count` typos.
    Typos {
        count: u8,
        letters: usize,
    },
}

/// One name of one place, with everything that affects its rating.
pub(super) struct Candidate {
    pub name: Name,
    pub key_match: KeyMatch,
    pub kind: Kind,
    pub prominence: f32,
    /// Whether the text says what kind of place it is, with a word such as "lake".
    pub states_kind: bool,
    /// Whether the name was typed as one word in capitals, as a code would be.
    pub is_in_capitals: bool,
    /// How well the words after the name match the place's state or country, if there are any such
    /// words.
    pub qualifier_match: Option<QualifierMatch>,
}

pub(super) struct Rating {
    pub fit: Fit,
    pub score: f32,
}

impl Rating {
    /// Lowers the fit to `fit` if it is better than that, and subtracts `penalty` from the score.
    fn demote(&mut self, fit: Fit, penalty: f32) {
        self.fit = self.fit.min(fit);
        self.score -= penalty;
    }
}

impl Candidate {
    /// Rates the match. Returns `None` if it is not even worth suggesting.
    pub fn rate(&self) -> Option<Rating> {
        let mut rating = self.rate_by_name_kind()?;
        match self.key_match {
            KeyMatch::Same => {}
            KeyMatch::Prefix { bytes: ..=SHORT_KEY_BYTES } => {
                rating.demote(Fit::Prefix, SHORT_PREFIX_PENALTY);
            }
            KeyMatch::Prefix { .. } => rating.demote(Fit::Prefix, PREFIX_PENALTY),
            KeyMatch::Typos { .. } if rating.fit == Fit::Weak => return None,
            KeyMatch::Typos { count: 1, letters } if self.tolerates_typo(letters) => {
                rating.demote(Fit::Guessed(Guess::Typo), ACCEPTED_TYPO_PENALTY);
            }
            KeyMatch::Typos { count: 1, .. } => rating.demote(Fit::Weak, FIRST_TYPO_PENALTY),
            KeyMatch::Typos { .. } => {
                rating.demote(Fit::Weak, FIRST_TYPO_PENALTY + SECOND_TYPO_PENALTY);
            }
        }
        // A namesake outside the gazetteer may be meant, unless the text gives a state or a kind.
        let has_namesake = self.name.namesake != Namesake::None
            && self.qualifier_match != Some(QualifierMatch::State)
            && !self.states_kind;
        if self.qualifier_match == Some(QualifierMatch::Prefix) {
            rating.demote(Fit::Guessed(Guess::Qualifier), QUALIFIER_PREFIX_PENALTY);
        } else if has_namesake {
            match (self.qualifier_match, self.name.namesake) {
                (None, Namesake::Landmark) => rating.demote(Fit::Weak, LANDMARK_NAMESAKE_PENALTY),
                _ => rating.demote(Fit::Guessed(Guess::Village), 0.0),
            }
        }
        Some(rating)
    }

    /// The rating that follows from the kind of name alone, as if it had been typed exactly.
    fn rate_by_name_kind(&self) -> Option<Rating> {
        let is_official = matches!(self.kind, Kind::State | Kind::County | Kind::Airport);
        let short_name_fit = if is_official || self.prominence >= WELL_KNOWN_PROMINENCE {
            Fit::Exact
        } else {
            Fit::Guessed(Guess::ShortName)
        };
        let (fit, penalty) = match self.name.kind {
            NameKind::Code => return self.rate_as_code(),
            NameKind::Likely => (Fit::Guessed(Guess::OtherName), LIKELY_NAME_PENALTY),
            NameKind::Obscure if self.qualifier_match == Some(QualifierMatch::State) => {
                (Fit::Guessed(Guess::OtherName), OBSCURE_NAME_PENALTY)
            }
            NameKind::Obscure => (Fit::Weak, OBSCURE_NAME_PENALTY),
            // Many towns have "City" in their real name, so the word is weak evidence of the kind.
            _ if self.states_kind && self.kind == Kind::Town => {
                (Fit::Guessed(Guess::ShortName), STATED_TOWN_PENALTY)
            }
            _ if self.states_kind => (short_name_fit, STATED_KIND_PENALTY),
            NameKind::Own => (Fit::Exact, 0.0),
            NameKind::Usual => (Fit::Exact, USUAL_NAME_PENALTY),
            NameKind::Spelling => (Fit::Exact, SPELLING_PENALTY),
            NameKind::Short => (short_name_fit, SHORT_NAME_PENALTY),
            NameKind::Bare => (Fit::Weak, BARE_NAME_PENALTY),
        };
        Some(Rating { fit, score: self.prominence - penalty })
    }

    /// Rates a match with a code. Prefixes and typos do not count, because nearly any three letters
    /// are close to some code.
    fn rate_as_code(&self) -> Option<Rating> {
        if self.key_match != KeyMatch::Same {
            return None;
        }
        let is_airfield = self.kind == Kind::Airport && self.prominence < MIN_AIRPORT_PROMINENCE;
        let score = match self.kind {
            Kind::Airport if is_airfield => AIRFIELD_CODE_SCORE,
            Kind::Airport => AIRPORT_CODE_SCORE,
            _ => self.prominence - CODE_PENALTY,
        };
        // Codes with digits are local ones, which postcodes and part numbers resemble.
        let is_local = self.name.key.iter().any(u8::is_ascii_digit);
        let guessed = Fit::Guessed(Guess::Code);
        Some(if self.states_kind {
            Rating { fit: Fit::Exact, score }
        } else if self.is_in_capitals {
            Rating { fit: if is_local { guessed } else { Fit::Exact }, score }
        } else {
            Rating {
                fit: if is_airfield { Fit::Weak } else { guessed },
                score: score - LOWER_CASE_CODE_PENALTY,
            }
        })
    }

    /// Whether the name is famous enough to be the answer for a text that has one typo.
    fn tolerates_typo(&self, letters: usize) -> bool {
        let min_prominence =
            if letters > 4 { MIN_PROMINENCE_FOR_TYPO } else { MIN_PROMINENCE_FOR_SHORT_TYPO };
        let is_common_name = match self.name.kind {
            NameKind::Own | NameKind::Usual => true,
            NameKind::Short => letters > 4,
            _ => false,
        };
        is_common_name && self.prominence >= min_prominence
    }
}
