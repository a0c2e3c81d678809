//! What of a set shows and how, as the questions about its attributes have left it.

use std::sync::Arc;

use super::value::{FieldType, Value};

/// Five steps of matplotlib's plasma, which rises evenly in lightness. Its darkest would
/// vanish on a dark map.
pub(super) const RAMP: [[u8; 3]; 5] =
    [[126, 3, 168], [177, 42, 144], [225, 100, 98], [252, 166, 54], [240, 249, 33]];
/// Okabe and Ito's, chosen for the colour-blind.
pub(super) const CATEGORIES: [[u8; 3]; 7] = [
    [230, 159, 0],
    [86, 180, 233],
    [0, 158, 115],
    [240, 228, 66],
    [0, 114, 178],
    [213, 94, 0],
    [204, 121, 167],
];
const OTHERS: [u8; 3] = [220, 220, 220];
const MISSING: [u8; 3] = [120, 120, 120];
pub(super) const SIZES: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Size {
    Small,
    #[default]
    Usual,
    Large,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    #[default]
    Missing,
    /// A text that is too rare for a class.
    Other,
    Class(u8),
}

#[derive(Clone)]
pub(crate) struct Classes {
    pub field: String,
    /// Whether they run from low to high, and are no mere categories.
    pub is_ordered: bool,
    /// Only ranks that some feature has.
    pub meanings: Vec<(Rank, String)>,
    pub(super) field_type: FieldType,
    /// Of each class.
    pub(super) names: Vec<String>,
    pub(super) scale: Scale,
    pub(super) ranks: Vec<Rank>,
    pub(super) past: Past,
}

/// Which values fall into which class.
#[derive(Clone, PartialEq)]
pub(super) enum Scale {
    /// The least of each class, though the first also takes what lies below it.
    Limits(Vec<f64>),
    /// A class for each of so few.
    Amounts(Vec<f64>),
    /// A class for each of its names.
    Texts,
}

/// Some of the values that edited features have had, so that the classes of a live layer fit
/// more than the moment.
#[derive(Clone, Default)]
pub(super) struct Past {
    /// Rising, and all different.
    pub values: Vec<Value>,
    /// How many have ever been added, and how many had been when the classes were made.
    pub added: usize,
    pub added_at_review: usize,
    /// The least and the greatest amount at that time.
    pub range: [f64; 2],
}

/// Where each feature has some value.
#[derive(Clone)]
pub(super) struct Locator {
    pub name: Arc<str>,
    pub source: Source,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// With its place in a table's rows.
    Attribute(Option<usize>),
    Name,
    Id,
}

#[derive(Clone, Default)]
pub(super) struct Styling {
    pub option: [Option<String>; 4],
    /// Why a question has no answer as yet: a live layer may still lack its field.
    pub errors: [Option<String>; 4],
    pub is_hidden: Vec<bool>,
    pub colors: Option<Classes>,
    pub sizes: Option<Classes>,
    pub labels: Option<Locator>,
}

impl Styling {
    pub fn shows(&self, feature: usize) -> bool {
        self.is_hidden.get(feature) != Some(&true)
    }

    /// Follows a set of `len` features, whose last takes the index of one that is removed.
    pub fn swap_remove(&mut self, feature: usize, len: usize) {
        if !self.is_hidden.is_empty() {
            self.is_hidden.resize(len, false);
            self.is_hidden.swap_remove(feature);
        }
        for classes in [&mut self.colors, &mut self.sizes].into_iter().flatten() {
            classes.ranks.resize(len, Rank::Missing);
            classes.ranks.swap_remove(feature);
        }
    }
}

impl Classes {
    pub fn color(&self, rank: Rank) -> [u8; 3] {
        match rank {
            Rank::Missing => MISSING,
            Rank::Other => OTHERS,
            Rank::Class(class) if self.is_ordered => RAMP[self.step_of(class, RAMP.len())],
            Rank::Class(class) => CATEGORIES[usize::from(class)],
        }
    }

    pub fn size(&self, rank: Rank) -> Size {
        let Rank::Class(class) = rank else { return Size::Small };
        [Size::Small, Size::Usual, Size::Large][self.step_of(class, SIZES)]
    }

    pub(super) fn rank_of(&self, feature: usize) -> Rank {
        self.ranks.get(feature).copied().unwrap_or_default()
    }

    /// Fewer classes than steps are spread over all of them.
    fn step_of(&self, class: u8, steps: usize) -> usize {
        (usize::from(class) * (steps - 1)).checked_div(self.names.len() - 1).unwrap_or(steps / 2)
    }
}
