//! Draws lines and areas given on the Mercator plane onto a canvas, one patch of the mesh at a
//! time. Within a patch the mapping is affine, so the same code serves every projection.
//!
//! A caller collects a path with the `add_` methods, and then paints it with `fill` or `stroke`.

mod for_styles;

use euclid::{Point2D, Size2D, Transform2D, Vector2D};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, PathSegment, Pixmap, Stroke, Transform,
};

use super::canvas::{Pixels, blend_pixel};
use super::clip::{clip_ring, clip_segment};
use super::dense::{self, Coverage, PixelPoint};
use super::mass::Mass;
use super::mesh::Mesh;
use super::patch::{EDGE_MARGIN, Patch};
use super::smooth::{self, SmoothRasteriser};
use super::{Canvas, Purpose, Resolution};
use crate::coords::{CellSize, Mercator, MercatorBox, MercatorPoint, View};

/// A vertex closer than this to the previous one, in view pixels, adds nothing that can be seen.
const MIN_SEGMENT_FOR_GLYPHS: f64 = 3.0;
const MIN_SEGMENT_FOR_PICTURE: f64 = 1.0;
/// The maximum number of dashes on one edge in one patch. Only near a pole could there be more.
const MAX_DASHES: usize = 64;
/// Lines wider than this, in view pixels, get round joins and caps.
const ROUND_ABOVE_WIDTH: f32 = 5.0;
/// The precision with which tiny-skia outlines a stroke, relative to a view pixel.
const STROKE_PRECISION: f32 = 0.5;
/// The curves in the outline of a stroke are at most a quarter of a circle.
const EDGES_PER_CURVE: u8 = 4;
/// A patch that is a single point on the plane has no scale of its own. It is magnified this much,
/// so that it shows just what lies at that point.
const POINT_PATCH_SCALE: f64 = 1e9;

/// Detail that is finer than a view pixel by more than this factor is lost on a reader.
const MAX_VISIBLE_RATIO: u8 = 3;
const HAIRLINE_WIDTH: f32 = 0.5;

/// The width at which a line of the user's features is drawn, in view pixels.
pub(crate) fn drawn_width(width: f32, pixel_ratio: u8) -> f32 {
    if pixel_ratio > 1 && width <= 1.0 { HAIRLINE_WIDTH } else { width }
}

/// One patch of a canvas, and the path being collected for it.
pub(super) struct Surface {
    pixmap: Pixmap,
    to_view: Transform2D<f64, Mercator, View>,
    view_to_pixmap: Transform,
    extent: MercatorBox,
    /// The length of a view pixel on the plane, along the axis on which it is longer.
    pixel: f64,
    /// How many pixels of a sharp picture lie along a view pixel. See [`Self::sharpen`].
    pixel_ratio: u8,
    purpose: Purpose,
    path: PathBuilder,
    /// The fast anti-aliasing rasteriser. Without it, paths are painted by tiny-skia.
    smooth: Option<SmoothRasteriser>,
    /// Buffers that are reused for clipping rings.
    rings: [Vec<MercatorPoint>; 2],
}

impl Surface {
    /// Calls `draw` for each patch of the mesh. The patch's pixels are copied from the canvas to
    /// the surface before the call, and back after it.
    pub fn for_each(
        canvas: &mut Canvas,
        mesh: &Mesh,
        cell: CellSize,
        mut draw: impl FnMut(&mut Self),
    ) {
        for patch in &mesh.patches {
            let area = canvas.resolution.pixels_of(patch.area);
            let Some(mut surface) = Self::new(patch, cell, canvas.resolution) else { continue };
            let canvas_row =
                |y: usize| y * canvas.width + area.min.x..y * canvas.width + area.max.x;
            let rows = surface.pixmap.data_mut().as_chunks_mut().0.chunks_mut(area.width());
            for (row, y) in rows.zip(area.y_range()) {
                row.copy_from_slice(&canvas.pixels[canvas_row(y)]);
            }
            draw(&mut surface);
            let rows = surface.pixmap.data().as_chunks().0.chunks(area.width());
            for (row, y) in rows.zip(area.y_range()) {
                canvas.pixels[canvas_row(y)].copy_from_slice(row);
            }
        }
    }

