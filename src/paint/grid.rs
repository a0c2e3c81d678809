//! The graticule and the world CS's own grid.

use euclid::{Vector2D, point2, vec2};

use super::Canvas;
use super::canvas::on_sheet;
use super::mesh::Mesh;
use crate::coords::{METRES_PER_DEGREE, Sheet, SheetBox, SheetPoint};
use crate::text::number::{decimals_for, fixed, round_below};

/// Lines are at most this many view pixels apart, and at least 2/5 of it.
const SPACING: f64 = 280.0;
const LINE_WIDTH: f64 = 2.0;
const STRENGTH: f64 = 0.6;

/// Which lines lie over the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Grid {
    #[default]
    None,
    Graticule,
    World,
}

/// Longitude and latitude, or world x and y.
pub(crate) enum GridValues {}

type Values = Vector2D<f64, GridValues>;

/// A grid on one sheet. Its steps do not change during a pan.
pub(crate) struct GridLines<'a> {
    sheet: &'a Sheet,
    grid: Grid,
    steps: Values,
}

impl Grid {
    pub const ALL: [Self; 3] = [Self::None, Self::Graticule, Self::World];

    pub fn name(self) -> &'static str {
        ["none", "graticule", "world"][self as usize]
    }

    pub fn on(self, sheet: &Sheet) -> Option<GridLines<'_>> {
        let units = sheet.scale_factor() * SPACING;
        let anchor = sheet.anchor()?;
        let degrees = units * sheet.projection().unit_size_m(anchor)? / METRES_PER_DEGREE;
        let round_degrees = |limit: f64| {
            [30.0, 15.0].into_iter().find(|&step| step <= limit).unwrap_or(round_below(limit))
        };
        let steps = match self {
            Self::None => return None,
            Self::Graticule => vec2(
                round_degrees(degrees / anchor.lat().to_radians().cos()),
                round_degrees(degrees),
            ),
            Self::World => Values::splat(round_below(units)),
        };
        Some(GridLines { sheet, grid: self, steps })
    }
}

impl GridLines<'_> {
    /// `None` off the map.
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

    /// The label of a line that passes between two nearby points.
    pub fn label_between(&self, from: SheetPoint, to: SheetPoint) -> Option<String> {
        let [from, to] = [self.values_at(from)?, self.values_at(to)?].map(Values::to_array);
        (0..2).find_map(|axis| {
            let step = self.steps.to_array()[axis];
            let [before, after] = [from[axis], to[axis]].map(|value| (value / step).floor());
            let crosses_date_line =
                self.grid == Grid::Graticule && (from[axis] - to[axis]).abs() > 360.0 - step;
            let value = before.max(after) * step;
            let number = |value| fixed(value, decimals_for(step));
            match (self.grid, axis) {
                _ if crosses_date_line => Some("180°".into()),
                _ if (before - after).abs() != 1.0 => None,
                (Grid::World, _) => Some(format!("{} {}", ["x", "y"][axis], number(value))),
                _ if value == 0.0 => Some("0°".into()),
                _ => Some(format!(
                    "{}°{}",
                    number(value.abs()),
                    [["W", "E"], ["S", "N"]][axis][usize::from(value > 0.0)]
                )),
            }
        })
    }

    /// `in_degrees` is the chunk's equirectangular mesh. Each pixel is shaded by its
    /// distance to the nearest line, so curves need no special care.
    pub(super) fn paint(&self, canvas: &mut Canvas, in_degrees: &Mesh, cells: SheetBox) {
        let cell = self.sheet.cell_size();
        let step = canvas.resolution.step();
        let pixel = [cell.width() / 8.0 * step.x, cell.height() / 8.0 * step.y];
        for patch in &in_degrees.patches {
            let values = |x: f64, row: f64| {
                let point = point2(x * step.x, row * step.y);
                match self.grid {
                    Grid::World => self.world_at(on_sheet(point, cells)),
                    _ => vec2(patch.at(point).x * 360.0 - 180.0, 90.0 - patch.at(point).y * 360.0),
                }
            };
            let area = canvas.resolution.pixels_of(patch.area);
            for row in area.y_range() {
                let x = area.min.x as f64 + 0.5;
                let y = row as f64 + 0.5;
                let start = values(x, y);
                let across = (values(x + 0.001, y) - start) * 1e3;
                let down = (values(x, y + 0.001) - start) * 1e3;
                let slope = |across: f64, down: f64| (across / pixel[0]).hypot(down / pixel[1]);
                let slopes: Values = vec2(slope(across.x, down.x), slope(across.y, down.y));
                for (index, pixel) in canvas.pixels[row * canvas.width..][area.min.x..area.max.x]
                    .iter_mut()
                    .enumerate()
                {
                    let lines = (start + across * index as f64).component_div(self.steps);
                    let distances = (lines - lines.round())
                        .abs()
                        .component_mul(self.steps)
                        .component_div(slopes);
                    shade(
                        pixel,
                        (LINE_WIDTH / 2.0 + 0.5 - distances.x.min(distances.y)).clamp(0.0, 1.0),
                    );
                }
            }
        }
    }
}

/// Darker on light ground and lighter on dark.
fn shade(pixel: &mut [u8; 4], coverage: f64) {
    if coverage > 0.0 && pixel[3] == 255 {
        let is_light = pixel[..3].iter().map(|&value| u32::from(value)).sum::<u32>() > 300;
        let ink = if is_light { [20.0, 40.0, 90.0] } else { [200.0, 215.0, 240.0] };
        for (value, ink) in pixel.iter_mut().zip(ink) {
            *value = (f64::from(*value) + (ink - f64::from(*value)) * coverage * STRENGTH) as u8;
        }
    }
}
