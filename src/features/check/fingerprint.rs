//! Hashes that are equal for features with the same geometry or the same id.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use crate::coords::LatLon;
use crate::features::geometry::Geometry;

pub(super) fn hash_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// The hash is a sum over points and edges, so it does not depend on the order of the parts, nor on
/// where a ring starts or which way it runs. The direction of a line does count, because the two
/// ways along a road are different features.
pub(super) fn hash_of_parts(parts: &[Geometry]) -> u64 {
    sum(parts.iter().map(|part| match part {
        Geometry::Point(position) => hash_of(bits(position)),
        Geometry::Line(line) => {
            sum(line.array_windows().map(|[from, to]| hash_of([bits(from), bits(to)])))
        }
        Geometry::Area(rings) => sum(rings.iter().map(|ring| hash_of_ring(ring))),
        Geometry::Collection(members) => hash_of_parts(members),
    }))
}

fn hash_of_ring(ring: &[LatLon]) -> u64 {
    let corners = match ring {
        [first, .., last] if first == last => &ring[1..],
        _ => ring,
    };
    let edges = corners.iter().map(bits).zip(corners.iter().map(bits).cycle().skip(1));
    hash_of(sum(edges.map(|(from, to)| hash_of([from.min(to), from.max(to)]))))
}

/// Adding 0 turns -0 into 0.
fn bits(position: &LatLon) -> u128 {
    let [lat, lon] = [position.lat(), position.lon()].map(|degrees| (degrees + 0.0).to_bits());
    u128::from(lat) << 64 | u128::from(lon)
}

fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}
