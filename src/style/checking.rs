//! Checks the text of a property without a layer, so that a prompt can answer while the user types.

use super::error::InvalidValue;
use super::property::Property;
use super::raster::RasterStyle;
use super::symbol::{Color, Opacity, Outline, Size};

impl Property {
    /// Any text passes for a filter, a field or a title, since only the layer can judge those.
    pub fn check(self, text: &str) -> Result<(), InvalidValue> {
        match self {
            Self::LayerColor => text.parse::<Color>().map(drop),
            Self::SymbolSize => text.parse::<Size>().map(drop),
            Self::Outline => text.parse::<Outline>().map(drop),
            Self::Opacity => text.parse::<Opacity>().map(drop),
            _ => RasterStyle::default().set(self, Some(text)),
        }
    }
}
