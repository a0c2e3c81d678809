//! Works out where an overlay's pixels lie, from its `LatLonBox` or its `gx:LatLonQuad`.

use euclid::{Angle, Vector2D, point2};

use crate::coords::{World, WorldPoint, wrap_degrees};
use crate::formats::error::ContentError;
use crate::formats::xml::Element;
use crate::raster::ToWorld;

/// A quad counts as a parallelogram if no corner has to move by more than this many pixels.
const MAX_MISFIT_PIXELS: f64 = 0.5;
/// The pixels of a tiny image are huge, so no corner may move by more than this share of a side.
const MAX_MISFIT_SHARE: f64 = 0.005;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum PlacementError {
    #[error("it has neither a LatLonBox nor a gx:LatLonQuad to say where it lies")]
    Missing,
    #[error("its LatLonBox has no valid <{0}>")]
    BadNumber(&'static str),
    #[error("its LatLonBox has no area, or its north lies south of its south")]
    EmptyBox,
    #[error("its gx:LatLonQuad is not four positions around an area")]
    BadQuad,
    #[error(
        "its gx:LatLonQuad is not a parallelogram, and mapglass cannot stretch an image unevenly; \
         gdal_translate -gcp and gdalwarp can make a GeoTIFF of it"
    )]
    Uneven,
}

impl ContentError for PlacementError {}

/// The longitudes and latitudes of the image's lower left, lower right, upper right and upper left
/// corners. They run past 180° if the image crosses the date line.
#[derive(Clone)]
pub(super) struct Placement([WorldPoint; 4]);

impl Placement {
    pub fn read(overlay: &Element) -> Result<Self, PlacementError> {
        match (overlay.child("LatLonQuad"), overlay.child("LatLonBox")) {
            (Some(quad), _) => Self::of_quad(quad).ok_or(PlacementError::BadQuad),
            (None, Some(edges)) => Self::of_box(edges),
            (None, None) => Err(PlacementError::Missing),
        }
    }

    fn of_box(edges: &Element) -> Result<Self, PlacementError> {
        let angle = |name| {
            let degrees = edges.text_of(name).and_then(|text| text.parse::<f64>().ok());
            degrees.filter(|it| it.abs() <= 720.0).ok_or(PlacementError::BadNumber(name))
        };
        let west = angle("west")?;
        let south = angle("south")?;
        let east = angle("east")?;
        let north = angle("north")?;
        let rotation = if edges.text_of("rotation").is_some() { angle("rotation")? } else { 0.0 };
        let width = if east < west { east - west + 360.0 } else { east - west };
        if width <= 0.0 || north <= south {
            return Err(PlacementError::EmptyBox);
        }
        let middle = west + width / 2.0;
        let middle = if middle.abs() > 180.0 { wrap_degrees(middle) } else { middle };
        let center = WorldPoint::new(middle, south.midpoint(north));
        // The image turns anticlockwise on the ground, where a degree of longitude is the shorter.
        let narrowing = center.y.to_radians().cos();
        let (sin, cos) = Angle::degrees(rotation).sin_cos();
        Ok(Self([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[across, up]| {
            let x = across * width;
            let y = up * (north - south);
            center + Vector2D::new(x * cos - y * sin / narrowing, x * narrowing * sin + y * cos)
        })))
    }

    fn of_quad(quad: &Element) -> Option<Self> {
        // Some programs write a space after each comma.
        let text =
            quad.text_of("coordinates")?.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        let corner = |tuple: &str| {
            let mut numbers =
                tuple.split(',').map(|it| it.parse::<f64>().ok().filter(|it| it.is_finite()));
            Some(point2(numbers.next()??, numbers.next()??))
        };
        let mut corners: Vec<WorldPoint> =
            text.split_whitespace().map(corner).collect::<Option<_>>()?;
        if corners.len() == 5 && corners[0] == corners[4] {
            corners.pop();
        }
        let mut corners: [WorldPoint; 4] = corners.try_into().ok()?;
        // Each edge takes the short way round, unless the image spans the whole world.
        let first = corners[0].x;
        for corner in &mut corners {
            let step = corner.x - first;
            if step.abs() > 180.0 && step.abs() < 360.0 {
                corner.x -= 360.0_f64.copysign(step);
            }
        }
        Some(Self(corners))
    }

    /// The transform for an image of this width and height.
    pub fn to_world(&self, size: [usize; 2]) -> Result<ToWorld, PlacementError> {
        let [lower_left, lower_right, upper_right, upper_left] = self.0;
        let [width, height] = size.map(|side| side as f64);
        // The nearest parallelogram misses each corner by the same distance.
        let misfit: Vector2D<f64, World> =
            ((lower_right - lower_left) - (upper_right - upper_left)) / 4.0;
        let across = ((lower_right - lower_left) + (upper_right - upper_left)) / 2.0 / width;
        let down = ((lower_left - upper_left) + (lower_right - upper_right)) / 2.0 / height;
        let origin = upper_left - misfit;
        let to_world = ToWorld::new(across.x, across.y, down.x, down.y, origin.x, origin.y);
        let in_pixels = to_world.inverse().ok_or(PlacementError::BadQuad)?.transform_vector(misfit);
        let fits =
            |pixels: f64, side: f64| pixels.abs() <= MAX_MISFIT_PIXELS.min(side * MAX_MISFIT_SHARE);
        if fits(in_pixels.x, width) && fits(in_pixels.y, height) {
            Ok(to_world)
        } else {
            Err(PlacementError::Uneven)
        }
    }
}
