//! The white page on which a picture is put together. It is drawn on in view pixels.

use euclid::default::{Box2D, Point2D};
use image::{RgbaImage, imageops};
use tiny_skia::{
    Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, PixmapRef, Stroke,
    Transform,
};

use super::PngError;
use super::typeset::{Line, Paragraph};
use crate::cells::luma;
use crate::graphics::Image;

pub(super) type Point = Point2D<f32>;
pub(super) type Area = Box2D<f32>;
/// Red, green, blue and opacity.
pub(super) type Rgba = [u8; 4];

/// The distance between the page's edge and the text beside it.
pub(super) const INSET: f32 = 10.0;
pub(super) const TEXT_COLOR: Rgba = [28, 28, 32, 255];
pub(super) const QUIET_COLOR: Rgba = [96, 96, 104, 255];
pub(super) const WHITE: Rgba = [255; 4];
/// The stroke that makes a regular font look bold, as a share of the font size.
const THICKENING: f32 = 0.035;
const METRES_PER_INCH: f64 = 0.0254;

pub(super) struct Page {
    pixmap: Pixmap,
    ratio: f32,
}

pub(super) fn with_opacity([red, green, blue]: [u8; 3], opacity: f32) -> Rgba {
    [red, green, blue, (opacity * 255.0).round() as u8]
}

fn paint_of([red, green, blue, alpha]: Rgba) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

pub(super) fn rectangle(area: Area) -> Option<Path> {
    let rect = tiny_skia::Rect::from_ltrb(area.min.x, area.min.y, area.max.x, area.max.y)?;
    Some(PathBuilder::from_rect(rect))
}

pub(super) fn circle(center: Point, radius: f32) -> Option<Path> {
    PathBuilder::from_circle(center.x, center.y, radius)
}

pub(super) fn polygon(corners: &[Point]) -> Option<Path> {
    let (first, rest) = corners.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(first.x, first.y);
    for corner in rest {
        path.line_to(corner.x, corner.y);
    }
    path.close();
    path.finish()
}

impl Page {
    pub fn new(width: f32, height: f32, pixel_ratio: u8) -> Result<Self, PngError> {
        let ratio = f32::from(pixel_ratio);
        let mut pixmap =
            Pixmap::new((width * ratio) as u32, (height * ratio) as u32).ok_or(PngError::Empty)?;
        pixmap.fill(Color::WHITE);
        Ok(Self { pixmap, ratio })
    }

    fn transform_to(&self, origin: Point) -> Transform {
        Transform::from_translate(origin.x, origin.y).post_scale(self.ratio, self.ratio)
    }

    /// Moves the edges of an area onto those of the picture's pixels, so that they are sharp.
    pub fn snapped(&self, area: Area) -> Area {
        (area * self.ratio).round() / self.ratio
    }

    /// Draws the map, whose colours are premultiplied by their opacity.
    pub fn place_map(&mut self, mut map: RgbaImage, area: Area) {
        let pixels = (area * self.ratio).to_u32();
        // The map has a whole number of pixels in each cell, but a cell's true size may be fractional.
        if map.dimensions() != pixels.size().to_tuple() {
            let filter = imageops::FilterType::Triangle;
            map = imageops::resize(&map, pixels.width(), pixels.height(), filter);
        }
        if let Some(map) = PixmapRef::from_bytes(&map, map.width(), map.height()) {
            let corner = pixels.min.to_i32();
            let paint = PixmapPaint::default();
            self.pixmap.draw_pixmap(corner.x, corner.y, map, &paint, Transform::identity(), None);
        }
    }

    /// The mean luma of an area, from 0 to 255, judged from a grid of samples.
    pub fn luma_of(&self, area: Area) -> f32 {
        const STEPS: u16 = 16;
        let share = |step: u16| (f32::from(step) + 0.5) / f32::from(STEPS);
        let sample = |index: u16| {
            let x = area.min.x + area.width() * share(index % STEPS);
            let y = area.min.y + area.height() * share(index / STEPS);
            let pixel = self.pixmap.pixel((x * self.ratio) as u32, (y * self.ratio) as u32)?;
            Some(luma([pixel.red(), pixel.green(), pixel.blue()]))
        };
        (0..STEPS * STEPS).filter_map(sample).sum::<f32>() / f32::from(STEPS * STEPS)
    }

    /// A shape that has no size has no path, and nothing is drawn for it.
    pub fn fill(&mut self, shape: &Option<Path>, color: Rgba) {
        self.fill_at(shape, Point::zero(), color);
    }

    pub fn stroke(&mut self, shape: &Option<Path>, color: Rgba, width: f32) {
        self.stroke_at(shape, Point::zero(), color, width);
    }

    fn fill_at(&mut self, shape: &Option<Path>, origin: Point, color: Rgba) {
        let Some(path) = shape else { return };
        let transform = self.transform_to(origin);
        self.pixmap.fill_path(path, &paint_of(color), FillRule::Winding, transform, None);
    }

    fn stroke_at(&mut self, shape: &Option<Path>, origin: Point, color: Rgba, width: f32) {
        let Some(path) = shape else { return };
        let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
        let transform = self.transform_to(origin);
        self.pixmap.stroke_path(path, &paint_of(color), &stroke, transform, None);
    }

    /// `start` is the line's left end, halfway up a capital letter.
    pub fn text(&mut self, line: &Line, start: Point, color: Rgba) {
        self.fill_at(&line.outlines, start, color);
        self.stroke_at(&line.to_thicken, start, color, line.size * THICKENING);
    }

    /// Draws a rim of this width around a line of text. The text itself is drawn afterwards.
    pub fn halo(&mut self, line: &Line, start: Point, color: Rgba, width: f32) {
        self.stroke_at(&line.outlines, start, color, 2.0 * width);
    }

    pub fn paragraph(&mut self, paragraph: &Paragraph, mut top_left: Point, color: Rgba) {
        for line in &paragraph.lines {
            self.text(line, top_left + euclid::vec2(0.0, line.height() / 2.0), color);
            top_left.y += line.height();
        }
    }

    pub fn to_image(&self) -> Image {
        let opaque = |&[red, green, blue, _]: &[u8; 4]| [red, green, blue, u8::MAX];
        let pixels = self.pixmap.data().as_chunks().0.iter().map(opaque).collect();
        Image { width: self.pixmap.width() as usize, pixels }
    }

    /// `dpi` counts view pixels. The file states its resolution, so that a program which obeys it
    /// prints the map at the map's own scale.
    pub fn to_png(&self, dpi: f64) -> Result<Vec<u8>, PngError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.pixmap.width(), self.pixmap.height());
        encoder.set_color(png::ColorType::Rgb);
        let per_metre = (dpi * f64::from(self.ratio) / METRES_PER_INCH).round() as u32;
        let unit = png::Unit::Meter;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit,
        }));
        let (pixels, _) = self.pixmap.data().as_chunks();
        let opaque: Vec<_> =
            pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(opaque.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
