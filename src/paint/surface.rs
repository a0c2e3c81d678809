//! Lines and areas on the Mercator plane, drawn through a mesh. Within one patch
//! the mapping is affine, so any world CS needs nothing more.

use euclid::{Point2D, Size2D, Transform2D, Vector2D};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, PathSegment, Pixmap, Stroke, Transform,
};

use super::canvas::Pixels;
use super::clip::{clip_ring, clip_segment};
use super::dense::{self, Coverage, PixelPoint};
use super::mesh::Mesh;
use super::patch::Patch;
use super::smooth::{self, Smooth};
use super::{Canvas, Purpose, Resolution};
use crate::coords::{CellSize, Mercator, MercatorBox, MercatorPoint, View};

/// Points closer together than this many view pixels add nothing that a cell shows.
const FINEST: f64 = 3.0;
/// On one edge in one patch. Only near a pole could there be more.
const MOST_DASHES: usize = 64;

/// One patch of a canvas, and the path being collected for it.
pub(super) struct Surface {
    pixmap: Pixmap,
    to_view: Transform2D<f64, Mercator, View>,
    view_to_pixmap: Transform,
    extent: MercatorBox,
    /// The length of a view pixel on the plane, the longer way.
    pixel: f64,
    purpose: Purpose,
    path: PathBuilder,
    /// Paints the paths of a picture.
    smooth: Option<Smooth>,
    rings: [Vec<MercatorPoint>; 2],
}

impl Surface {
    /// Calls `draw` for each patch. At the map's very edge a patch is a single
    /// point, and shows what lies there.
    pub fn for_each(
        canvas: &mut Canvas,
        mesh: &Mesh,
        cell: CellSize,
        mut draw: impl FnMut(&mut Self),
    ) {
        for patch in &mesh.patches {
            let area = canvas.resolution.pixels_of(patch.area);
            let Some(mut surface) = Self::new(patch, cell, canvas.resolution) else { continue };
            let row_at = |y: usize| y * canvas.width + area.min.x..y * canvas.width + area.max.x;
            let rows = surface.pixmap.data_mut().as_chunks_mut().0.chunks_mut(area.width());
            for (row, y) in rows.zip(area.y_range()) {
                row.copy_from_slice(&canvas.pixels[row_at(y)]);
            }
            draw(&mut surface);
            let rows = surface.pixmap.data().as_chunks().0.chunks(area.width());
            for (row, y) in rows.zip(area.y_range()) {
                canvas.pixels[row_at(y)].copy_from_slice(row);
            }
        }
    }

    /// `None` for a patch that holds no pixel.
    fn new(patch: &Patch, cell: CellSize, resolution: Resolution) -> Option<Self> {
        let area = resolution.pixels_of(patch.area);
        let step = resolution.step();
        let corner = area.min.to_f64().to_vector().cast_unit().component_mul(step);
        let (from_corner, pixel) = if let Some(back) = patch.inverse() {
            (back.then_translate(-corner), patch.pixel_length(cell))
        } else {
            let to_point = Transform2D::translation(-patch.corners[0].x, -patch.corners[0].y);
            (to_point.then_scale(1e9, 1e9), patch.pixel_length(cell).max(1e-9))
        };
        Some(Self {
            pixmap: Pixmap::new(area.width() as u32, area.height() as u32)?,
            to_view: from_corner
                .then_scale(cell.width() / 8.0, cell.height() / 8.0)
                .with_destination(),
            view_to_pixmap: Transform::from_scale(
                (resolution.across as f64 / cell.width()) as f32,
                (resolution.down as f64 / cell.height()) as f32,
            ),
            extent: patch.extent_of(patch.area),
            pixel,
            purpose: resolution.purpose,
            path: PathBuilder::new(),
            smooth: (resolution.purpose == Purpose::Picture).then(|| Smooth::new(area.size())),
            rings: Default::default(),
        })
    }

    /// Paints as for a picture, which is much quicker where there are many lines.
    pub fn smooth_edges(&mut self) {
        if self.purpose == Purpose::Blends {
            self.smooth = Some(Smooth::new(self.size()));
        }
    }

