//! `Nesting` notes how a file groups the parts of a geometry, so that they are saved in the same way.

use smallvec::SmallVec;

use crate::features::{Detail, GeometryType, Step};

/// A multi-geometry of a few parts allocates nothing.
const INLINE_STEPS: usize = 8;

#[derive(Default)]
pub(super) struct Nesting {
    steps: SmallVec<[Step; INLINE_STEPS]>,
    /// Whether a line has a single vertex, and so is going to be held as a point.
    has_short_line: bool,
}

impl Nesting {
    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn push_line(&mut self, vertex_count: usize) {
        self.has_short_line |= vertex_count == 1;
        let step = if vertex_count == 0 { Step::Empty } else { Step::Part };
        self.push(step(GeometryType::LineString));
    }

    /// The steps, or none if the parts alone suggest the same geometry.
    pub fn into_details(self) -> impl Iterator<Item = Detail> {
        let steps = if self.is_implied() { SmallVec::new() } else { self.steps };
        steps.into_iter().map(Detail::Step)
    }

    fn is_implied(&self) -> bool {
        let type_of = |step: &Step| if let Step::Part(kind) = step { Some(*kind) } else { None };
        let are_parts = |steps: &[Step]| steps.iter().all(|step| type_of(step).is_some());
        match self.steps[..] {
            _ if self.has_short_line => false,
            [Step::Open(kind), ref members @ .., Step::Close] => {
                members.len() > 1
                    && are_parts(members)
                    && GeometryType::holding(members.iter().filter_map(type_of)) == kind
            }
            _ => are_parts(&self.steps),
        }
    }
}
