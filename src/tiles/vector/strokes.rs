//! Which minor streets matter. Tiles do not say, but a street that runs straight on for long
//! is a way through its quarter, and a short one is an alley.

use euclid::Vector2D;

use super::geometry::InTile;
use super::{Part, TilePoint};

/// The cosine of the sharpest bend that still counts as straight on.
const STRAIGHT_ON: f32 = 0.87;
/// More ends than this on one point are no junction.
const MOST_ARMS: usize = 8;

struct End {
    at: TilePoint,
    /// Into its street, of length 1.
    inward: Vector2D<f32, InTile>,
    street: usize,
}

/// Joins the streets that continue each other, and gives each the length of its whole stroke.
pub(super) fn measure(streets: &mut [Part], points: &[TilePoint]) {
    let mut ends = Vec::new();
    let mut lengths = Vec::new();
    for (street, part) in streets.iter().enumerate() {
        let line = &points[part.points.start as usize..part.points.end as usize];
        let length: f32 = line.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
        // One that leaves the tile goes on in the next, perhaps as far again.
        let leaves = part.extent.min.x.min(part.extent.min.y) <= 0.0
            || part.extent.max.x.max(part.extent.max.y) >= 1.0;
        lengths.push(if leaves { 2.0 * length } else { length });
        if let ([first, second, ..], [.., before_last, last]) = (line, line) {
            for (&at, &next) in [(first, second), (last, before_last)] {
                ends.extend((next - at).try_normalize().map(|inward| End { at, inward, street }));
            }
        }
    }
    ends.sort_unstable_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));

    let mut leaders: Vec<usize> = (0..streets.len()).collect();
    for junction in ends.chunk_by(|a, b| a.at == b.at).filter(|arms| arms.len() <= MOST_ARMS) {
        for (index, one) in junction.iter().enumerate() {
            let continues = |other: &&End| -one.inward.dot(other.inward) > STRAIGHT_ON;
            let Some(other) = junction[index + 1..].iter().find(continues) else { continue };
            let [kept, joined] = [one, other].map(|end| leader_of(end.street, &mut leaders));
            if kept != joined {
                leaders[joined] = kept;
                lengths[kept] += lengths[joined];
            }
        }
    }
    for (street, part) in streets.iter_mut().enumerate() {
        part.stroke = lengths[leader_of(street, &mut leaders)];
    }
}

fn leader_of(mut street: usize, leaders: &mut [usize]) -> usize {
    while leaders[street] != street {
        leaders[street] = leaders[leaders[street]];
        street = leaders[street];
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
