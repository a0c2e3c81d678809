//! The stored results of a set's style options: which features the filter hides, and which colour
//! and size class each feature is in. The `query` module computes them.

use std::sync::Arc;

use super::error::StyleError;
use super::value::{FieldType, Value};

/// The colours for ranges: five steps of matplotlib's plasma, which rises evenly in lightness. Its
/// darkest part is left out, because it would vanish on a dark map.
pub(super) const RAMP: [[u8; 3]; 5] =
    [[126, 3, 168], [177, 42, 144], [225, 100, 98], [252, 166, 54], [240, 249, 33]];
/// The colours for categories: Okabe and Ito's palette, which is safe for colour-blind readers.
pub(super) const CATEGORY_COLORS: [[u8; 3]; 7] = [
    [230, 159, 0],
    [86, 180, 233],
    [0, 158, 115],
    [240, 228, 66],
    [0, 114, 178],
    [213, 94, 0],
    [204, 121, 167],
];
const OTHER_COLOR: [u8; 3] = [220, 220, 220];
const MISSING_COLOR: [u8; 3] = [120, 120, 120];
pub(super) const SIZE_COUNT: usize = 3;

/// The size of a marker, or the width of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Size {
    Small,
    #[default]
    Medium,
    Large,
}

/// The class that a feature's value is in. A higher rank is drawn in front of a lower one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// The feature has no value.
    #[default]
    Missing,
    /// A text that is too rare to get a class of its own.
    Other,
    /// An index into `Classes::names`.
    Class(u8),
}

/// The classes of one field, and the class of every feature.
#[derive(Clone)]
pub(crate) struct Classes {
    pub field: String,
    /// True if the classes run from low to high, and false if they are categories.
    pub is_ordered: bool,
    /// Each rank that the legend lists, with its text.
    pub legend_entries: Vec<(Rank, String)>,
    pub(super) field_type: FieldType,
    /// The name of each class.
    pub(super) names: Vec<String>,
    pub(super) scale: Scale,
    /// The rank of each feature, by index.
    pub(super) ranks: Vec<Rank>,
    pub(super) history: ValueHistory,
    /// The number of features whose values the classes were made from.
    pub(super) fitted_to: usize,
}

/// Which values fall into which class.
#[derive(Clone, PartialEq)]
pub(super) enum Scale {
    /// The lower limit of each class. The first class also takes any value below its limit.
    Ranges(Vec<f64>),
    /// One class for each of a few distinct numbers or times.
    Distinct(Vec<f64>),
    /// One class for each text in `Classes::names`.
    Categories,
}

/// A sample of the values that edited features have had. It lets the classes of a live layer fit
/// the values over time, and not only the current ones.
#[derive(Clone, Default)]
pub(super) struct ValueHistory {
    /// Sorted in ascending order, without duplicates.
    pub values: Vec<Value>,
    /// How many values have ever been added.
    pub added: usize,
    /// The value of `added` when the classes were last computed.
    pub added_when_classified: usize,
    /// The minimum and maximum of `values` at that time.
    pub classified_range: [f64; 2],
}

/// Says where to read a column's value from a feature.
#[derive(Clone)]
pub(super) struct Locator {
    pub name: Arc<str>,
    pub source: Source,
}

/// The part of a feature that a column shows.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Attribute,
    Name,
    Id,
}

/// A set's style options, and their results for each feature.
#[derive(Clone, Default)]
pub(super) struct Styling {
    /// The text of each `StyleOption` that is set, indexed by `option as usize`.
    pub option_texts: [Option<String>; 4],
    /// Why each option cannot be applied yet. For example, a live layer may still lack its field.
    pub errors: [Option<StyleError>; 4],
    /// For each feature, whether the filter hides it. Empty if there is no filter.
    pub is_hidden: Vec<bool>,
    pub colors: Option<Classes>,
    pub sizes: Option<Classes>,
    pub labels: Option<Locator>,
}

impl Styling {
    pub fn shows(&self, feature: usize) -> bool {
        self.is_hidden.get(feature) != Some(&true)
    }

    /// The memory that the results for each feature take.
    pub fn bytes(&self) -> usize {
        let classes = [&self.colors, &self.sizes].into_iter().flatten();
        self.is_hidden.len() + classes.map(|classes| size_of_val(&classes.ranks[..])).sum::<usize>()
    }

    /// Mirrors the removal of a feature from a set of `len` features, where the last feature moves
    /// to the removed one's index.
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
            Rank::Missing => MISSING_COLOR,
            Rank::Other => OTHER_COLOR,
            Rank::Class(class) if self.is_ordered => RAMP[self.step_of(class, RAMP.len())],
            Rank::Class(class) => CATEGORY_COLORS[usize::from(class)],
        }
    }

    pub fn size(&self, rank: Rank) -> Size {
        let Rank::Class(class) = rank else { return Size::Small };
        [Size::Small, Size::Medium, Size::Large][self.step_of(class, SIZE_COUNT)]
    }

    pub(super) fn rank_of(&self, feature: usize) -> Rank {
        self.ranks.get(feature).copied().unwrap_or_default()
    }

    /// Maps a class to one of `steps` colours or sizes. If there are fewer classes than steps, they
    /// are spread over the whole range, and a single class gets the middle step.
    fn step_of(&self, class: u8, steps: usize) -> usize {
        (usize::from(class) * (steps - 1)).checked_div(self.names.len() - 1).unwrap_or(steps / 2)
    }
}
