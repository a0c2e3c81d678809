//! Maps a raster's pixels to its CRS: by an affine transform, by a polynomial that is fitted to
//! ground control points, or cell by cell.

use std::sync::Arc;

use euclid::{Box2D, Point2D, Transform2D, Vector2D, point2, vec2};

use super::blocks::{Pixel, PixelPoint};
use super::error::RasterError;
use super::irregular::Irregular;
use crate::coords::{World, WorldPoint, wrap_degrees};

/// The affine transform from pixel coordinates to the raster's CRS (GDAL's "geotransform").
pub(crate) type ToWorld = Transform2D<f64, Pixel, World>;

/// The number of terms in a polynomial of the first order, and in one of the second. Like gdalwarp,
/// mapglass takes the second if there are enough points for it.
const LINEAR_TERMS: usize = 3;
const QUADRATIC_TERMS: usize = 6;
/// A smaller pivot, for each point, means that the points lie on a line or on a conic.
const MIN_PIVOT: f64 = 1e-10;
/// A polynomial is followed this many times as far from the middle as its points reach. Beyond that
/// it would fold back, and show the raster a second time.
const REACH: f64 = 2.0;

/// A pixel position whose place in the CRS is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ControlPoint {
    pub pixel: PixelPoint,
    pub world: WorldPoint,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement {
    Affine {
        to_world: ToWorld,
        to_pixel: Transform2D<f64, World, Pixel>,
    },
    /// As in GDAL, each direction has a fit of its own.
    Fitted {
        to_world: Box<Polynomial<Pixel, World>>,
        to_pixel: Box<Polynomial<World, Pixel>>,
    },
    Irregular(Arc<Irregular>),
}

impl Placement {
    pub fn affine(to_world: ToWorld) -> Result<Self, RasterError> {
        let is_valid = to_world.determinant().is_normal()
            && to_world.to_array().iter().all(|number| number.is_finite());
        match to_world.inverse() {
            Some(to_pixel) if is_valid => Ok(Self::Affine { to_world, to_pixel }),
            _ => Err(RasterError::InvalidPixelSize),
        }
    }

    pub fn fitted(points: &[ControlPoint]) -> Result<Self, RasterError> {
        let forward: Vec<_> = points.iter().map(|point| (point.pixel, point.world)).collect();
        let backward: Vec<_> = points.iter().map(|point| (point.world, point.pixel)).collect();
        let with_terms = |terms| {
            let to_world = Polynomial::fit(&forward, terms)?.into();
            Some(Self::Fitted { to_world, to_pixel: Polynomial::fit(&backward, terms)?.into() })
        };
        let best = with_terms(QUADRATIC_TERMS).or_else(|| with_terms(LINEAR_TERMS));
        best.ok_or(RasterError::UselessControlPoints)
    }

    pub fn world_at(&self, pixel: PixelPoint) -> WorldPoint {
        match self {
            Self::Affine { to_world, .. } => to_world.transform_point(pixel),
            Self::Fitted { to_world, .. } => to_world.at(pixel),
            Self::Irregular(grid) => grid.world_at(pixel),
        }
    }

    pub fn pixel_at(&self, point: WorldPoint) -> PixelPoint {
        match self {
            Self::Affine { to_pixel, .. } => to_pixel.transform_point(point),
            Self::Fitted { to_pixel, .. } => to_pixel.at(point),
            Self::Irregular(grid) => grid.pixel_or_nowhere(point),
        }
    }

    /// The box around the corners of an area of pixels.
    pub fn extent_of(&self, area: Box2D<f64, Pixel>) -> Box2D<f64, World> {
        let corners =
            [area.min, point2(area.max.x, area.min.y), point2(area.min.x, area.max.y), area.max];
        Box2D::from_points(corners.map(|corner| self.world_at(corner)))
    }

