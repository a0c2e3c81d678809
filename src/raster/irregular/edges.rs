//! [`Edges`]: where the cells along one axis begin and end.

/// The cells may rise or fall, and there may be gaps between them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edges {
    /// The start and the end of each cell, in the direction of the axis. There is at least one.
    cells: Vec<[f64; 2]>,
}

impl Edges {
    /// Cells that meet halfway between their centres. A single cell gets the width `alone`. Returns
    /// `None` unless the centres strictly rise or fall.
    pub fn around(centres: &[f64], alone: f64) -> Option<Self> {
        let steps: Vec<_> = centres.array_windows().map(|[from, to]| to - from).collect();
        let first_step = steps.first().copied().unwrap_or(alone);
        if centres.is_empty()
            || !centres[0].is_finite()
            || !steps.iter().all(|step| step * first_step > 0.0 && step.is_finite())
        {
            return None;
        }
        let mut edges = vec![centres[0] - first_step / 2.0];
        edges.extend(centres.array_windows().map(|[from, to]| from.midpoint(*to)));
        edges.push(centres[centres.len() - 1] + steps.last().unwrap_or(&alone) / 2.0);
        Some(Self { cells: edges.array_windows().copied().collect() })
    }

    /// The same cells with the bounds that a file states, in either order. Returns `None` unless those
    /// follow one another as the cells do.
    pub fn with_bounds(&self, bounds: &[[f64; 2]]) -> Option<Self> {
        let sign = self.sign();
        let ordered = |&[one, other]: &[f64; 2]| {
            if (other - one) * sign < 0.0 { [other, one] } else { [one, other] }
        };
        let cells: Vec<_> = bounds.iter().map(ordered).collect();
        let is_wide = |[start, end]: &[f64; 2]| (end - start).is_normal();
        let follows = |[one, next]: &[[f64; 2]; 2]| {
            (next[0] - one[0]) * sign > 0.0 && (next[1] - one[1]) * sign > 0.0
        };
        let is_valid = cells.len() == self.cells.len()
            && cells.iter().all(is_wide)
            && cells.array_windows().all(follows);
        is_valid.then_some(Self { cells })
    }

    /// As latitudes: no cell passes a pole, and one that ends within half its width of a pole reaches it.
    pub fn up_to_poles(mut self) -> Self {
        let last = self.cells.len() - 1;
        for (cell, end) in [(0, 0), (last, 1)] {
            let edges = &mut self.cells[cell];
            if edges[end].abs() + (edges[1] - edges[0]).abs() / 2.0 > 90.0 {
                edges[end] = 90.0_f64.copysign(edges[end]);
            }
        }
        self
    }

    /// The first edge and the step, if no edge is further than `tolerance` steps from an even spacing.
    pub fn even(&self, tolerance: f64) -> Option<[f64; 2]> {
        let [start, end] = self.ends();
        let step = (end - start) / self.cells.len() as f64;
        self.is_near([start, step], tolerance, f64::INFINITY).then_some([start, step])
    }

    /// Whether the cells are those of an even spacing that is cut off at plus and minus `limit`.
    pub fn is_near(&self, [start, step]: [f64; 2], tolerance: f64, limit: f64) -> bool {
        let is_near = |edge: f64, index: usize| {
            let even = start + step * index as f64;
            (edge.clamp(-limit, limit) - even.clamp(-limit, limit)).abs() <= tolerance * step.abs()
        };
        self.cells
            .iter()
            .enumerate()
            .all(|(index, &[from, to])| is_near(from, index) && is_near(to, index + 1))
    }

    fn sign(&self) -> f64 {
        let [start, end] = self.ends();
        (end - start).signum()
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.cells[0][0], self.cells[self.cells.len() - 1][1]]
    }

    pub(super) fn least_width(&self) -> f64 {
        self.cells.iter().map(|[start, end]| (end - start).abs()).fold(f64::MAX, f64::min)
    }

    /// The coordinate at a fractional index, where the middle of the first cell is 0.5.
    pub(super) fn value_at(&self, index: f64) -> f64 {
        let cell = (index as usize).min(self.cells.len() - 1);
        let [start, end] = self.cells[cell];
        start + (end - start) * (index - cell as f64)
    }

    /// The fractional index of a coordinate, or `None` if no cell holds it.
    pub(super) fn index_at(&self, value: f64) -> Option<f64> {
        /// Bounds in 32 bits leave slivers between cells, which count as part of them.
        const SLACK: f64 = 1e-3;
        let sign = self.sign();
        let before = self.cells.partition_point(|[_, end]| (value - end) * sign >= 0.0);
        let cell = before.min(self.cells.len() - 1);
        let [start, end] = self.cells[cell];
        let share = (value - start) / (end - start);
        (-SLACK..=1.0 + SLACK).contains(&share).then(|| cell as f64 + share.clamp(0.0, 1.0 - 1e-9))
    }
}
