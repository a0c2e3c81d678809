//! Draws a grid over the map: the graticule, or the grid of the world coordinate system. Its lines
//! are dotted or dashed, and in a colour that no theme gives to a road.

use euclid::{Point2D, Vector2D, point2, vec2};

use super::canvas::{Pixels, on_sheet};
use super::mesh::Mesh;
use super::traces::Traces;
use super::{Canvas, Resolution};
use crate::cells::{Contrast, DOTS, luma};
use crate::coords::{METRES_PER_DEGREE, Sheet, SheetBox, SheetPoint, View, wrap_degrees};
use crate::text::number::{decimals_for, fixed, round_below};

// All lengths are in view pixels.

/// The maximum distance between lines. Lines are usually closer, because their step is rounded down.
const SPACING: f64 = 280.0;
/// Lines stop where they come closer together than this, as meridians do near a pole.
const MIN_SPACING: f64 = 14.0;
/// Meridians are 60° apart if 30° would be a shorter distance than this.
const CROWDED_SPACING: f64 = 56.0;
const LINE_WIDTH: f64 = 1.2;
const EXPORT_LINE_WIDTH: f64 = 0.7;
/// The distance from the start of one dash to the next, and the length of a dash.
const DASH_PERIOD: f64 = 7.0;
const DASH_LENGTH: f64 = 4.0;
const OPACITY: f64 = 0.85;
const COLOR_ON_LIGHT: [u8; 3] = [0, 0, 175];
const COLOR_ON_DARK: [u8; 3] = [95, 215, 215];
/// The luma from which the map counts as light.
const LIGHT_FROM: f32 = 145.0;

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

/// One of the two families of lines in a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    /// Meridians, or lines of constant x.
    X,
    /// Parallels, or lines of constant y.
    Y,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::X, Self::Y];

    fn of(self, values: Values) -> f64 {
        values.to_array()[self as usize]
    }
}

