//! `StyleOption`: the four ways to style a layer by its attributes.

use super::column::Column;
use crate::features::styling::{CATEGORY_COLORS, RAMP, SIZE_COUNT};

/// A way to style a layer by its attributes. `Where` takes a filter, and the others a field name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StyleOption {
    Where,
    ColorBy,
    SizeBy,
    LabelBy,
}

impl StyleOption {
    pub const ALL: [Self; 4] = [Self::Where, Self::ColorBy, Self::SizeBy, Self::LabelBy];

    /// The command-line flag that sets this option.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Where => "--where",
            Self::ColorBy => "--color-by",
            Self::SizeBy => "--size-by",
            Self::LabelBy => "--label-by",
        }
    }

    pub(super) fn max_classes(self, column: &Column) -> usize {
        if self == Self::SizeBy {
            SIZE_COUNT
        } else if column.is_ordered() {
            RAMP.len()
        } else {
            CATEGORY_COLORS.len()
        }
    }
}
