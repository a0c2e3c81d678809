//! Draws a grid over the map: the graticule, or the grid of the world coordinate system.

use euclid::{Vector2D, point2, vec2};

use super::Canvas;
use super::canvas::on_sheet;
use super::mesh::Mesh;
use crate::coords::{METRES_PER_DEGREE, Sheet, SheetBox, SheetPoint};
use crate::text::number::{decimals_for, fixed, round_below};

/// The maximum distance between lines, in view pixels. Lines are usually closer, because their
/// step is rounded down.
const SPACING: f64 = 280.0;
/// In view pixels.
const LINE_WIDTH: f64 = 2.0;
const EXPORT_LINE_WIDTH: f64 = 0.6;
const OPACITY: f64 = 0.6;
const COLOR_ON_LIGHT: [f64; 3] = [20.0, 40.0, 90.0];
const COLOR_ON_DARK: [f64; 3] = [200.0, 215.0, 240.0];
/// A pixel counts as light if its red, green and blue add up to more than this.
const LIGHT_SUM: u32 = 300;

/// Which grid is drawn over the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Grid {
    #[default]
    None,
    /// Lines of longitude and latitude.
    Graticule,
    /// Lines of constant x and y in the world coordinate system.
    World,
    /// The borders of tiles, which `tile_grid` draws.
    Tiles,
}

/// The unit of a grid's coordinates: longitude and latitude, or world x and y.
pub(crate) enum GridValues {}

type Values = Vector2D<f64, GridValues>;

/// A grid laid out on one sheet. The steps between its lines do not change during a pan.
pub(crate) struct GridLines<'a> {
    sheet: &'a Sheet,
    grid: Grid,
    steps: Values,
}

impl Grid {
    pub const ALL: [Self; 4] = [Self::None, Self::Graticule, Self::World, Self::Tiles];

    pub fn name(self) -> &'static str {
        ["none", "graticule", "world", "tiles"][self as usize]
    }

    /// Chooses round steps for the sheet's scale. Returns `None` if there is no grid to draw.
    pub fn on(self, sheet: &Sheet) -> Option<GridLines<'_>> {
        let units = sheet.scale_factor() * SPACING;
        let anchor = sheet.anchor()?;
        let degrees = units * sheet.projection().unit_size_m(anchor)? / METRES_PER_DEGREE;
        let steps = match self {
            Self::None | Self::Tiles => return None,
            // Meridians converge, so the same distance spans more degrees of longitude.
            Self::Graticule => vec2(
                round_degrees(degrees / anchor.lat().to_radians().cos()),
                round_degrees(degrees),
            ),
            Self::World => Values::splat(round_below(units)),
        };
        Some(GridLines { sheet, grid: self, steps })
    }
}

/// The largest round step of the graticule that does not exceed `limit` degrees. The two largest
/// steps are 30° and 15°, which divide 90° evenly.
fn round_degrees(limit: f64) -> f64 {
    [30.0, 15.0].into_iter().find(|&step| step <= limit).unwrap_or(round_below(limit))
}