/// The nearest line of one family, as seen from a pixel.
struct NearestLine {
    /// How far the pixel's value is from the line's.
    offset: f64,
    /// How much the value changes to the next pixel on the right, and to the next one below.
    slope: Vector2D<f64, Pixels>,
    /// The same change for one view pixel.
    gradient: Vector2D<f64, View>,
}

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
            Self::Graticule if degrees * CROWDED_SPACING / SPACING > 30.0 => vec2(60.0, 30.0),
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
    pub fn is_graticule(&self) -> bool {
        self.grid == Grid::Graticule
    }

    pub fn step(&self, axis: Axis) -> f64 {
        axis.of(self.steps)
    }

    /// The grid's coordinates at a point, in the order of `Axis`. Returns `None` off the map.
    pub fn values_at(&self, point: SheetPoint) -> Option<[f64; 2]> {
        let position = self.sheet.geodetic_at(point)?;
        Some(if self.is_graticule() {
            [position.lon(), position.lat()]
        } else {
            self.world_at(point).to_array()
        })
    }

    fn world_at(&self, point: SheetPoint) -> Values {
        self.sheet.projection().wrapped(self.sheet.world_at(point)).to_vector().cast_unit()
    }

    /// The change from one value to a nearby one, which may lie across the date line.
    pub fn difference(&self, axis: Axis, from: f64, to: f64) -> f64 {
        if self.is_graticule() && axis == Axis::X { wrap_degrees(to - from) } else { to - from }
    }

    /// The direction at right angles to the lines of one family. Returns `None` where they are not
    /// drawn.
    pub fn normal_at(&self, axis: Axis, point: SheetPoint) -> Option<Vector2D<f64, View>> {
        /// In view pixels.
        const DELTA: f64 = 0.05;
        let cell = self.sheet.cell_size();
        let value_at = |point| Some(self.values_at(point)?[axis as usize]);
        let here = value_at(point)?;
        let change = |offset| Some(self.difference(axis, here, value_at(point + offset)?) / DELTA);
        let across = change(vec2(DELTA / cell.width(), 0.0))?;
        let down = change(vec2(0.0, DELTA / cell.height()))?;
        let gradient = vec2(across, down);
        self.has_room(axis, gradient).then(|| gradient.normalize())
    }

    fn has_room(&self, axis: Axis, gradient: Vector2D<f64, View>) -> bool {
        let max_length = self.step(axis) / MIN_SPACING;
        gradient.square_length() > 0.0 && gradient.square_length() <= max_length * max_length
    }

    /// The label of the line that has this value.
    pub fn label(&self, axis: Axis, value: f64) -> String {
        let number = |value| fixed(value, decimals_for(self.step(axis)));
        if !self.is_graticule() {
            return format!("{} {}", ["x", "y"][axis as usize], number(value));
        }
        let value = wrap_degrees(value);
        let is_at = |degrees: f64| (value.abs() - degrees).abs() < self.step(axis) / 2.0;
        let hemisphere = match axis {
            Axis::Y if is_at(0.0) => return "Equator".into(),
            Axis::X if is_at(0.0) => return "0°".into(),
            Axis::X if is_at(180.0) => return "180°".into(),
            Axis::X if value > 0.0 => 'E',
            Axis::X => 'W',
            Axis::Y if value > 0.0 => 'N',
            Axis::Y => 'S',
        };
        format!("{}°{hemisphere}", number(value.abs()))
    }

    /// Marks the dots that the lines pass through: one in each row of a steep line, and one in each
    /// column of a flat one. `in_degrees` is the chunk's equirectangular mesh.
    pub(super) fn trace(&self, traces: &mut Traces, in_degrees: &Mesh, cells: SheetBox) {
        /// Decides for one of two dots if a line runs between them, as the one through the map's centre
        /// does. It exceeds the error of a mesh.
        const BIAS: f64 = 0.12;
        let (across, down) = DOTS;
        self.for_each_pixel(
            Resolution::for_picture(across, down),
            in_degrees,
            cells,
            |dot, line| {
                let distance = line.offset / line.slope.x.abs().max(line.slope.y.abs());
                if (distance + BIAS).abs() < 0.5 {
                    let trace = &mut traces.cells[dot.y / down * traces.columns + dot.x / across];
                    trace.grid_dots |= 1 << (dot.y % down * across + dot.x % across);
                }
            },
        );
    }

    /// Shades each pixel by its distance to the nearest line, so curved lines need no special care.
    /// `export_ratio` is the pixel ratio of an exported picture, whose lines are finer.
    pub(super) fn paint(
        &self,
        canvas: &mut Canvas,
        in_degrees: &Mesh,
        cells: SheetBox,
        export_ratio: Option<u8>,
    ) {
        let width = if export_ratio.is_some() { EXPORT_LINE_WIDTH } else { LINE_WIDTH };
        let ratio = f64::from(export_ratio.unwrap_or(1));
        let cell = self.sheet.cell_size();
        let step = canvas.resolution.step();
        self.for_each_pixel(canvas.resolution, in_degrees, cells, |pixel, line| {
            let distance = line.offset.abs() / line.gradient.length();
            let coverage = ((width / 2.0 - distance) * ratio + 0.5).min(1.0);
            // Dashes are counted on the sheet, so that they continue from chunk to chunk.
            let in_eighths =
                point2((pixel.x as f64 + 0.5) * step.x, (pixel.y as f64 + 0.5) * step.y);
            let point = on_sheet(in_eighths, cells);
            let is_steep = line.gradient.x.abs() > line.gradient.y.abs();
            let along = if is_steep { point.y * cell.height() } else { point.x * cell.width() };
            if along.rem_euclid(DASH_PERIOD) < DASH_LENGTH {
                shade(&mut canvas.pixels[pixel.y * canvas.width + pixel.x], coverage * OPACITY);
            }
        });
    }

    /// Visits the pixels that are close to a line.
    fn for_each_pixel(
        &self,
        resolution: Resolution,
        in_degrees: &Mesh,
        cells: SheetBox,
        mut visit: impl FnMut(Point2D<usize, Pixels>, NearestLine),
    ) {
        // Derivatives are estimated over this fraction of a pixel.
        const DELTA: f64 = 0.001;
        // No line reaches further from its middle than this many pixels.
        const REACH: f64 = 4.0;
        let cell = self.sheet.cell_size();
        let step = resolution.step();
        // The size of a pixel in view pixels.
        let pixel_width = cell.width() / 8.0 * step.x;
        let pixel_height = cell.height() / 8.0 * step.y;
        for patch in &in_degrees.patches {
            let values_at = |x: f64, y: f64| {
                let point = point2(x * step.x, y * step.y);
                if !self.is_graticule() {
                    return self.world_at(on_sheet(point, cells));
                }
                let on_plane = patch.at(point);
                vec2(on_plane.x * 360.0 - 180.0, 90.0 - on_plane.y * 360.0)
            };
            let area = resolution.pixels_of(patch.area);
            for row in area.y_range() {
                // A patch is small enough to treat the grid's coordinates as linear along a row.
                let x = area.min.x as f64 + 0.5;
                let y = row as f64 + 0.5;
                let start = values_at(x, y);
                let across = (values_at(x + DELTA, y) - start) * DELTA.recip();
                let down = (values_at(x, y + DELTA) - start) * DELTA.recip();
                for axis in Axis::BOTH {
                    let slope = vec2(axis.of(across), axis.of(down));
                    let gradient = vec2(slope.x / pixel_width, slope.y / pixel_height);
                    if !self.has_room(axis, gradient) {
                        continue;
                    }
                    let reach = slope.length() * REACH;
                    for (index, column) in area.x_range().enumerate() {
                        let value = axis.of(start) + slope.x * index as f64;
                        let offset = value - (value / self.step(axis)).round() * self.step(axis);
                        if offset.abs() < reach {
                            visit(point2(column, row), NearestLine { offset, slope, gradient });
                        }
                    }
                }
            }
        }
    }
}

/// The colour of the grid's lines where the map has this colour.
pub(crate) fn grid_color_on(ground: [u8; 3]) -> ([u8; 3], Contrast) {
    if luma(ground) >= LIGHT_FROM {
        (COLOR_ON_LIGHT, Contrast::DarkOnLight)
    } else {
        (COLOR_ON_DARK, Contrast::LightOnDark)
    }
}

/// Darkens a light pixel or lightens a dark one. Pixels off the map are left alone.
pub(super) fn shade(pixel: &mut [u8; 4], coverage: f64) {
    let [ground @ .., alpha] = *pixel;
    if coverage > 0.0 && alpha == 255 {
        for (value, ink) in pixel.iter_mut().zip(grid_color_on(ground).0) {
            *value = (f64::from(*value) + (f64::from(ink) - f64::from(*value)) * coverage) as u8;
        }
    }
}
