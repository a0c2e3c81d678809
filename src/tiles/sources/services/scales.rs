//! The range of scales at which a service draws a layer. Outside it, the service sends empty images.

use std::ops::RangeInclusive;

use crate::text::number::grouped;

const INCH_M: f64 = 0.0254;
/// The side of a pixel in metres, as OGC's scale denominators assume it.
pub(super) const OGC_PIXEL_M: f64 = 0.000_28;
/// The same for ArcGIS, whose pixels are the smallest that servers assume.
pub(super) const ARCGIS_PIXEL_M: f64 = INCH_M / 96.0;
/// The same for MapServer, whose pixels are the largest, even when it speaks WMS.
const MAPSERVER_PIXEL_M: f64 = INCH_M / 72.0;
/// Requests stay inside a limit by this factor, because servers differ on the length of a degree.
const SAFETY_FACTOR: f64 = 1.02;

/// Scale denominators: 50,000 stands for 1:50,000.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scales {
    /// The limit of zooming in, or zero.
    pub closest: f64,
    /// The limit of zooming out, or infinity.
    pub farthest: f64,
}

impl Scales {
    pub const ALL: Self = Self { closest: 0.0, farthest: f64::INFINITY };

    /// Servers write zero for a limit that they do not have.
    pub fn new(closest: Option<f64>, farthest: Option<f64>) -> Self {
        let is_limit = |scale: &f64| scale.is_finite() && *scale > 0.0;
        let scales = Self {
            closest: closest.filter(is_limit).unwrap_or(Self::ALL.closest),
            farthest: farthest.filter(is_limit).unwrap_or(Self::ALL.farthest),
        };
        if scales.closest > scales.farthest { Self::ALL } else { scales }
    }

    /// The range in which any of these layers is drawn.
    pub fn around(all: impl IntoIterator<Item = Self>) -> Self {
        let both = |a: Self, b: Self| Self {
            closest: a.closest.min(b.closest),
            farthest: a.farthest.max(b.farthest),
        };
        all.into_iter().reduce(both).unwrap_or(Self::ALL)
    }

    /// The part of this range that is also in `outer`, or this range if they have nothing in common.
    pub fn within(self, outer: Self) -> Self {
        let closest = self.closest.max(outer.closest);
        let farthest = self.farthest.min(outer.farthest);
        if closest > farthest { self } else { Self { closest, farthest } }
    }

    /// The sizes of a pixel, in metres, at which any server draws the layer, whatever size it assumes
    /// for a screen's pixel. If the range is too narrow for that, only its middle is left.
    pub fn safe_pixel_sizes(self, nominal_pixel_m: f64) -> RangeInclusive<f64> {
        let finest = self.closest * MAPSERVER_PIXEL_M * SAFETY_FACTOR;
        let coarsest = self.farthest * ARCGIS_PIXEL_M / SAFETY_FACTOR;
        if finest <= coarsest {
            return finest..=coarsest;
        }
        let middle = (self.closest * self.farthest).sqrt() * nominal_pixel_m;
        middle..=middle
    }

    /// The note for a layer that is drawn at fewer scales than the others that are shown with it.
    pub fn note_on_part(self, name: &str, whole: Self) -> Option<String> {
        let closest = grouped(self.closest);
        let farthest = grouped(self.farthest);
        match [self.farthest < whole.farthest, self.closest > whole.closest] {
            [true, true] => Some(format!("{name} is drawn only from 1:{farthest} to 1:{closest}")),
            [true, false] => Some(format!("zoom in past 1:{farthest} to see {name}")),
            [false, true] => Some(format!("zoom out past 1:{closest} to see {name}")),
            [false, false] => None,
        }
    }
}