    /// The steps in the CRS for one pixel across and one pixel down.
    pub fn axes_at(&self, pixel: PixelPoint) -> [Vector2D<f64, World>; 2] {
        [vec2(1.0, 0.0), vec2(0.0, 1.0)].map(|step| match self {
            Self::Affine { to_world, .. } => to_world.transform_vector(step),
            Self::Fitted { .. } => self.world_at(pixel + step) - self.world_at(pixel),
            Self::Irregular(grid) => {
                let mut step = self.world_at(pixel + step) - self.world_at(pixel);
                if matches!(**grid, Irregular::Curvilinear(_)) {
                    step.x = wrap_degrees(step.x);
                }
                step
            }
        })
    }

    /// How many pixels the worst of these points lies from where the placement puts it.
    pub fn worst_error(&self, points: &[ControlPoint]) -> f64 {
        let error = |point: &ControlPoint| (self.pixel_at(point.world) - point.pixel).length();
        points.iter().map(error).fold(0.0, f64::max)
    }
}

/// A point in one plane, and the same in another.
type Pair<From, To> = (Point2D<f64, From>, Point2D<f64, To>);

/// A least-squares fit from one plane to another.
#[derive(Debug)]
pub(crate) struct Polynomial<From, To> {
    /// The box around the points. The polynomial's variables run from -1 to 1 across it.
    domain: Box2D<f64, From>,
    /// The factors of 1, x, y, xy, x² and y².
    factors: [Vector2D<f64, To>; QUADRATIC_TERMS],
}

// Deriving these would require them of the units.
impl<From, To> Clone for Polynomial<From, To> {
    fn clone(&self) -> Self {
        Self { domain: self.domain, factors: self.factors }
    }
}

impl<From, To> PartialEq for Polynomial<From, To> {
    fn eq(&self, other: &Self) -> bool {
        self.domain == other.domain && self.factors == other.factors
    }
}

impl<From, To> Polynomial<From, To> {
    /// Solves the normal equations for the first `count` terms, by Gauss-Jordan elimination. Their
    /// matrix is positive definite unless the points fail to determine the terms.
    fn fit(pairs: &[Pair<From, To>], count: usize) -> Option<Self> {
        let domain = Box2D::from_points(pairs.iter().map(|(from, _)| from));
        let mut fit = Self { domain, factors: [Vector2D::zero(); QUADRATIC_TERMS] };
        let mut matrix = [[0.0; QUADRATIC_TERMS]; QUADRATIC_TERMS];
        for &(from, to) in pairs {
            let terms = terms_of(fit.normalised(from));
            for row in 0..count {
                fit.factors[row] += to.to_vector() * terms[row];
                for column in 0..count {
                    matrix[row][column] += terms[row] * terms[column];
                }
            }
        }
        for pivot in 0..count {
            let divisor = matrix[pivot][pivot];
            if !divisor.is_normal() || divisor < MIN_PIVOT * pairs.len() as f64 {
                return None;
            }
            matrix[pivot] = matrix[pivot].map(|entry| entry / divisor);
            fit.factors[pivot] /= divisor;
            for row in (0..count).filter(|&row| row != pivot) {
                let share = matrix[row][pivot];
                matrix[row] = std::array::from_fn(|column| {
                    matrix[row][column] - share * matrix[pivot][column]
                });
                fit.factors[row] -= fit.factors[pivot] * share;
            }
        }
        fit.factors.iter().all(|factor| factor.is_finite()).then_some(fit)
    }

    fn normalised(&self, point: Point2D<f64, From>) -> Point2D<f64, From> {
        let offset = (point - self.domain.center()) * 2.0;
        point2(offset.x / self.domain.width(), offset.y / self.domain.height())
    }

    fn at(&self, point: Point2D<f64, From>) -> Point2D<f64, To> {
        let point = self.normalised(point);
        let mut terms = terms_of(point.clamp(point2(-REACH, -REACH), point2(REACH, REACH)));
        terms[..LINEAR_TERMS].copy_from_slice(&terms_of(point)[..LINEAR_TERMS]);
        let parts = self.factors.iter().zip(terms).map(|(factor, term)| *factor * term);
        parts.sum::<Vector2D<f64, To>>().to_point()
    }
}

fn terms_of<Unit>(Point2D { x, y, .. }: Point2D<f64, Unit>) -> [f64; QUADRATIC_TERMS] {
    [1.0, x, y, x * y, x * x, y * y]
}
