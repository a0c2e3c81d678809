//! `Query`: which features, and which of their columns, are wanted from a source.

use std::ops::Range;

use super::thinning::{TOP_LEVEL, Thinning};
use crate::coords::Bounds;

/// A feature is large if its box is longer than this share of the longer side of the query's box.
pub(crate) const LARGE_SHARE: f64 = 1.0 / 200.0;

/// The default asks for everything.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    /// Only the features whose boxes overlap this one are wanted.
    pub bounds: Option<Bounds>,
    /// Only the features with these row numbers are wanted.
    pub rows: Option<Range<u64>>,
    pub thinning: Thinning,
    /// Whether large features count as rows of the top level, so that no sample lacks the lake among
    /// a million houses. A source may ignore this, if it does so in every query.
    pub keeps_large: bool,
    pub columns: Columns,
    /// The zoom level of the tiles to read, for a source that has several. The default is the deepest.
    pub zoom: Option<u8>,
    /// Whether features from tiles may end where the tiles that touch `bounds` do.
    pub accepts_cut_features: bool,
}

/// The columns to read. A batch lists all fields, but those that were not read have no values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Columns {
    #[default]
    All,
    /// A source may read others too, if that costs it nothing.
    Named(Vec<String>),
}

impl Query {
    pub fn within(bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..Self::default() }
    }

    /// Whether every row is wanted. Only such a query gets the rows that have no position.
    pub fn wants_all(&self) -> bool {
        self.bounds.is_none() && self.rows.is_none() && self.thinning.picks_all()
    }

    /// Whether a row is wanted, if its feature lies in `bounds`.
    pub fn picks(&self, row: u64, is_large: bool) -> bool {
        let is_in_sample = if is_large && self.keeps_large {
            self.thinning.picks_level(TOP_LEVEL)
        } else {
            self.thinning.picks(row)
        };
        is_in_sample && self.rows.as_ref().is_none_or(|rows| rows.contains(&row))
    }
}

impl Columns {
    pub const NONE: Self = Self::Named(Vec::new());

    pub fn includes(&self, name: &str) -> bool {
        match self {
            Self::All => true,
            Self::Named(names) => names.iter().any(|wanted| wanted == name),
        }
    }
}
