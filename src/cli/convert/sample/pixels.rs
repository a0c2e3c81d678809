//! The cells that a raster gives: one for each band, with the band's scale and offset applied.

use super::super::addition::CellWriter;
use super::outcome::Outcome;
use crate::coords::LatLon;
use crate::raster::{AtPoint, Band, GeoRaster, PointValues, RasterError, ReadContext};

pub(super) struct PixelCells<'a> {
    values: PointValues<'a>,
    bands: &'a [Band],
}

impl<'a> PixelCells<'a> {
    pub fn read(raster: &'a GeoRaster, positions: &[LatLon]) -> Result<Self, RasterError> {
        let values = raster.values_at(positions, &ReadContext::blocking())?;
        Ok(Self { values, bands: raster.bands() })
    }

    pub fn push(&self, index: usize, writer: CellWriter, row: &mut String) -> Outcome {
        let mut filled = 0;
        for (number, band) in self.bands.iter().enumerate() {
            let stored = self.values.stored_text(index, number);
            filled += usize::from(stored.is_some());
            let class = stored.as_ref().and_then(|stored| band.class_name(stored));
            match stored {
                Some(stored) if band.is_scaled() || band.is_computed => {
                    writer.push_decimal(&band.value_text(&stored), row);
                }
                Some(stored) => writer.push_decimal(&stored, row),
                None => row.push(writer.delimiter),
            }
            if !band.classes.is_empty() {
                writer.push(class.unwrap_or_default(), row);
            }
        }
        match self.values.at(index) {
            AtPoint::Outside => Outcome::Outside,
            AtPoint::Damaged => Outcome::Damaged,
            _ if filled == 0 => Outcome::NoData,
            _ if filled < self.bands.len() => Outcome::PartlyNoData,
            _ => Outcome::Filled,
        }
    }
}
