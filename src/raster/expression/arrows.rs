//! Turns the two components of a wind or a current into a speed and a true bearing.

use std::sync::Arc;

use euclid::{Box2D, Vector2D, point2, size2, vec2};

use super::operations::{BEARING, HYPOT, TURN};
use super::syntax::Node;
use super::{Formula, Operand, broadcast};
use crate::coords::{LatLon, wrap_degrees};
use crate::io::CachePolicy;
use crate::raster::bands::Band;
use crate::raster::blocks::{Block, BlockId, BlockResult, Blocks, LevelLayout, Pixel, PixelPoint};
use crate::raster::error::RasterError;
use crate::raster::footprint::Footprint;
use crate::raster::georaster::GeoRaster;
use crate::raster::image::Image;
use crate::raster::irregular::Irregular;
use crate::raster::placement::Placement;
use crate::raster::samples::{Interpretation, NumberType, Samples};

const BLOCK_SIDE: usize = 256;
/// The turn of the grid is computed for the corners of squares of this many pixels, and interpolated.
const SQUARE_SIDE: usize = 8;
/// A square whose corners differ by more degrees than this, as at a pole, is computed pixel by pixel.
const MAX_INTERPOLATED_TURN: f64 = 2.0;

/// `is_along_grid` says that the components follow the grid's x and y, and not east and north.
pub(crate) fn arrows(
    [x, y]: [Arc<GeoRaster>; 2],
    is_along_grid: bool,
) -> Result<GeoRaster, RasterError> {
    let band = |name: &str, unit| Band {
        name: Some(name.into()),
        title: Some(name.into()),
        unit,
        ..Band::default()
    };
    let speed = band("speed", x.bands()[0].unit.clone());
    let footprint = x.footprint.clone();
    let mut rasters = vec![x, y];
    let of_both = |operation| Node::Call(operation, vec![Node::Variable(0), Node::Variable(1)]);
    let mut bearing = of_both(BEARING);
    if is_along_grid {
        bearing = Node::Call(TURN, vec![bearing, Node::Variable(2)]);
        let layout = LevelLayout { size: footprint.size, block: size2(BLOCK_SIDE, BLOCK_SIDE) };
        let samples = Samples::new(NumberType::F32, 1, Interpretation::Measurements, false);
        let image = Image::stored(vec![layout], samples, Box::new(GridNorth(footprint.clone())));
        rasters.push(Arc::new(GeoRaster::on(footprint, image)));
    }
    let bands = vec![(of_both(HYPOT), speed), (bearing, band("towards", Some("°".into())))];
    let operands = rasters.into_iter().map(|raster| Operand { raster, band: 0 }).collect();
    broadcast::result_of(Formula { bands, is_vector: true }, operands)
}

/// The true bearing of the grid's y direction at each pixel, in degrees. That direction is taken to be a
/// quarter turn to the left of x.
struct GridNorth(Arc<Footprint>);

impl GridNorth {
    fn at(&self, pixel: PixelPoint) -> f64 {
        /// A step this short, in pixels, stays within the cell.
        const STEP: f64 = 0.25;
        let footprint = &self.0;
        // A curvilinear grid's x runs along its rows, and any other's along the x of its CRS.
        let is_curved = matches!(&footprint.placement, Placement::Irregular(grid) if matches!(**grid, Irregular::Curvilinear(_)));
        let is_reversed = !is_curved && footprint.placement.axes_at(pixel)[0].x < 0.0;
        let step = vec2(if is_reversed { -STEP } else { STEP }, 0.0);
        let positions =
            [pixel - step, pixel, pixel + step].map(|point| footprint.position_of(point));
        let [Some(from), Some(centre), Some(to)] = positions else { return f64::NAN };
        // The chord between the two ends is resolved into east and north at the centre, which holds at a pole too.
        let seen_from_centre = |position: LatLon| {
            let (sin_lat, cos_lat) = position.lat().to_radians().sin_cos();
            let (sin_lon, cos_lon) = (position.lon() - centre.lon()).to_radians().sin_cos();
            let (sin_centre, cos_centre) = centre.lat().to_radians().sin_cos();
            Vector2D::<f64, ()>::new(
                cos_lat * sin_lon,
                cos_centre * sin_lat - sin_centre * cos_lat * cos_lon,
            )
        };
        let along = seen_from_centre(to) - seen_from_centre(from);
        -along.y.atan2(along.x).to_degrees()
    }
}

impl Blocks for GridNorth {
    fn read(&self, _: BlockId, area: Box2D<usize, Pixel>, _: &CachePolicy) -> BlockResult<Block> {
        let at = |x: usize, y: usize| self.at(point2(x as f64 + 0.5, y as f64 + 0.5));
        let mut turns = vec![0.0; area.area()];
        for top in area.y_range().step_by(SQUARE_SIDE) {
            for left in area.x_range().step_by(SQUARE_SIDE) {
                let right = (left + SQUARE_SIDE).min(area.max.x) - 1;
                let bottom = (top + SQUARE_SIDE).min(area.max.y) - 1;
                let first = at(left, top);
                let [across, down, far] = [(right, top), (left, bottom), (right, bottom)]
                    .map(|(x, y)| wrap_degrees(at(x, y) - first));
                let is_smooth =
                    [across, down, far].iter().all(|turn| turn.abs() < MAX_INTERPOLATED_TURN);
                for y in top..=bottom {
                    for x in left..=right {
                        let rightward = (x - left) as f64 / (right - left).max(1) as f64;
                        let downward = (y - top) as f64 / (bottom - top).max(1) as f64;
                        let upper = across * rightward;
                        let lower = down + (far - down) * rightward;
                        let turn = if is_smooth {
                            first + upper + (lower - upper) * downward
                        } else {
                            at(x, y)
                        };
                        turns[(y - area.min.y) * area.width() + x - area.min.x] = turn as f32;
                    }
                }
            }
        }
        Ok(Block {
            width: area.width(),
            bytes: turns.into_iter().flat_map(f32::to_ne_bytes).collect(),
            ..Block::default()
        })
    }
}
