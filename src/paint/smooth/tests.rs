//! Compares the rasteriser with exact coverage. That is found by clipping a polygon to each pixel
//! and measuring the area that is left, which shares no code with the rasteriser.

use std::f64::consts::PI;

use euclid::default::{Point2D, Vector2D};
use euclid::{point2, size2, vec2};

use super::{Point, SmoothRasteriser};

const WIDTH: usize = 32;
const HEIGHT: usize = 24;
const WHITE: [u8; 4] = [255; 4];

/// All tolerances are out of 255. The coverage of an area is exact, apart from rounding errors.
const AREA_TOLERANCE: f64 = 0.5;
/// The coverage of a line is estimated from a distance, as if a pixel had no corners. The estimate
/// is worst where a slanted edge cuts off a corner, and twice as bad where both edges of a hairline
/// do.
const LINE_TOLERANCE: f64 = 12.0;
const HAIRLINE_TOLERANCE: f64 = 23.0;
/// The estimate also ignores the curve of a round end.
const END_TOLERANCE: f64 = 23.0;
/// In tall pixels, an end is as blurred as the line's sides, whichever way it faces.
const END_TOLERANCE_IN_TALL_PIXELS: f64 = 64.0;
/// Painting rounds to halves or thirds, which adds up to a quarter or a sixth of 255.
const AREA_ROUNDING: f64 = 64.0;
const LINE_ROUNDING: f64 = 42.5;

type Polygon = Vec<Point2D<f64>>;

/// The part of a convex polygon in which `depth` is not negative.
fn clip(polygon: &Polygon, depth: impl Fn(Point2D<f64>) -> f64) -> Polygon {
    let mut clipped = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if depth(from) >= 0.0 {
            clipped.push(from);
        }
        if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
            clipped.push(from.lerp(to, depth(from) / (depth(from) - depth(to))));
        }
    }
    clipped
}

/// The area of a polygon, by the shoelace formula.
fn area(polygon: &Polygon) -> f64 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    edges.map(|(from, to)| from.to_vector().cross(to.to_vector())).sum::<f64>().abs() / 2.0
}

/// How much of each pixel a convex polygon covers, from 0 to 1, row by row.
fn exact_coverage(polygon: &Polygon) -> Vec<f64> {
    let mut coverage = Vec::new();
    for top in (0..HEIGHT).map(|y| y as f64) {
        let row = clip(&clip(polygon, |point| point.y - top), |point| top + 1.0 - point.y);
        for left in (0..WIDTH).map(|x| x as f64) {
            let pixel = clip(&clip(&row, |point| point.x - left), |point| left + 1.0 - point.x);
            coverage.push(area(&pixel));
        }
    }
    coverage
}

/// The outline of a segment with round ends, drawn with a pen that has these radii.
fn line_outline(from: Point, to: Point, radius: Vector2D<f64>) -> Polygon {
    const STEPS_PER_END: u32 = 32;
    let from = from.to_f64().to_untyped();
    let to = to.to_f64().to_untyped();
    let along = (to - from).component_div(radius);
    let direction = along.y.atan2(along.x);
    let mut outline = Vec::new();
    for (end, first_angle) in [(to, direction - PI / 2.0), (from, direction + PI / 2.0)] {
        for step in 0..=STEPS_PER_END {
            let (sin, cos) =
                (first_angle + PI * f64::from(step) / f64::from(STEPS_PER_END)).sin_cos();
            outline.push(end + radius.component_mul(vec2(cos, sin)));
        }
    }
    outline
}

/// Three points, which may lie beyond any side of the pixels.
fn random_points(random: &mut fastrand::Rng) -> [Point; 3] {
    std::array::from_fn(|_| point2(random.f32() * 60.0 - 14.0, random.f32() * 50.0 - 13.0))
}

/// The amounts that the rasteriser has collected, for each row of pixels.
fn amounts(rasteriser: &SmoothRasteriser) -> impl Iterator<Item = &[f32]> {
    rasteriser.amounts.chunks(WIDTH + 1).map(|row| &row[..WIDTH])
}

/// The alpha of each pixel, from 0 to 1.
fn alphas(pixels: &[[u8; 4]]) -> Vec<f64> {
    pixels.iter().map(|pixel| f64::from(pixel[3]) / 255.0).collect()
}