    /// What can show here, for a mark that reaches this many view pixels.
    pub fn reach(&self, pixels: f32) -> MercatorBox {
        let margin = self.margin(pixels);
        self.extent.inflate(margin, margin)
    }

    pub fn margin(&self, pixels: f32) -> f64 {
        (f64::from(pixels) + 2.0) * self.pixel
    }

    fn in_view(&self, point: MercatorPoint) -> Point2D<f32, View> {
        self.to_view.transform_point(point).to_f32()
    }

    pub fn add_ring(
        &mut self,
        points: impl Iterator<Item = MercatorPoint>,
        within: MercatorBox,
        is_inside: bool,
    ) {
        let [mut ring, mut spare] = std::mem::take(&mut self.rings);
        ring.clear();
        ring.extend(points);
        if !is_inside {
            clip_ring(&mut ring, &mut spare, within);
        }
        if let [first, rest @ ..] = &ring[..] {
            let first = self.in_view(*first);
            self.path.move_to(first.x, first.y);
            for &point in rest {
                let point = self.in_view(point);
                self.path.line_to(point.x, point.y);
            }
            self.path.close();
        }
        self.rings = [ring, spare];
    }

    pub fn add_line(&mut self, points: impl Iterator<Item = MercatorPoint>, within: MercatorBox) {
        let mut points = points.peekable();
        let mut pen = None;
        let Some(mut from) = points.next() else { return };
        let finest =
            (if self.purpose == Purpose::Picture { 1.0 } else { FINEST } * self.pixel).powi(2);
        while let Some(to) = points.next() {
            if (to - from).square_length() < finest && points.peek().is_some() {
                continue;
            }
            if let Some([start, end]) = clip_segment(from, to, within) {
                if pen.replace(end) != Some(start) {
                    let start = self.in_view(start);
                    self.path.move_to(start.x, start.y);
                }
                let end = self.in_view(end);
                self.path.line_to(end.x, end.y);
            }
            from = to;
        }
    }

    /// Dashes count from the line's own start, so they run on across patches. `period` is on
    /// the plane, and a dash takes a third of it: its caps add the rest.
    pub fn add_dashes(
        &mut self,
        mut points: impl Iterator<Item = MercatorPoint>,
        within: MercatorBox,
        period: f64,
    ) {
        let (Some(mut from), mut travelled) = (points.next(), 0.0) else { return };
        for to in points {
            if let Some([start, end]) = clip_segment(from, to, within).filter(|_| from != to) {
                let direction = (to - from).normalize();
                let [first, last] = [start, end].map(|point| travelled + (point - from).length());
                let dashes = (first / period) as u64..=(last / period) as u64;
                for dash in dashes.take(MOST_DASHES).map(|count| count as f64 * period) {
                    let ends = [dash.max(first), (dash + period / 3.0).min(last)];
                    if ends[0] < ends[1] {
                        self.add_line(
                            ends.map(|at| from + direction * (at - travelled)).into_iter(),
                            within,
                        );
                    }
                }
            }
            (from, travelled) = (to, travelled + (to - from).length());
        }
    }

    pub fn add_dot(&mut self, center: MercatorPoint, radius: f32) {
        let center = self.in_view(center);
        self.path.push_circle(center.x, center.y, radius);
    }

    /// Paints what was added. Shapes that abut in one path leave no seam.
    pub fn fill(&mut self, color: [u8; 4], rule: FillRule) {
        let Some(path) = std::mem::take(&mut self.path).finish() else { return };
        let is_straight = || path.segments().all(|it| !matches!(it, PathSegment::QuadTo(..)));
        match &mut self.smooth {
            Some(smooth) if rule == FillRule::Winding && is_straight() => {
                for_each_edge(&path, self.view_to_pixmap, |from, to| smooth.add_edge(from, to));
                smooth.paint_areas(self.pixmap.data_mut().as_chunks_mut().0, color);
            }
            // The fit averages an area's edge anyway.
            smooth => {
                let paint = Paint { anti_alias: smooth.is_some(), ..paint(color) };
                self.pixmap.fill_path(&path, &paint, rule, self.view_to_pixmap, None);
            }
        }
    }