    /// Returns `None` for a patch that is too small to hold a pixel.
    fn new(patch: &Patch, cell: CellSize, resolution: Resolution) -> Option<Self> {
        let area = resolution.pixels_of(patch.area);
        let step = resolution.step();
        let corner = area.min.to_f64().to_vector().cast_unit().component_mul(step);
        let (from_corner, pixel) = if let Some(inverse) = patch.inverse() {
            (inverse.then_translate(-corner), patch.pixel_length(cell))
        } else {
            let to_point = Transform2D::translation(-patch.corners[0].x, -patch.corners[0].y);
            let magnified = to_point.then_scale(POINT_PATCH_SCALE, POINT_PATCH_SCALE);
            (magnified, patch.pixel_length(cell).max(POINT_PATCH_SCALE.recip()))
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
            pixel_ratio: 1,
            purpose: resolution.purpose,
            path: PathBuilder::new(),
            smooth: (resolution.purpose == Purpose::Picture)
                .then(|| SmoothRasteriser::new(area.size())),
            rings: Default::default(),
        })
    }

    /// Switches to the rasteriser that pictures use, which is much faster where there are many
    /// lines. It has no effect if colours must not be mixed.
    pub fn smooth_edges(&mut self) {
        if self.purpose == Purpose::BlendedGlyphs {
            self.smooth = Some(SmoothRasteriser::new(self.size()));
        }
    }

    /// The part of the plane that can show here, for a mark that extends `pixels` view pixels from
    /// its geometry.
    pub fn reach(&self, pixels: f32) -> MercatorBox {
        let margin = self.margin(pixels);
        self.extent.inflate(margin, margin)
    }

    /// The distance on the plane from which a mark that extends `pixels` view pixels can be seen.
    pub fn margin(&self, pixels: f32) -> f64 {
        (f64::from(pixels) + EDGE_MARGIN) * self.pixel
    }

    /// Makes use of a picture that has several pixels along a view pixel. Shapes keep their
    /// details down to a smaller size, and the thinnest lines become hairlines.
    pub fn sharpen(&mut self, pixel_ratio: u8) {
        self.pixel_ratio = pixel_ratio;
    }

    /// The length on the plane of the smallest detail that shows. It is a view pixel, unless the
    /// surface has been sharpened.
    pub fn pixel_length(&self) -> f64 {
        self.pixel / f64::from(self.pixel_ratio.min(MAX_VISIBLE_RATIO))
    }

    fn in_view(&self, point: MercatorPoint) -> Point2D<f32, View> {
        self.to_view.transform_point(point).to_f32()
    }

    /// Adds a ring, clipped to `within`. `is_inside` promises that the ring needs no clipping.
    pub fn add_ring(
        &mut self,
        points: impl Iterator<Item = MercatorPoint>,
        within: MercatorBox,
        is_inside: bool,
    ) {
        let [mut ring, mut scratch] = std::mem::take(&mut self.rings);
        ring.clear();
        ring.extend(points);
        if !is_inside {
            clip_ring(&mut ring, &mut scratch, within);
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
        self.rings = [ring, scratch];
    }

    /// Adds a line, clipped to `within` and without the vertices that are too close to tell apart.
    pub fn add_line(&mut self, points: impl Iterator<Item = MercatorPoint>, within: MercatorBox) {
        let mut points = points.peekable();
        let mut pen = None;
        let Some(mut from) = points.next() else { return };
        let is_picture = self.purpose == Purpose::Picture;
        let min_pixels = if is_picture { MIN_SEGMENT_FOR_PICTURE } else { MIN_SEGMENT_FOR_GLYPHS };
        let min_square_length = (min_pixels * self.pixel_length()).powi(2);
        while let Some(to) = points.next() {
            if (to - from).square_length() < min_square_length && points.peek().is_some() {
                continue;
            }
            if let Some([start, end]) = clip_segment(from, to, within) {
                if pen != Some(start) {
                    let start = self.in_view(start);
                    self.path.move_to(start.x, start.y);
                }
                pen = Some(end);
                let end = self.in_view(end);
                self.path.line_to(end.x, end.y);
            }
            from = to;
        }
    }

    /// Adds a dashed line. `period` is the distance on the plane from one dash to the next. A dash
    /// takes a third of the period, and its caps lengthen it. Dashes are counted from the start of
    /// the line, so they continue across patches.
    pub fn add_dashes(
        &mut self,
        mut points: impl Iterator<Item = MercatorPoint>,
        within: MercatorBox,
        period: f64,
    ) {
        let Some(mut from) = points.next() else { return };
        let mut travelled = 0.0;
        for to in points {
            if from != to
                && let Some([start, end]) = clip_segment(from, to, within)
            {
                let direction = (to - from).normalize();
                let point_at = |distance: f64| from + direction * (distance - travelled);
                // The visible part of this edge, as distances from the start of the line.
                let first = travelled + (start - from).length();
                let last = travelled + (end - from).length();
                let dashes = (first / period) as u64..=(last / period) as u64;
                for dash in dashes.take(MAX_DASHES) {
                    let offset = dash as f64 * period;
                    let dash_start = offset.max(first);
                    let dash_end = (offset + period / 3.0).min(last);
                    if dash_start < dash_end {
                        self.add_line(
                            [point_at(dash_start), point_at(dash_end)].into_iter(),
                            within,
                        );
                    }
                }
            }
            travelled += (to - from).length();
            from = to;
        }
    }

    pub fn add_dot(&mut self, center: MercatorPoint, radius: f32) {
        let center = self.in_view(center);
        self.path.push_circle(center.x, center.y, radius);
    }

    /// Fills the collected path and clears it. Shapes that touch within one path leave no seam.
    pub fn fill(&mut self, color: [u8; 4], rule: FillRule) {
        let Some(path) = std::mem::take(&mut self.path).finish() else { return };
        let is_straight =
            || path.segments().all(|segment| !matches!(segment, PathSegment::QuadTo(..)));
        match &mut self.smooth {
            Some(smooth) if rule == FillRule::Winding && is_straight() => {
                for_each_edge(&path, self.view_to_pixmap, |from, to| smooth.add_edge(from, to));
                smooth.paint_areas(self.pixmap.data_mut().as_chunks_mut().0, color);
            }
            // tiny-skia anti-aliases a fill only on a surface that has the smooth rasteriser. The
            // others are for glyphs, whose fit averages an area's edge anyway.
            smooth => {
                let paint = Paint { anti_alias: smooth.is_some(), ..paint(color) };
                self.pixmap.fill_path(&path, &paint, rule, self.view_to_pixmap, None);
            }
        }
    }

    /// Strokes the collected path and clears it. `width` is in view pixels.
    pub fn stroke(&mut self, color: [u8; 4], width: f32) {
        let Some(path) = std::mem::take(&mut self.path).finish() else { return };
        if width.is_nan() || width <= 0.0 {
            return;
        }
        let width = drawn_width(width, self.pixel_ratio);
        let scale = self.view_to_pixmap;
        if let Some(smooth) = &mut self.smooth {
            let radius = Vector2D::new(scale.sx, scale.sy) * width / 2.0;
            for_each_edge(&path, scale, |from, to| smooth.add_line(from, to, radius));
            smooth.paint_lines(self.pixmap.data_mut().as_chunks_mut().0, color);
            return;
        }
        let anti_alias = self.purpose != Purpose::FlatGlyphs;
        // Without anti-aliasing, a line narrower than a row of pixels could fall between two rows.
        let row_height = scale.sy.recip();
        let width = if anti_alias { width } else { width.max(row_height) };
        let is_round = width > ROUND_ABOVE_WIDTH;
        let line_join = if is_round { LineJoin::Round } else { LineJoin::Bevel };
        let line_cap = if is_round { LineCap::Round } else { LineCap::Square };
        let stroke = Stroke { width, line_cap, line_join, ..Stroke::default() };
        if let Some(outline) = path.stroke(&stroke, STROKE_PRECISION) {
            let paint = Paint { anti_alias, ..paint(color) };
            self.pixmap.fill_path(&outline, &paint, FillRule::Winding, scale, None);
        }
    }
}

