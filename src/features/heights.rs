//! `VertexHeights`, the third coordinate of a feature's positions.

/// The height of each position of a feature, in the order of its parts, rings and vertices. The
/// heights are as the file gives them, which is nearly always in metres.
#[derive(Clone, Debug, Default)]
pub(crate) struct VertexHeights(Vec<f64>);

/// Takes one number for each position. NaN stands for a position without a height.
impl From<Vec<f64>> for VertexHeights {
    fn from(heights: Vec<f64>) -> Self {
        let has_any = heights.iter().any(|height| height.is_finite());
        Self(if has_any { heights } else { Vec::new() })
    }
}

impl VertexHeights {
    /// The height of the position with this index, if it has one.
    pub fn get(&self, vertex: usize) -> Option<f64> {
        self.0.get(vertex).copied().filter(|height| height.is_finite())
    }

    /// Empty if no position has a height.
    pub(super) fn as_slice(&self) -> &[f64] {
        &self.0
    }
}

impl PartialEq for VertexHeights {
    fn eq(&self, other: &Self) -> bool {
        (0..self.0.len().max(other.0.len())).all(|vertex| self.get(vertex) == other.get(vertex))
    }
}
