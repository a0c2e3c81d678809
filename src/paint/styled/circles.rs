//! Draws a style's circles. A circle's fill and its stroke do not overlap, so either may be clear.

use euclid::point2;

use crate::coords::MercatorPoint;
use crate::paint::canvas::blend_pixel;
use crate::paint::surface::Surface;
use crate::paint::theme::Circle;

/// `center` is on the plane. All other lengths are in view pixels.
pub(super) fn draw(surface: &mut Surface, center: MercatorPoint, circle: &Circle, fill: [u8; 4]) {
    let center = surface.to_pixels().transform_point(center).to_f32();
    let scale = surface.pixels_per_view_pixel().to_f32();
    let size = surface.size();
    let outer = circle.radius + circle.stroke_width;
    // An edge fades over a canvas pixel, or over the blur if that is more.
    let pixel = (scale.x * scale.y).sqrt().recip();
    let fade = (circle.blur * outer).max(pixel);
    let inside = |edge: f32, distance: f32| {
        let depth = ((edge + pixel / 2.0 - distance) / fade).clamp(0.0, 1.0);
        depth * depth * (3.0 - 2.0 * depth)
    };
    let span = |middle: f32, scale: f32, count: usize| {
        let reach = (outer + pixel) * scale;
        (middle - reach) as usize..((middle + reach).ceil() as usize).min(count)
    };
    let pixels = surface.pixels_mut();
    for y in span(center.y, scale.y, size.height) {
        for x in span(center.x, scale.x, size.width) {
            let offset = point2(x as f32 + 0.5, y as f32 + 0.5) - center;
            let distance = offset.component_div(scale).length();
            let filled = match circle.stroke_width {
                0.0 => 1.0,
                _ if circle.radius == 0.0 => 0.0,
                _ => inside(circle.radius, distance),
            };
            let fill_alpha = f32::from(fill[3]) * filled;
            let alpha = fill_alpha + f32::from(circle.stroke_color[3]) * (1.0 - filled);
            let covered = (alpha * inside(outer, distance)).round();
            if covered > 0.0 {
                let mixed = [0, 1, 2].map(|channel| {
                    let stroke = f32::from(circle.stroke_color[channel]);
                    (stroke + (f32::from(fill[channel]) - stroke) * fill_alpha / alpha).round()
                        as u8
                });
                blend_pixel(&mut pixels[y * size.width + x], mixed, covered as u32);
            }
        }
    }
}