/// Drawing for shapes that have too many edges for a path, or are too small for one. Each call paints immediately.
impl Surface {
    pub fn fill_dense(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = MercatorPoint>>,
        color: [u8; 4],
    ) {
        let mut fill = dense::Fill::new(self.size());
        let to_pixels = self.to_pixels();
        for ring in rings {
            fill.add_ring(ring.map(|point| to_pixels.transform_point(point)));
        }
        self.paint_coverage(&fill.coverage(), color);
    }

    pub fn stroke_dense(
        &mut self,
        edges: impl Iterator<Item = [MercatorPoint; 2]>,
        color: [u8; 4],
        width: f32,
    ) {
        let width = drawn_width(width.max(1.0), self.pixel_ratio);
        let radius = self.pixels_per_view_pixel() * f64::from(width / 2.0);
        let mut stroke = dense::Stroke::new(self.size(), radius);
        let within = self.reach(width / 2.0);
        let to_pixels = self.to_pixels();
        for ends in edges.filter_map(|[from, to]| clip_segment(from, to, within)) {
            let [from, to]: [PixelPoint; 2] = ends.map(|point| to_pixels.transform_point(point));
            stroke.add_edge(from, to);
        }
        self.paint_coverage(&stroke.coverage(), color);
    }

    pub fn new_mass(&self) -> Mass {
        Mass::new(self.size(), self.to_pixels(), self.pixels_per_view_pixel())
    }

