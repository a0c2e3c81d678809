//! The content of a drawing, and its earlier states for undoing.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::coords::LatLon;
use crate::features::Feature;

/// Each state holds a pointer to each shape, so this bounds their memory.
const MAX_UNDO_STEPS: usize = 1000;

/// States share the shapes that they have in common.
pub(crate) type Shapes = Arc<Vec<Arc<Feature>>>;

/// A line or an area to which vertices are still being added.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Unfinished {
    pub is_area: bool,
    pub vertices: Vec<LatLon>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Content {
    pub shapes: Shapes,
    pub unfinished: Option<Unfinished>,
}

impl Content {
    /// Whether there is nothing but exactly these shapes.
    pub fn is_just(&self, shapes: &Shapes) -> bool {
        let are_same = |(one, other)| Arc::ptr_eq(one, other);
        self.unfinished.is_none()
            && self.shapes.len() == shapes.len()
            && self.shapes.iter().zip(shapes.iter()).all(are_same)
    }
}

#[derive(Default)]
pub(super) struct History {
    content: Content,
    earlier: VecDeque<Content>,
    undone: Vec<Content>,
    /// Increases whenever the content changes.
    revision: u64,
}

impl History {
    pub fn new(content: Content) -> Self {
        Self { content, ..Self::default() }
    }

    pub fn content(&self) -> &Content {
        &self.content
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Starts a step that can be undone, and returns the content for the caller to change.
    pub fn change(&mut self) -> &mut Content {
        if self.earlier.len() == MAX_UNDO_STEPS {
            self.earlier.pop_front();
        }
        self.earlier.push_back(self.content.clone());
        self.undone.clear();
        self.revision += 1;
        &mut self.content
    }

    /// Like `change`, for a change to one shape.
    pub fn change_shape(&mut self, index: usize) -> &mut Feature {
        Arc::make_mut(&mut Arc::make_mut(&mut self.change().shapes)[index])
    }

    /// Returns whether there was a step to undo.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.earlier.pop_back() else { return false };
        self.undone.push(std::mem::replace(&mut self.content, earlier));
        self.revision += 1;
        true
    }

    pub fn redo(&mut self) -> bool {
        let Some(later) = self.undone.pop() else { return false };
        self.earlier.push_back(std::mem::replace(&mut self.content, later));
        self.revision += 1;
        true
    }
}
