//! Reads and mixes colours in other spaces than sRGB. The results may lie outside its gamut, and
//! are clipped only when they are drawn.

use color::{ColorSpaceTag, Srgb};
use euclid::default::Transform3D;
use maplibre_expr::Color;

/// One of the two spaces in which a colour is a lightness and two axes of hue. The `color` crate
/// has them too, but in single precision, which gives a nearly grey colour the wrong hue.
struct Space {
    /// From linear sRGB to three responses, each of which is 1 for white.
    to_responses: [[f64; 3]; 3],
    /// From a response to how it is perceived, and back.
    compress: fn(f64) -> f64,
    expand: fn(f64) -> f64,
    /// From the perceived responses to the three axes.
    to_axes: [[f64; 3]; 3],
    /// A colour with less chroma than this has no hue.
    grey_below: f64,
}

/// CIELAB, for the white of D50. Its lightness is left with an offset, which mixing does not mind.
const LAB: Space = Space {
    to_responses: [
        [0.4360747 / 0.96422, 0.3850649 / 0.96422, 0.1430804 / 0.96422],
        [0.2225045, 0.7168786, 0.0606169],
        [0.0139322 / 0.82521, 0.0971045 / 0.82521, 0.7141733 / 0.82521],
    ],
    compress: |x| if x > KNEE.powi(3) { x.cbrt() } else { x / (3.0 * KNEE * KNEE) + 4.0 / 29.0 },
    expand: |x| if x > KNEE { x.powi(3) } else { (x - 4.0 / 29.0) * 3.0 * KNEE * KNEE },
    to_axes: [[0.0, 116.0, 0.0], [500.0, -500.0, 0.0], [0.0, 200.0, -200.0]],
    grey_below: 5e-5,
};
/// Where CIELAB's curve turns from a line into a cube root.
const KNEE: f64 = 6.0 / 29.0;

/// Björn Ottosson's Oklab.
const OKLAB: Space = Space {
    to_responses: [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ],
    compress: f64::cbrt,
    expand: |x| x.powi(3),
    to_axes: [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ],
    grey_below: 4e-6,
};

impl Space {
    fn axes_of(&self, color: Color) -> [f64; 3] {
        let linear = |x: f64| {
            if x.abs() <= 0.04045 {
                x / 12.92
            } else {
                ((x.abs() + 0.055) / 1.055).powf(2.4).copysign(x)
            }
        };
        let responses =
            transformed(matrix(self.to_responses), [color.r, color.g, color.b].map(linear));
        transformed(matrix(self.to_axes), responses.map(self.compress))
    }

    fn color_at(&self, axes: [f64; 3], alpha: f64) -> Color {
        let encoded = |x: f64| {
            if x.abs() <= 0.0031308 {
                x * 12.92
            } else {
                (1.055 * x.abs().powf(1.0 / 2.4) - 0.055).copysign(x)
            }
        };
        let inverse = |rows| matrix(rows).inverse().unwrap_or_default();
        let responses = transformed(inverse(self.to_axes), axes).map(self.expand);
        let [red, green, blue] = transformed(inverse(self.to_responses), responses).map(encoded);
        Color::new(red, green, blue, alpha)
    }
}

fn matrix(rows: [[f64; 3]; 3]) -> Transform3D<f64> {
    let mut columns = Transform3D::identity().to_arrays();
    for (y, row) in rows.iter().enumerate() {
        for (x, &entry) in row.iter().enumerate() {
            columns[x][y] = entry;
        }
    }
    Transform3D::from_arrays(columns)
}

fn transformed(matrix: Transform3D<f64>, vector: [f64; 3]) -> [f64; 3] {
    matrix.transform_vector3d(vector.into()).into()
}

pub(super) fn parse(text: &str) -> Option<Color> {
    Color::parse(text).or_else(|| {
        let text = text.trim().to_lowercase();
        let color = color::parse_color(&text).ok()?;
        let spaces = [ColorSpaceTag::Oklab, ColorSpaceTag::Oklch, ColorSpaceTag::DisplayP3];
        let [red, green, blue, alpha] = color.to_alpha_color::<Srgb>().components;
        // Through its digits, an alpha of 0.3 does not become 0.30000001.
        let alpha = alpha.to_string().parse().ok()?;
        spaces.contains(&color.cs).then(|| Color::new(red.into(), green.into(), blue.into(), alpha))
    })
}

/// `space` is `lab`, `hcl`, `oklab` or `oklch`. `share` is that of `to`.
pub(super) fn mix(space: &str, from: Color, to: Color, share: f64) -> Color {
    let is_oklab = space.starts_with("ok");
    let lab = if is_oklab { &OKLAB } else { &LAB };
    let [start, end] = [from, to].map(|color| lab.axes_of(color));
    let alpha = between(from.a, to.a, share);
    // In the Oklab spaces, colours are premultiplied.
    let weighted = |start: f64, end: f64| {
        if !is_oklab {
            return between(start, end, share);
        }
        between(start * from.a, end * to.a, share) / if alpha == 0.0 { 1.0 } else { alpha }
    };
    let mut mixed = [0, 1, 2].map(|axis| weighted(start[axis], end[axis]));
    if space == "hcl" || space == "oklch" {
        let [start, end] = [start, end].map(|color| Polar::of(color, lab));
        let (chroma, hue) = match (start.hue, end.hue) {
            (Some(first), Some(last)) => {
                let turn = last - first;
                let shorter = turn - 360.0 * (turn / 360.0).round_ties_even();
                (weighted(start.chroma, end.chroma), first + shorter * share)
            }
            // In HCL, a colour keeps its chroma on the way to black.
            (Some(hue), None) if !is_oklab && is_black(to) => (start.chroma, hue),
            (None, Some(hue)) if !is_oklab && is_black(from) => (end.chroma, hue),
            (first, last) => (weighted(start.chroma, end.chroma), first.or(last).unwrap_or(0.0)),
        };
        mixed[1] = chroma * hue.to_radians().cos();
        mixed[2] = chroma * hue.to_radians().sin();
    }
    lab.color_at(mixed, alpha)
}

fn is_black(color: Color) -> bool {
    [color.r, color.g, color.b] == [0.0; 3]
}

fn between(start: f64, end: f64, share: f64) -> f64 {
    start + (end - start) * share
}

struct Polar {
    chroma: f64,
    /// In degrees. A grey has none.
    hue: Option<f64>,
}

impl Polar {
    fn of([_, a, b]: [f64; 3], space: &Space) -> Self {
        let chroma = a.hypot(b);
        let hue = (chroma >= space.grey_below).then(|| b.atan2(a).to_degrees());
        Self { chroma, hue }
    }
}
