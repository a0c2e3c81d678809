//! The stored results of a set's style options: which features the filter hides, and which colour
//! and size class each feature is in. The `query` module computes them.

use std::sync::Arc;

use super::error::StyleError;
use super::value::{FieldType, Value};
use crate::style::{Coloring, FeatureStyle, Size, Steps};

const OTHER_COLOR: [u8; 3] = [220, 220, 220];
const MISSING_COLOR: [u8; 3] = [120, 120, 120];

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
    /// What the classes were made by.
    pub(super) coloring: Coloring,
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
    /// The ranges of a method or of breaks that the user has chosen.
    Steps(Steps),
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
    pub style: FeatureStyle,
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
            Rank::Class(class) if self.is_ordered => {
                self.coloring.range_color(class.into(), self.names.len())
            }
            Rank::Class(class) => self.coloring.category_color(class.into(), self.names.len()),
        }
    }

    pub fn size(&self, rank: Rank) -> Size {
        let Rank::Class(class) = rank else { return Size::Small };
        // Two classes get the sizes at the ends, and a single class gets the middle one.
        let step = (usize::from(class) * (Size::ALL.len() - 1)).checked_div(self.names.len() - 1);
        step.map_or(Size::Medium, |step| Size::ALL[step])
    }

    pub(super) fn rank_of(&self, feature: usize) -> Rank {
        self.ranks.get(feature).copied().unwrap_or_default()
    }
}
