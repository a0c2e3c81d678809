//! The boxes of the row groups, which serve as the file's spatial index.

use crate::features::{Envelope, enclosing};
use crate::formats::gis::source::{Node, is_selective};

/// The index is tried at the centres of up to this many groups.
const TRIED_PLACES: usize = 64;

/// Where the geometries of a row group lie.
#[derive(Clone, Copy)]
pub(super) enum Whereabouts {
    Within(Envelope),
    Unknown,
    /// The group has no geometry.
    Nowhere,
}

pub(super) struct GroupIndex {
    /// The whereabouts of each group, and the number of its rows.
    pub groups: Vec<(Whereabouts, u64)>,
}

impl GroupIndex {
    /// The groups that have geometry. Returns `None` unless the box of each is known.
    fn all_nodes(&self) -> Option<Vec<Node>> {
        let mut nodes = Vec::new();
        for &(whereabouts, count) in &self.groups {
            match whereabouts {
                Whereabouts::Within(envelope) => nodes.push(Node { envelope, count }),
                Whereabouts::Unknown => return None,
                Whereabouts::Nowhere => {}
            }
        }
        Some(nodes)
    }

    pub fn extent(&self) -> Option<Envelope> {
        Some(joined(&self.all_nodes()?)?.envelope)
    }

    /// The groups whose boxes `wanted` accepts, with neighbours joined to give at most `limit` nodes.
    pub fn nodes(
        &self,
        limit: usize,
        wanted: impl Fn(Envelope) -> Option<Envelope>,
    ) -> Option<Vec<Node>> {
        let keep = |node: Node| Some(Node { envelope: wanted(node.envelope)?, ..node });
        let nodes: Vec<_> = self.all_nodes()?.into_iter().filter_map(keep).collect();
        let groups_per_node = nodes.len().div_ceil(limit.max(1)).max(1);
        Some(nodes.chunks(groups_per_node).filter_map(joined).collect())
    }

    /// Whether the boxes rule out most rows. In a file that is not sorted by place, they all overlap.
    pub fn is_selective(&self) -> bool {
        let Some(nodes) = self.all_nodes() else { return false };
        let rows_at = |tried: &Node| {
            let center = tried.envelope.center();
            let found = nodes.iter().filter(|node| node.envelope.contains_inclusive(center));
            found.map(|node| node.count).sum::<u64>()
        };
        let step = nodes.len().div_ceil(TRIED_PLACES).max(1);
        let counts = nodes.iter().step_by(step).map(rows_at).collect();
        is_selective(counts, nodes.iter().map(|node| node.count).sum())
    }
}

fn joined(nodes: &[Node]) -> Option<Node> {
    nodes.iter().copied().reduce(|all, node| Node {
        envelope: enclosing(Some(all.envelope), node.envelope),
        count: all.count + node.count,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sixteen groups of 100,000 rows, each 1 wide and `step` further east than the last.
    fn index(step: f64) -> GroupIndex {
        let group = |number| {
            let west = f64::from(number) * step;
            let envelope = Envelope::new([west, 0.0].into(), [west + 1.0, 1.0].into());
            (Whereabouts::Within(envelope), 100_000)
        };
        GroupIndex { groups: (0..16).map(group).collect() }
    }

    #[test]
    fn groups_that_overlap_or_lack_statistics_are_no_index() {
        assert!(index(0.9).is_selective());
        assert!(!index(0.01).is_selective());
        let mut incomplete = index(1.0);
        incomplete.groups[3].0 = Whereabouts::Unknown;
        assert!(!incomplete.is_selective() && incomplete.extent().is_none());
    }

    #[test]
    fn neighbours_are_joined_to_stay_within_the_limit() {
        let nodes = index(1.0).nodes(4, |envelope| (envelope.min.x >= 6.0).then_some(envelope));
        let summary = |node: &Node| (node.envelope.x_range(), node.count / 100_000);
        let summaries: Vec<_> = nodes.unwrap().iter().map(summary).collect();
        assert_eq!(summaries, [(6.0..9.0, 3), (9.0..12.0, 3), (12.0..15.0, 3), (15.0..16.0, 1)]);
    }
}