    pub fn stroke(&mut self, color: [u8; 4], width: f32) {
        let Some(path) = std::mem::take(&mut self.path).finish().filter(|_| width > 0.0) else {
            return;
        };
        if let Some(smooth) = &mut self.smooth {
            let radius =
                Vector2D::new(self.view_to_pixmap.sx, self.view_to_pixmap.sy) * width / 2.0;
            for_each_edge(&path, self.view_to_pixmap, |from, to| smooth.add_line(from, to, radius));
            return smooth.paint_lines(self.pixmap.data_mut().as_chunks_mut().0, color);
        }
        // Unsmoothed, a narrower line could pass between two rows of pixels.
        let row = self.view_to_pixmap.sy.recip();
        let width = if self.purpose == Purpose::Inks { width.max(row) } else { width };
        let line_join = if width > 5.0 { LineJoin::Round } else { LineJoin::Bevel };
        let line_cap = if width > 5.0 { LineCap::Round } else { LineCap::Square };
        let stroke = Stroke { width, line_cap, line_join, ..Stroke::default() };
        if let Some(outline) = path.stroke(&stroke, 0.5) {
            self.pixmap.fill_path(
                &outline,
                &Paint { anti_alias: self.purpose != Purpose::Inks, ..paint(color) },
                FillRule::Winding,
                self.view_to_pixmap,
                None,
            );
        }
    }
}

/// For shapes that are too dense for a path. Each call paints at once.
impl Surface {
    pub fn fill_dense(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = MercatorPoint>>,
        color: [u8; 4],
    ) {
        let mut fill = dense::Fill::new(self.size());
        let to_pixels = self.to_pixels();
        rings.for_each(|ring| fill.add_ring(ring.map(|point| to_pixels.transform_point(point))));
        self.cover(&fill.coverage(), color);
    }

    pub fn stroke_dense(
        &mut self,
        edges: impl Iterator<Item = [MercatorPoint; 2]>,
        color: [u8; 4],
        width: f32,
    ) {
        let radius = self.pixels_per_view_pixel() * f64::from(width / 2.0).max(0.5);
        let mut stroke = dense::Stroke::new(self.size(), radius);
        let within = self.reach(width / 2.0);
        let to_pixels = self.to_pixels();
        for ends in edges.filter_map(|[from, to]| clip_segment(from, to, within)) {
            let [from, to]: [PixelPoint; 2] = ends.map(|point| to_pixels.transform_point(point));
            stroke.add_edge(from, to);
        }
        self.cover(&stroke.coverage(), color);
    }

    fn size(&self) -> Size2D<usize, Pixels> {
        Size2D::new(self.pixmap.width() as usize, self.pixmap.height() as usize)
    }

    fn pixels_per_view_pixel(&self) -> Vector2D<f64, Pixels> {
        Vector2D::new(self.view_to_pixmap.sx.into(), self.view_to_pixmap.sy.into())
    }

    fn to_pixels(&self) -> Transform2D<f64, Mercator, Pixels> {
        let scale = self.pixels_per_view_pixel();
        self.to_view.then_scale(scale.x, scale.y).with_destination()
    }

    fn cover(&mut self, coverage: &Coverage, [red, green, blue, alpha]: [u8; 4]) {
        for (pixel, &share) in
            self.pixmap.data_mut().as_chunks_mut::<4>().0.iter_mut().zip(coverage)
        {
            let strength = u32::from(share) * u32::from(alpha) / 255;
            for (under, over) in pixel.iter_mut().zip([red, green, blue, 255]) {
                *under = ((u32::from(over) * strength + u32::from(*under) * (255 - strength) + 127)
                    / 255) as u8;
            }
        }
    }
}

/// Of a path without curves, in pixels.
fn for_each_edge(
    path: &Path,
    scale: Transform,
    mut visit: impl FnMut(smooth::Point, smooth::Point),
) {
    let in_pixels =
        |point: tiny_skia::Point| smooth::Point::new(point.x * scale.sx, point.y * scale.sy);
    let (mut first, mut last) = Default::default();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(point) => (first, last) = (in_pixels(point), in_pixels(point)),
            PathSegment::LineTo(point) => {
                visit(std::mem::replace(&mut last, in_pixels(point)), last);
            }
            _ => visit(last, first),
        }
    }
}

fn paint([red, green, blue, alpha]: [u8; 4]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}
