
use euclid::{point2, size2, vec2};
use tiny_skia::{FillRule, LineCap, LineJoin, Mask, PathBuilder, Stroke, Transform};

use super::*;

/// Triangles and lines that reach past every side, against tiny-skia's own smoothing.
#[test]
fn every_pixel_is_within_a_shade_of_a_general_rasteriser() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut smooth = SmoothRasteriser::new(size2(32, 24));
    for round in 0..200 {
        let [a, b, c]: [Point; 3] =
            [(); 3].map(|()| point2(random.f32() * 60.0 - 14.0, random.f32() * 50.0 - 13.0));
        let mut path = PathBuilder::new();
        let mut pixels = [[0; 4]; 32 * 24];
        path.move_to(a.x, a.y);
        [b, c].iter().for_each(|point| path.line_to(point.x, point.y));
        let mut path = path.finish().unwrap();
        if round % 2 == 0 {
            [(a, b), (b, c), (c, a)].into_iter().for_each(|(from, to)| smooth.add_edge(from, to));
            smooth.paint_areas(&mut pixels, [255; 4]);
        } else {
            [(a, b), (b, c)]
                .into_iter()
                .for_each(|(from, to)| smooth.add_line(from, to, vec2(2.0, 2.0)));
            smooth.paint_lines(&mut pixels, [255; 4]);
            let line_cap = LineCap::Round;
            let line_join = LineJoin::Round;
            let stroke = Stroke { width: 4.0, line_cap, line_join, ..Stroke::default() };
            path = path.stroke(&stroke, 4.0).unwrap();
        }
        let mut mask = Mask::new(32, 24).unwrap();
        mask.fill_path(&path, FillRule::Winding, true, Transform::identity());
        for (ours, &theirs) in pixels.iter().zip(mask.data()) {
            assert!(ours[3].abs_diff(theirs) < 128, "round {round}: {ours:?} and {theirs}");
        }
    }
}