    pub fn paint_mass(&mut self, mass: &Mass) {
        mass.paint(self.pixmap.data_mut().as_chunks_mut().0);
    }

    pub fn size(&self) -> Size2D<usize, Pixels> {
        Size2D::new(self.pixmap.width() as usize, self.pixmap.height() as usize)
    }

    pub fn pixels_per_view_pixel(&self) -> Vector2D<f64, Pixels> {
        Vector2D::new(self.view_to_pixmap.sx.into(), self.view_to_pixmap.sy.into())
    }

    pub fn to_pixels(&self) -> Transform2D<f64, Mercator, Pixels> {
        let scale = self.pixels_per_view_pixel();
        self.to_view.then_scale(scale.x, scale.y).with_destination()
    }

    fn paint_coverage(&mut self, coverage: &Coverage, [red, green, blue, alpha]: [u8; 4]) {
        let pixels = self.pixmap.data_mut().as_chunks_mut().0;
        for (pixel, &covered) in pixels.iter_mut().zip(coverage) {
            blend_pixel(pixel, [red, green, blue], u32::from(covered) * u32::from(alpha) / 255);
        }
    }
}

/// Visits each edge of a path, scaled to canvas pixels. A curve becomes a few straight edges.
fn for_each_edge(
    path: &Path,
    scale: Transform,
    mut visit: impl FnMut(smooth::Point, smooth::Point),
) {
    let in_pixels =
        |point: tiny_skia::Point| smooth::Point::new(point.x * scale.sx, point.y * scale.sy);
    let mut first = smooth::Point::zero();
    let mut last = first;
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(point) => {
                first = in_pixels(point);
                last = first;
            }
            PathSegment::LineTo(point) => {
                let next = in_pixels(point);
                visit(last, next);
                last = next;
            }
            PathSegment::QuadTo(control, end) => {
                let start = last;
                let [control, end] = [control, end].map(in_pixels);
                for step in 1..=EDGES_PER_CURVE {
                    let share = f32::from(step) / f32::from(EDGES_PER_CURVE);
                    let next = start.lerp(control, share).lerp(control.lerp(end, share), share);
                    visit(last, next);
                    last = next;
                }
            }
            // Nothing makes cubic curves, so the only other segment is the one that closes a ring.
            _ => visit(last, first),
        }
    }
}

fn paint([red, green, blue, alpha]: [u8; 4]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}
