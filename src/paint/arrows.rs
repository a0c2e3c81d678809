//! Draws a wind or a current as arrows. Each stays within its own few cells of the sheet, so a chunk needs
//! nothing from its neighbours, and a pan moves the arrows with the map.

use euclid::{Vector2D, point2, vec2};
use tiny_skia::{LineCap, LineJoin, Paint, PathBuilder, PixmapMut, Stroke, Transform};

use super::Canvas;
use super::ink::ink;
use super::raster::RasterPart;
use super::traces::{Arrow, Traces};
use crate::coords::{SheetPoint, wrap_degrees};

/// The columns and the rows that each arrow has to itself.
const SPACING: [i64; 2] = [4, 2];
/// The longest arrow is this share of the distance between two.
const MAX_LENGTH: f64 = 0.92;
/// In view pixels.
const LINE_WIDTH: f32 = 1.1;
/// An arrow that is weaker than this share of the longest is a dot, and from this share on it is doubled in cells.
pub(crate) const CALM_SHARE: f64 = 0.08;
pub(crate) const STRONG_SHARE: f64 = 0.6;

impl RasterPart<'_> {
    fn arrow_at(&self, point: SheetPoint) -> Option<Arrow> {
        /// The directions on the screen are found from steps of this share of a cell.
        const STEP: f64 = 0.01;
        let position = self.sheet.geodetic_at(point)?;
        let [speed, bearing] = self.vector_at(position)?;
        let cell = self.sheet.cell_size();
        // What one view pixel to the right, and one up, is on the ground, to the east and to the north.
        let on_ground = |step: Vector2D<f64, _>, pixels: f64| {
            let other = self.sheet.geodetic_at(point + step * STEP)?;
            let east =
                wrap_degrees(other.lon() - position.lon()) * position.lat().to_radians().cos();
            Some(Vector2D::<f64, ()>::new(east, other.lat() - position.lat()) / pixels)
        };
        let right = on_ground(vec2(1.0, 0.0), cell.width())?;
        let up = on_ground(vec2(0.0, -1.0), cell.height())?;
        let (east, north) = bearing.to_radians().sin_cos();
        let wanted = vec2(east, north);
        let area = right.cross(up);
        let angle = (wanted.cross(up) / area).atan2(right.cross(wanted) / area).to_degrees();
        let share = speed / self.view.scales().first()?.range.high;
        (angle.is_finite() && share.is_finite())
            .then_some(Arrow { angle, share: share.clamp(0.0, 1.0) })
    }

    /// Each arrow with its place in the chunk, in cells. `offset` is that place within the arrow's own cells.
    fn arrows(&self, offset: [f64; 2]) -> impl Iterator<Item = ([f64; 2], Arrow)> {
        let size = self.cells.size().to_array();
        let along = move |axis: usize| {
            (0..size[axis])
                .step_by(SPACING[axis] as usize)
                .map(move |start| start as f64 + offset[axis])
        };
        let places = along(1).flat_map(move |y| along(0).map(move |x| [x, y]));
        places.filter_map(|[x, y]| {
            Some(([x, y], self.arrow_at(self.cells.min.to_f64() + vec2(x, y))?))
        })
    }

    pub(super) fn trace_arrows(&self, traces: &mut Traces) {
        for ([x, y], arrow) in self.arrows([1.5, 0.5]) {
            traces.cells[y as usize * traces.columns + x as usize].arrow = Some(arrow);
        }
    }

    pub(super) fn paint_arrows(&self, canvas: &mut Canvas) {
        let cell = self.sheet.cell_size();
        let room = (SPACING[0] as f64 * cell.width()).min(SPACING[1] as f64 * cell.height());
        let mut path = PathBuilder::new();
        for ([x, y], Arrow { angle, share }) in self.arrows(SPACING.map(|cells| cells as f64 / 2.0))
        {
            let centre = point2::<f64, ()>(x * cell.width(), y * cell.height());
            let length = room * MAX_LENGTH * share;
            let towards = |degrees: f64, length: f64| {
                vec2(degrees.to_radians().sin(), -degrees.to_radians().cos()) * length
            };
            let tip = centre + towards(angle, length / 2.0);
            let barb = (length * 0.4).min(room / 5.0);
            let shaft = [centre - towards(angle, length / 2.0), tip];
            let head = [tip - towards(angle - 25.0, barb), tip, tip - towards(angle + 25.0, barb)];
            for line in [&shaft[..], &head] {
                path.move_to(line[0].x as f32, line[0].y as f32);
                for point in &line[1..] {
                    path.line_to(point.x as f32, point.y as f32);
                }
            }
        }
        let mut marks = Canvas::new(self.cells, canvas.resolution);
        let [width, height] =
            [marks.width, marks.pixels.len() / marks.width].map(|length| length as u32);
        let pixmap = PixmapMut::from_bytes(marks.pixels.as_flattened_mut(), width, height);
        let Some((path, mut pixmap)) = path.finish().zip(pixmap) else { return };
        let scale = Transform::from_scale(
            (canvas.resolution.across as f64 / cell.width()) as f32,
            (canvas.resolution.down as f64 / cell.height()) as f32,
        );
        let stroke = Stroke {
            width: LINE_WIDTH,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        pixmap.stroke_path(&path, &Paint::default(), &stroke, scale, None);
        ink(canvas, &marks);
    }
}
