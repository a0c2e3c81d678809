//! Paints areas that are too small to show their shapes as one filled mass.
//!
//! Each area marks a small box of pixels. Where marks overlap, a pixel takes the colour of the area
//! whose centre is nearest. The mass therefore has only the areas' own colours, in fair shares, and
//! does not depend on the order in which they come.

use euclid::{Box2D, Size2D, Transform2D, Vector2D};

use super::canvas::{Pixels, blend_pixel};
use crate::coords::{Mercator, MercatorBox};

#[derive(Clone, Copy)]
struct Mark {
    /// The square of the distance from the pixel to the centre of the area, in view pixels.
    distance: f32,
    color: [u8; 4],
}

const UNMARKED: Mark = Mark { distance: f32::INFINITY, color: [0; 4] };

pub(super) struct Mass {
    size: Size2D<usize, Pixels>,
    to_pixels: Transform2D<f64, Mercator, Pixels>,
    /// The size of a view pixel.
    view_pixel: Vector2D<f64, Pixels>,
    /// One for each pixel, row by row. The list is empty until an area has been added.
    marks: Vec<Mark>,
}

/// How the box of an area becomes its mark. The lengths are in view pixels.
#[derive(Clone, Copy)]
pub(super) struct MarkSize {
    pub scale: f64,
    pub min: f64,
    pub max: f64,
}

impl Mass {
    pub fn new(
        size: Size2D<usize, Pixels>,
        to_pixels: Transform2D<f64, Mercator, Pixels>,
        view_pixel: Vector2D<f64, Pixels>,
    ) -> Self {
        Self { size, to_pixels, view_pixel, marks: Vec::new() }
    }

    pub fn add(&mut self, extent: MercatorBox, color: [u8; 4], mark: MarkSize) {
        let own = self.to_pixels.outer_transformed_box(&extent);
        let center = own.center();
        let size = (own.size().to_vector() * mark.scale)
            .clamp(self.view_pixel * mark.min, self.view_pixel * mark.max);
        // A narrower mark could fall between the centres of two pixels.
        let radius = size.max(Vector2D::one()) / 2.0;
        // A cast rounds down, and takes a negative number to 0.
        let pixel = |edge: f64, count: usize| ((edge + 0.5) as usize).min(count);
        let Box2D { min, max } = Box2D::new(center - radius, center + radius);
        let columns = pixel(min.x, self.size.width)..pixel(max.x, self.size.width);
        let rows = pixel(min.y, self.size.height)..pixel(max.y, self.size.height);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        self.marks.resize(self.size.area(), UNMARKED);
        let per_pixel = Vector2D::<f64, Pixels>::one().component_div(self.view_pixel);
        for y in rows {
            let down = (y as f64 + 0.5 - center.y) * per_pixel.y;
            let row = &mut self.marks[y * self.size.width..][columns.clone()];
            for (x, known) in columns.clone().zip(row) {
                let across = (x as f64 + 0.5 - center.x) * per_pixel.x;
                let distance = (across * across + down * down) as f32;
                if distance < known.distance {
                    *known = Mark { distance, color };
                }
            }
        }
    }

    pub fn paint(&self, pixels: &mut [[u8; 4]]) {
        for (pixel, mark) in pixels.iter_mut().zip(&self.marks) {
            let [red, green, blue, alpha] = mark.color;
            blend_pixel(pixel, [red, green, blue], alpha.into());
        }
    }
}

#[test]
fn the_nearest_area_colours_a_pixel_in_whatever_order_they_come() {
    const RED: [u8; 4] = [255, 0, 0, 255];
    const BLUE: [u8; 4] = [0, 0, 255, 255];
    let speck_at = |x: f64| MercatorBox::new([x, 0.5].into(), [x, 0.5].into());
    for areas in [[(2.0, RED), (4.0, BLUE)], [(4.0, BLUE), (2.0, RED)]] {
        let mut mass = Mass::new([7, 1].into(), Transform2D::identity(), Vector2D::one());
        for (x, color) in areas {
            mass.add(speck_at(x), color, MarkSize { scale: 1.0, min: 4.0, max: 8.0 });
        }
        let mut pixels = [[0; 4]; 7];
        mass.paint(&mut pixels);
        assert_eq!(pixels, [RED, RED, RED, BLUE, BLUE, BLUE, [0; 4]]);
    }
}