impl GridLines<'_> {
    /// The grid's coordinates at a point, or `None` off the map.
    fn values_at(&self, point: SheetPoint) -> Option<Values> {
        let position = self.sheet.geodetic_at(point)?;
        Some(if self.grid == Grid::World {
            self.world_at(point)
        } else {
            vec2(position.lon(), position.lat())
        })
    }

    fn world_at(&self, point: SheetPoint) -> Values {
        self.sheet.projection().wrapped(self.sheet.world_at(point)).to_vector().cast_unit()
    }

    /// The label of the grid line that passes between two nearby points, if there is one.
    pub fn label_between(&self, from: SheetPoint, to: SheetPoint) -> Option<String> {
        let from = self.values_at(from)?.to_array();
        let to = self.values_at(to)?.to_array();
        (0..2).find_map(|axis| self.label_on_axis(axis, from[axis], to[axis]))
    }

    /// The label of the line between two values of one axis: 0 for x or longitude, and 1 for y or
    /// latitude. Returns `None` unless exactly one line lies between them.
    fn label_on_axis(&self, axis: usize, from: f64, to: f64) -> Option<String> {
        let step = self.steps.to_array()[axis];
        let crosses_date_line = self.grid == Grid::Graticule && (from - to).abs() > 360.0 - step;
        if crosses_date_line {
            return Some("180°".into());
        }
        let line_before = (from / step).floor();
        let line_after = (to / step).floor();
        if (line_before - line_after).abs() != 1.0 {
            return None;
        }
        let value = line_before.max(line_after) * step;
        let number = |value| fixed(value, decimals_for(step));
        if self.grid == Grid::World {
            return Some(format!("{} {}", ["x", "y"][axis], number(value)));
        }
        if value == 0.0 {
            return Some("0°".into());
        }
        let hemisphere = if value > 0.0 { ["E", "N"][axis] } else { ["W", "S"][axis] };
        Some(format!("{}°{hemisphere}", number(value.abs())))
    }

    /// Shades each pixel by its distance to the nearest line, so curved lines need no special care.
    /// `in_degrees` is the chunk's equirectangular mesh. `export_ratio` is the pixel ratio of an
    /// exported picture, whose lines are finer.
    pub(super) fn paint(
        &self,
        canvas: &mut Canvas,
        in_degrees: &Mesh,
        cells: SheetBox,
        export_ratio: Option<u8>,
    ) {
        // Derivatives are estimated over this fraction of a canvas pixel.
        const DELTA: f64 = 0.001;
        let width = if export_ratio.is_some() { EXPORT_LINE_WIDTH } else { LINE_WIDTH };
        let ratio = f64::from(export_ratio.unwrap_or(1));
        let cell = self.sheet.cell_size();
        let step = canvas.resolution.step();
        // The size of a canvas pixel in view pixels.
        let pixel_width = cell.width() / 8.0 * step.x;
        let pixel_height = cell.height() / 8.0 * step.y;
        let gradient = |across: f64, down: f64| (across / pixel_width).hypot(down / pixel_height);
        for patch in &in_degrees.patches {
            let values_at = |x: f64, y: f64| {
                let point = point2(x * step.x, y * step.y);
                if self.grid == Grid::World {
                    return self.world_at(on_sheet(point, cells));
                }
                let on_plane = patch.at(point);
                vec2(on_plane.x * 360.0 - 180.0, 90.0 - on_plane.y * 360.0)
            };
            let area = canvas.resolution.pixels_of(patch.area);
            for row in area.y_range() {
                // A patch is small enough to treat the grid's coordinates as linear along a row.
                let x = area.min.x as f64 + 0.5;
                let y = row as f64 + 0.5;
                let start = values_at(x, y);
                let across = (values_at(x + DELTA, y) - start) * DELTA.recip();
                let down = (values_at(x, y + DELTA) - start) * DELTA.recip();
                let per_view_pixel: Values =
                    vec2(gradient(across.x, down.x), gradient(across.y, down.y));
                let pixels = &mut canvas.pixels[row * canvas.width..][area.x_range()];
                for (index, pixel) in pixels.iter_mut().enumerate() {
                    let in_steps = (start + across * index as f64).component_div(self.steps);
                    let to_line = (in_steps - in_steps.round()).abs().component_mul(self.steps);
                    let distances = to_line.component_div(per_view_pixel);
                    let coverage = (width / 2.0 - distances.x.min(distances.y)) * ratio + 0.5;
                    shade(pixel, coverage.clamp(0.0, 1.0) * OPACITY);
                }
            }
        }
    }
}

/// Darkens a light pixel or lightens a dark one. Pixels off the map are left alone.
pub(super) fn shade(pixel: &mut [u8; 4], coverage: f64) {
    if coverage > 0.0 && pixel[3] == 255 {
        let is_light = pixel[..3].iter().map(|&value| u32::from(value)).sum::<u32>() > LIGHT_SUM;
        let ink = if is_light { COLOR_ON_LIGHT } else { COLOR_ON_DARK };
        for (value, ink) in pixel.iter_mut().zip(ink) {
            *value = (f64::from(*value) + (ink - f64::from(*value)) * coverage) as u8;
        }
    }
}
