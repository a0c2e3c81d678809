//! The values of a raster along the ruler's line.

use crate::features::Station;
use crate::raster::{Band, BlockResult, RasterView, Reading};
use crate::style::{ColorScale, Stretch, ValueRange};

#[derive(Debug)]
pub(crate) struct Transect {
    /// The raster's name, with the band if it has several.
    pub name: String,
    band: Band,
    /// The stored numbers at even steps from the start of the line to its end.
    stored: Vec<Option<f64>>,
}

impl Transect {
    /// Reads the first of the shown bands. This blocks on the disk and the network.
    pub(super) fn read(name: &str, view: &RasterView, stations: &[Station]) -> BlockResult<Self> {
        let raster = &view.raster;
        let band = view.shown_bands()[0];
        let positions: Vec<_> = stations.iter().map(|station| station.fix.position).collect();
        Ok(Self {
            name: if raster.band_count() > 1 {
                format!("{name}, band {}", band + 1)
            } else {
                name.into()
            },
            band: raster.bands()[band].clone(),
            stored: raster.profile(&positions, stations[1].metres, band, Reading::Nearest)?,
        })
    }

    /// The stored number at a share of the line's length.
    pub fn stored_at(&self, share: f64) -> Option<f64> {
        *self.stored.get((share * (self.stored.len() - 1) as f64).round() as usize)?
    }

    pub fn value_at(&self, share: f64) -> Option<f64> {
        Some(self.band.value_of(self.stored_at(share)?))
    }

    /// The least value and the greatest. `None` if the line meets no data.
    pub fn range(&self) -> Option<ValueRange> {
        let values = || self.stored.iter().flatten().map(|&stored| self.band.value_of(stored));
        Some(ValueRange { low: values().reduce(f64::min)?, high: values().reduce(f64::max)? })
    }

    /// A value with its unit, in as many digits as the range calls for.
    pub fn label(&self, value: f64) -> String {
        let spread = self.range().filter(|range| range.low < range.high);
        let range =
            spread.unwrap_or(ValueRange { low: 0.0, high: if value == 0.0 { 1.0 } else { value } });
        ColorScale { range, stretch: Stretch::Linear }.label(value) + &self.band.unit_suffix()
    }

    /// The class or the value at a share of the line's length.
    pub fn text_at(&self, share: f64) -> String {
        let Some(stored) = self.stored_at(share) else { return "no data".into() };
        let class = self.band.classes.name_of(stored as i64);
        class.map_or_else(|| self.label(self.band.value_of(stored)), String::from)
    }
}