#[track_caller]
fn assert_close(actual: &[f64], exact: &[f64], tolerance: f64, shape: &str) {
    assert_eq!(actual.len(), exact.len());
    for (index, (actual, exact)) in actual.iter().zip(exact).enumerate() {
        let error = (actual - exact).abs() * 255.0;
        let pixel = (index % WIDTH, index / WIDTH);
        assert!(error <= tolerance, "{shape}: pixel {pixel:?} has {actual:.3}, not {exact:.3}");
    }
}

#[test]
fn triangles_match_their_exact_coverage() {
    let mut random = fastrand::Rng::with_seed(2);
    // One rasteriser serves all rounds, so anything that painting leaves behind shows as an error.
    let mut rasteriser = SmoothRasteriser::new(size2(WIDTH, HEIGHT));
    for _ in 0..200 {
        let corners = random_points(&mut random);
        let shape = format!("triangle {corners:?}");
        let exact = exact_coverage(&corners.map(|corner| corner.to_f64().to_untyped()).into());
        for index in 0..3 {
            rasteriser.add_edge(corners[index], corners[(index + 1) % 3]);
        }

        let mut unrounded = Vec::new();
        for row in amounts(&rasteriser) {
            let mut sum = 0.0;
            for &amount in row {
                sum += f64::from(amount);
                unrounded.push(sum.abs());
            }
        }
        assert_close(&unrounded, &exact, AREA_TOLERANCE, &shape);

        let mut pixels = [[0; 4]; WIDTH * HEIGHT];
        rasteriser.paint_areas(&mut pixels, WHITE);
        assert_close(&alphas(&pixels), &exact, AREA_TOLERANCE + AREA_ROUNDING, &shape);
    }
}

/// Checks a line through `points`. Where two segments touch a pixel, the larger coverage is
/// expected.
fn assert_line_matches(points: &[Point], radius: Vector2D<f64>, tolerance: f64) {
    let shape = format!("radius {radius:?} along {points:?}");
    let mut rasteriser = SmoothRasteriser::new(size2(WIDTH, HEIGHT));
    let mut exact = vec![0.0; WIDTH * HEIGHT];
    for &[from, to] in points.array_windows() {
        rasteriser.add_line(from, to, radius.to_f32().cast_unit());
        let of_segment = exact_coverage(&line_outline(from, to, radius));
        for (exact, of_segment) in exact.iter_mut().zip(of_segment) {
            *exact = of_segment.max(*exact);
        }
    }

    let unrounded: Vec<_> =
        amounts(&rasteriser).flatten().map(|&amount| f64::from(amount).min(1.0)).collect();
    assert_close(&unrounded, &exact, tolerance, &shape);

    let mut pixels = [[0; 4]; WIDTH * HEIGHT];
    rasteriser.paint_lines(&mut pixels, WHITE);
    assert_close(&alphas(&pixels), &exact, tolerance + LINE_ROUNDING, &shape);
    assert!(rasteriser.amounts.iter().all(|&amount| amount == 0.0), "{shape} was not cleared");
}

#[test]
fn the_sides_of_lines_match_their_exact_coverage() {
    let mut random = fastrand::Rng::with_seed(2);
    for degrees in (0..360).step_by(5) {
        // Both ends lie far outside the pixels.
        let middle: Point = point2(10.0 + random.f32() * 12.0, 8.0 + random.f32() * 8.0);
        let (sin, cos) = (degrees as f32).to_radians().sin_cos();
        let ends = [middle - vec2(cos, sin) * 40.0, middle + vec2(cos, sin) * 40.0];
        for (radius, tolerance) in
            [(0.5, HAIRLINE_TOLERANCE), (1.0, LINE_TOLERANCE), (4.0, LINE_TOLERANCE)]
        {
            assert_line_matches(&ends, Vector2D::splat(radius), tolerance);
            // The samples that glyphs are fitted to are twice as high as they are wide.
            assert_line_matches(&ends, vec2(2.0 * radius, radius), tolerance);
        }
    }
}

#[test]
fn the_ends_and_joins_of_lines_match_their_exact_coverage() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..100 {
        let points = random_points(&mut random);
        assert_line_matches(&points, vec2(1.0, 1.0), END_TOLERANCE);
        assert_line_matches(&points, vec2(2.0, 2.0), END_TOLERANCE);
        assert_line_matches(&points, vec2(2.0, 1.0), END_TOLERANCE_IN_TALL_PIXELS);
    }
}

#[test]
fn a_hairline_between_two_rows_of_tall_pixels_does_not_vanish() {
    assert_line_matches(&[point2(-5.0, 12.0), point2(40.0, 12.0)], vec2(0.5, 0.25), AREA_TOLERANCE);
}
