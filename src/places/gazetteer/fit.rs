//! How well a name matches what was typed, and what that costs a place in the ranking.
//!
//! A score is the logarithm of a population less penalties, so a penalty of 2 is made up
//! for by a place a hundred times as big.

use super::names::{Name, Namesake, Standing};
use super::qualifier::Narrowing;
use crate::places::Kind;

/// From this prominence a place is known by its bare name: "Everest", "Baikal".
const WELL_KNOWN: f32 = 5.0;
/// What it takes for a typo to be forgiven. A word of four letters is one slip from many.
const WORTH_A_TYPO: f32 = 5.3;
const WORTH_A_TYPO_IN_FOUR_LETTERS: f32 = 6.0;
/// An airport's code in capitals counts like a city of this prominence, an airfield's like a town.
const AIRPORT_CODE: f32 = 6.3;
const AIRFIELD_CODE: f32 = 4.5;
/// Airfields are below this prominence, and airports with an IATA code above.
const LEAST_AIRPORT: f32 = 2.6;
const SHORT_KEY_BYTES: usize = 3;

const BARELY_BEGUN: f32 = 1.5;
const UNFINISHED: f32 = 2.2;
const FORGIVEN_TYPO: f32 = 3.0;
const FIRST_TYPO: f32 = 4.0;
const SECOND_TYPO: f32 = 1.5;
const UNFINISHED_QUALIFIER: f32 = 2.0;
const LANDMARK_NAMESAKE: f32 = 1.0;
const CODE: f32 = 1.5;
const CODE_IN_LOWER_CASE: f32 = 2.5;

/// Worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// A nickname, or typos: worth a "did you mean" and no more.
    Remote,
    /// The name is not typed to its end.
    Begun,
    /// Good enough for an answer with a remark.
    Guessed(Guess),
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Guess {
    Typo,
    Qualifier,
    Code,
    OtherName,
    ShortName,
    Village,
}

impl Guess {
    pub(super) fn doubt(self) -> &'static str {
        match self {
            Self::Typo => "read as a typo",
            Self::Qualifier => "the state or country is not spelt out",
            Self::Code => "read as a code",
            Self::OtherName => "only another name of a place matches",
            Self::ShortName => "only part of a place's name matches",
            Self::Village => "places too small to be built in have this name too",
        }
    }
}

/// How a key compares with what was typed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    Same,
    Begun { bytes: usize },
    Typos { count: u8, letters: usize },
}

/// All that speaks for and against one name of one place.
pub(super) struct Evidence {
    pub name: Name,
    pub likeness: Likeness,
    pub kind: Kind,
    pub prominence: f32,
    /// The text names the place's kind, as "lake" does.
    pub states_kind: bool,
    pub is_in_capitals: bool,
    /// What the words after the name say, if there are any.
    pub narrowing: Option<Narrowing>,
}

pub(super) struct Verdict {
    pub fit: Fit,
    pub score: f32,
}

impl Verdict {
    fn at_most(&mut self, fit: Fit, penalty: f32) {
        self.fit = self.fit.min(fit);
        self.score -= penalty;
    }
}

impl Evidence {
    /// `None` for what is not even worth suggesting.
    pub fn weigh(&self) -> Option<Verdict> {
        let mut verdict = self.by_standing()?;
        match self.likeness {
            Likeness::Same => {}
            Likeness::Begun { bytes: ..=SHORT_KEY_BYTES } => {
                verdict.at_most(Fit::Begun, BARELY_BEGUN);
            }
            Likeness::Begun { .. } => verdict.at_most(Fit::Begun, UNFINISHED),
            Likeness::Typos { .. } if verdict.fit == Fit::Remote => return None,
            Likeness::Typos { count: 1, letters } if self.is_worth_a_typo(letters) => {
                verdict.at_most(Fit::Guessed(Guess::Typo), FORGIVEN_TYPO);
            }
            Likeness::Typos { count: 1, .. } => verdict.at_most(Fit::Remote, FIRST_TYPO),
            Likeness::Typos { .. } => verdict.at_most(Fit::Remote, FIRST_TYPO + SECOND_TYPO),
        }
        match (self.narrowing, self.name.namesake) {
            (Some(Narrowing::Begun), _) => {
                verdict.at_most(Fit::Guessed(Guess::Qualifier), UNFINISHED_QUALIFIER);
            }
            (Some(Narrowing::State), _) | (_, Namesake::None) => {}
            _ if self.states_kind => {}
            (None, Namesake::Landmark) => verdict.at_most(Fit::Remote, LANDMARK_NAMESAKE),
            _ => verdict.at_most(Fit::Guessed(Guess::Village), 0.0),
        }
        Some(verdict)
    }

    fn by_standing(&self) -> Option<Verdict> {
        let is_official = matches!(self.kind, Kind::State | Kind::County | Kind::Airport);
        let shortened = if is_official || self.prominence >= WELL_KNOWN {
            Fit::Exact
        } else {
            Fit::Guessed(Guess::ShortName)
        };
        let (fit, penalty) = match self.name.standing {
            Standing::Code => return self.by_code(),
            Standing::Likely => (Fit::Guessed(Guess::OtherName), 1.6),
            Standing::Obscure if self.narrowing == Some(Narrowing::State) => {
                (Fit::Guessed(Guess::OtherName), 2.5)
            }
            Standing::Obscure => (Fit::Remote, 2.5),
            // Many towns are called "… City" in earnest, so the word proves little.
            _ if self.states_kind && self.kind == Kind::Town => {
                (Fit::Guessed(Guess::ShortName), 2.5)
            }
            _ if self.states_kind => (shortened, 0.1),
            Standing::Own => (Fit::Exact, 0.0),
            Standing::Usual => (Fit::Exact, 0.2),
            Standing::Spelling => (Fit::Exact, 1.0),
            Standing::Short => (shortened, 0.3),
            Standing::Bare => (Fit::Remote, 1.5),
        };
        Some(Verdict { fit, score: self.prominence - penalty })
    }

    /// A code is never begun or mistyped: nearly any three letters are close to one.
    fn by_code(&self) -> Option<Verdict> {
        if self.likeness != Likeness::Same {
            return None;
        }
        let is_airfield = self.kind == Kind::Airport && self.prominence < LEAST_AIRPORT;
        let score = match self.kind {
            Kind::Airport if is_airfield => AIRFIELD_CODE,
            Kind::Airport => AIRPORT_CODE,
            _ => self.prominence - CODE,
        };
        // Codes with digits are local ones, which postcodes and part numbers resemble.
        let is_local = self.name.key.iter().any(u8::is_ascii_digit);
        let guessed = Fit::Guessed(Guess::Code);
        Some(match self.is_in_capitals {
            _ if self.states_kind => Verdict { fit: Fit::Exact, score },
            true => Verdict { fit: if is_local { guessed } else { Fit::Exact }, score },
            false => Verdict {
                fit: if is_airfield { Fit::Remote } else { guessed },
                score: score - CODE_IN_LOWER_CASE,
            },
        })
    }

    fn is_worth_a_typo(&self, letters: usize) -> bool {
        let least = if letters > 4 { WORTH_A_TYPO } else { WORTH_A_TYPO_IN_FOUR_LETTERS };
        let is_common_name = match self.name.standing {
            Standing::Own | Standing::Usual => true,
            Standing::Short => letters > 4,
            _ => false,
        };
        is_common_name && self.prominence >= least
    }
}
