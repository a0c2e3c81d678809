//! Moves a camera that looks at the globe.
//!
//! The globe's projection is always centred on the view, so each move makes a new one, and with it a
//! wholly new picture. Close to the ground, though, a short move changes the picture by less than a
//! pixel apart from shifting it. The picture then *slides* as a flat map does, which costs far fewer
//! bytes, while the coordinates still come from the exact projection.

use euclid::default::Vector2D;

use super::{Camera, web_metres_per_pixel};
use crate::coords::globe::{Attitude, GLOBE_RADIUS_M, Globe};
use crate::coords::projection::Projection;
use crate::coords::{CoordError, LatLon, ViewSize, ViewVector, WorldPoint};

/// A slid picture may differ from the exact one by this many pixels, at `CORNERS`.
const MAX_SLIDE_ERROR: f64 = 0.5;
/// The corners of a large pane, in pixels from its centre.
const CORNERS: [[f64; 2]; 4] = [[-800.0, -500.0], [800.0, -500.0], [-800.0, 500.0], [800.0, 500.0]];
/// Zooming out keeps the place under the pointer only within this share of the globe's radius. Further
/// out, the shrinking globe would have to swing round to keep it there.
const MAX_HELD_REACH: f64 = 0.4;

/// A picture that was painted for an earlier centre, and has been shifted since.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::coords) struct Slide {
    pub globe: Globe,
    /// In view pixels.
    pub offset: ViewVector,
}

impl Camera {
    /// The radius of the globe in view pixels, or `None` if the map is flat.
    pub(crate) fn globe_radius(&self) -> Option<f64> {
        self.projection.globe().map(|_| GLOBE_RADIUS_M / self.scale_factor)
    }

    /// Moves the centre of a globe by an offset in view pixels, if its picture can simply shift for that.
    pub(crate) fn slide(&mut self, offset: ViewVector) -> bool {
        let Some(&globe) = self.projection.globe() else { return false };
        let slide = match &self.slide {
            Some(slide) => Slide { globe: slide.globe, offset: slide.offset + offset },
            None => Slide { globe, offset },
        };
        let Some(center) = slide.globe.unproject(self.on_disc(slide.offset)) else { return false };
        if !self.looks_alike(&slide, &Globe::facing(center)) {
            return false;
        }
        self.turn_to(Attitude { center, bearing: self.bearing });
        self.slide = Some(slide);
        true
    }

    /// Whether the globe is so large that its picture can slide for some way before it must turn.
    pub(crate) fn can_slide(&self) -> bool {
        const SOME_WAY: f64 = 64.0;
        Self { slide: None, ..self.clone() }.slide(ViewVector::splat(SOME_WAY))
    }

    /// Keeps the centre, but treats it as the result of a slide by `offset`.
    pub(super) fn restore_slide(&mut self, globe: Globe, offset: ViewVector) {
        let earlier = self.attitude().bringing_upright(self.center, self.in_metres(offset));
        let slide = earlier.map(|earlier| Slide { globe: Globe::facing(earlier.center), offset });
        self.slide = slide.filter(|slide| self.looks_alike(slide, &globe));
    }

    fn looks_alike(&self, slide: &Slide, exact: &Globe) -> bool {
        let error_at = |corner: ViewVector| {
            let place = slide.globe.unproject(self.on_disc(slide.offset + corner))?;
            Some((exact.project(place)? - self.on_disc(corner)).length() / self.scale_factor)
        };
        let mut errors = CORNERS.into_iter().map(|corner| error_at(corner.into()));
        errors.all(|error| error.is_some_and(|error| error <= MAX_SLIDE_ERROR))
    }

    /// Turns a globe until `place` is at an offset in pixels from the centre of the pane. If that is off
    /// the disc, the place goes to the nearest part of the edge.
    pub(crate) fn bring(&mut self, place: LatLon, to: ViewVector) {
        self.turn_to(self.attitude().bringing(place, self.in_metres(to)));
    }

    /// Turns a globe by an offset in pixels, along the centre's meridian and parallel.
    pub(crate) fn spin(&mut self, offset: ViewVector) {
        if !self.slide(offset) {
            self.turn_to(self.attitude().stepped(self.in_metres(offset)));
        }
    }

    /// Makes the place at an offset in pixels the centre. Returns `false` if that is off the disc.
    pub(super) fn pan_globe(&mut self, offset: ViewVector) -> bool {
        self.slide(offset) || self.face(self.on_disc(offset)).is_some()
    }

    /// Makes the place at a point of the disc the centre.
    pub(super) fn face(&mut self, point: WorldPoint) -> Option<()> {
        let center = self.projection.unproject(point)?;
        self.turn_to(Attitude { center, bearing: self.bearing });
        Some(())
    }

    /// Multiplies the metres per pixel by `ratio`, and keeps the place at `pivot` there if that is possible.
    pub(super) fn zoom_globe(&mut self, pivot: ViewVector, ratio: f64) {
        let place = self.projection.unproject(self.on_disc(pivot));
        self.scale_factor *= ratio;
        let is_near = self.in_metres(pivot).length() < GLOBE_RADIUS_M * MAX_HELD_REACH;
        match place {
            Some(place) if pivot != ViewVector::zero() && (ratio < 1.0 || is_near) => {
                self.bring(place, pivot);
            }
            _ => self.turn_to(self.attitude()),
        }
    }

    /// Zooms until the whole disc just fits into a pane of this size.
    pub(crate) fn fit_disc(&mut self, size: ViewSize) -> Result<(), CoordError> {
        self.fit_globe(self.center, [].into_iter(), size, f64::INFINITY)
    }

    /// Faces `middle`, and zooms until the positions fit. If there are none, or some are on the far side,
    /// the whole disc fits.
    pub(super) fn fit_globe(
        &mut self,
        middle: LatLon,
        positions: impl Iterator<Item = LatLon>,
        size: ViewSize,
        max_zoom: f64,
    ) -> Result<(), CoordError> {
        self.look_at(middle, 0.0)?;
        let to_view = self.world_to_view_axes();
        let disc = ViewVector::splat(GLOBE_RADIUS_M / self.scale_factor);
        let reach_of = |position| match self.projection.project(position) {
            Some(point) => to_view.transform_vector(point.to_vector()).abs(),
            None => disc,
        };
        let reach = positions.map(reach_of).reduce(ViewVector::max).unwrap_or(disc);
        let magnification = (size.width / reach.x).min(size.height / reach.y) / 2.0;
        // Round down to a multiple of 0.05, which is short to display.
        let zoom = (magnification.log2() * 20.0).floor() / 20.0;
        self.look_near(middle, zoom.min(max_zoom))
    }

    fn attitude(&self) -> Attitude {
        Attitude { center: self.center, bearing: self.bearing }
    }

    /// The globe keeps its size, so the zoom changes with the latitude.
    fn turn_to(&mut self, Attitude { center, bearing }: Attitude) {
        self.projection = Projection::Globe(Globe::facing(center));
        self.slide = None;
        self.center = center;
        self.bearing = bearing;
        self.zoom = (web_metres_per_pixel(center, 0.0) / self.scale_factor).log2();
    }

    fn on_disc(&self, offset: ViewVector) -> WorldPoint {
        self.view_to_world_axes().transform_vector(offset).to_point()
    }

    /// An offset in view pixels as metres to the right and up.
    fn in_metres(&self, offset: ViewVector) -> Vector2D<f64> {
        Vector2D::new(offset.x, -offset.y) * self.scale_factor
    }
}
