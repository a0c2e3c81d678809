//! Estimates which minor streets matter, so that the others can be hidden when zoomed out.
//!
//! Tiles do not rank minor streets. But a street that runs straight on for a long way leads through
//! its neighbourhood, while a short one is an alley. So streets that continue each other are joined
//! into "strokes", as cartographers call them, and ranked by the stroke's length.

use euclid::Vector2D;

use super::geometry::InTile;
use super::{Part, TilePoint};

/// The cosine of the sharpest bend that still counts as straight on, about 30°.
const MIN_STRAIGHT_COSINE: f32 = 0.87;
/// No streets are joined at a point where more than this many end. This bounds the cost of pairing.
const MAX_JUNCTION_ARMS: usize = 8;

/// One end of a street.
struct End {
    position: TilePoint,
    /// The unit vector from this end into the street.
    inward: Vector2D<f32, InTile>,
    /// The index of the street.
    street: usize,
}

/// Joins the streets that continue each other, and sets each street's `stroke` to the length of the
/// whole stroke that it belongs to.
pub(super) fn measure(streets: &mut [Part], points: &[TilePoint]) {
    let mut lengths: Vec<_> = streets.iter().map(|street| assumed_length(street, points)).collect();
    let ends = sorted_ends(streets, points);
    // A union-find structure: each stroke is a set of streets, and its length is kept at its root.
    let mut parents: Vec<usize> = (0..streets.len()).collect();
    for junction in ends
        .chunk_by(|a, b| a.position == b.position)
        .filter(|arms| arms.len() <= MAX_JUNCTION_ARMS)
    {
        for (index, end) in junction.iter().enumerate() {
            let continues = |other: &&End| -end.inward.dot(other.inward) > MIN_STRAIGHT_COSINE;
            let Some(other) = junction[index + 1..].iter().find(continues) else { continue };
            let kept = find_root(end.street, &mut parents);
            let joined = find_root(other.street, &mut parents);
            if kept != joined {
                parents[joined] = kept;
                lengths[kept] += lengths[joined];
            }
        }
    }
    for (street, part) in streets.iter_mut().enumerate() {
        part.stroke = lengths[find_root(street, &mut parents)];
    }
}

/// A street's length in tile widths. A street that leaves the tile continues in the next, so it is
/// assumed to be twice as long.
fn assumed_length(street: &Part, points: &[TilePoint]) -> f32 {
    let line = street.slice_of(points);
    let length: f32 = line.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
    let leaves_tile = street.extent.min.x.min(street.extent.min.y) <= 0.0
        || street.extent.max.x.max(street.extent.max.y) >= 1.0;
    if leaves_tile { 2.0 * length } else { length }
}

/// The ends of all streets, sorted by position so that those that meet at a junction are adjacent.
fn sorted_ends(streets: &[Part], points: &[TilePoint]) -> Vec<End> {
    let mut ends = Vec::new();
    for (street, part) in streets.iter().enumerate() {
        let line = part.slice_of(points);
        if let ([first, second, ..], [.., before_last, last]) = (line, line) {
            for (&position, &next) in [(first, second), (last, before_last)] {
                if let Some(inward) = (next - position).try_normalize() {
                    ends.push(End { position, inward, street });
                }
            }
        }
    }
    ends.sort_unstable_by(|a, b| {
        a.position.x.total_cmp(&b.position.x).then(a.position.y.total_cmp(&b.position.y))
    });
    ends
}

/// Finds the root of a street's set, and shortens the path to it on the way.
fn find_root(mut street: usize, parents: &mut [usize]) -> usize {
    while parents[street] != street {
        parents[street] = parents[parents[street]];
        street = parents[street];
    }
    street
}

#[cfg(test)]
mod tests {
    use euclid::Box2D;

    use super::*;

    #[test]
    fn a_street_runs_on_through_a_junction_but_not_around_a_corner() {
        let lines = [[(1, 4), (3, 4)], [(6, 4), (3, 4)], [(3, 4), (3, 5)], [(6, 4), (6, 6)]];
        let point = |&(x, y): &(u8, u8)| TilePoint::new(x.into(), y.into()) / 8.0;
        let points: Vec<_> = lines.as_flattened().iter().map(point).collect();
        let part = |start: u32| Part {
            extent: Box2D::from_points(&points[start as usize..][..2]),
            points: start..start + 2,
            stroke: 0.0,
        };
        let mut streets = [0, 2, 4, 6].map(part);
        measure(&mut streets, &points);
        assert_eq!(streets.map(|street| street.stroke * 8.0), [5.0, 5.0, 1.0, 2.0]);
    }
}
