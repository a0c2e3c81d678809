//! A packed R-tree, which is built once and never changes.
//!
//! The items are sorted along a space-filling curve. Each run of them is a leaf, and each run of
//! nodes has one parent, so the tree stores no pointers.

use crate::coords::{MercatorBox, MercatorPoint, touches};

/// A node has 2 to this power children.
const NODE_BITS: usize = 4;
const NODE_SIZE: usize = 1 << NODE_BITS;
/// The curve covers this far from the origin of the plane on each axis, which includes the poles.
const CURVE_RADIUS: f64 = 4.0;

pub(super) trait Bounded {
    fn extent(&self) -> MercatorBox;
}

pub(super) struct Tree<T> {
    items: Vec<T>,
    /// The extents of the nodes, from the leaves up. The last level holds only the root.
    levels: Vec<Vec<MercatorBox>>,
}

impl<T: Bounded> Tree<T> {
    /// The memory that an item takes, with its share of the nodes.
    pub const BYTES_PER_ITEM: usize =
        size_of::<T>() + size_of::<MercatorBox>().div_ceil(NODE_SIZE - 1);

    pub fn new(mut items: Vec<T>) -> Self {
        items.shrink_to_fit();
        items.sort_by_cached_key(|item| place_on_curve(item.extent().center()));
        let leaves = items.chunks(NODE_SIZE).filter_map(|leaf| union(leaf.iter().map(T::extent)));
        let mut levels = vec![leaves.collect::<Vec<_>>()];
        while let Some(nodes) = levels.last().filter(|nodes| nodes.len() > 1) {
            let parents = nodes.chunks(NODE_SIZE).filter_map(|run| union(run.iter().copied()));
            levels.push(parents.collect());
        }
        Self { items, levels }
    }

    /// The items whose extents touch `extent`.
    pub fn search(&self, extent: MercatorBox) -> impl Iterator<Item = &T> {
        let mut next_leaf = 0;
        let leaves = std::iter::from_fn(move || {
            let leaf = self.first_leaf_touching(extent, next_leaf)?;
            next_leaf = leaf + 1;
            Some(&self.items[leaf * NODE_SIZE..self.items.len().min(next_leaf * NODE_SIZE)])
        });
        leaves.flatten().filter(move |item| touches(&item.extent(), &extent))
    }

    /// The first leaf from `leaf` on that touches `extent`.
    fn first_leaf_touching(&self, extent: MercatorBox, mut leaf: usize) -> Option<usize> {
        while leaf < self.levels[0].len() {
            // The nodes that start before this leaf have been tested already.
            let top = (leaf.trailing_zeros() as usize / NODE_BITS).min(self.levels.len() - 1);
            let is_missed = |&level: &usize| {
                !touches(&self.levels[level][leaf >> (level * NODE_BITS)], &extent)
            };
            match (0..=top).rev().find(is_missed) {
                Some(level) => leaf += 1 << (level * NODE_BITS),
                None => return Some(leaf),
            }
        }
        None
    }
}

/// `Box2D::union` will not do, because it ignores a box without an area.
fn union(extents: impl Iterator<Item = MercatorBox>) -> Option<MercatorBox> {
    extents.reduce(|a, b| MercatorBox::new(a.min.min(b.min), a.max.max(b.max)))
}

/// The position along the Z-order curve, which interleaves the bits of the two coordinates.
fn place_on_curve(point: MercatorPoint) -> u64 {
    let spread = |coordinate: f64| {
        let fraction = (coordinate + CURVE_RADIUS) / (2.0 * CURVE_RADIUS);
        let mut bits = u64::from((fraction * f64::from(u32::MAX)) as u32);
        bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
        bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
        bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
        bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
        (bits | bits << 1) & 0x5555_5555_5555_5555
    };
    spread(point.x) | spread(point.y) << 1
}

#[cfg(test)]
mod tests {
    use euclid::{point2, vec2};

    use super::*;

    impl Bounded for (usize, MercatorBox) {
        fn extent(&self) -> MercatorBox {
            self.1
        }
    }

    #[test]
    fn a_search_finds_what_a_test_of_every_item_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut random_box = |size: f64| {
            let corner = point2(random.f64(), random.f64());
            MercatorBox::new(corner, corner + vec2(random.f64(), random.f64()) * size)
        };
        for count in [0, 1, 16, 17, 256, 257, 5000] {
            let items: Vec<_> = (0..count).map(|index| (index, random_box(0.02))).collect();
            let tree = Tree::new(items.clone());
            for size in [0.0, 0.01, 0.1, 0.1, 0.5, 2.0] {
                let extent = random_box(size);
                let mut found: Vec<_> = tree.search(extent).copied().collect();
                found.sort_by_key(|(index, _)| *index);
                let mut expected = items.clone();
                expected.retain(|(_, own)| touches(own, &extent));
                assert_eq!(found, expected);
            }
        }
    }
}
