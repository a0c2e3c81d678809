//! What the screen shows of the drawing tool.

use super::action::Mode;
use super::document::Document;
use super::vertices::{paths_of, vertices_of};
use crate::app::aim::Aim;
use crate::app::shape::Edges;
use crate::coords::LatLon;
use crate::features::Geometry;
use crate::formats::write::counted;
use crate::layers::Stack;

/// What the user is in the middle of, which decides the keys that are worth naming.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// Nothing is under way, and nothing is selected.
    Idle,
    Unfinished,
    Holding,
    PointSelected,
    VertexSelected,
}

/// The drawing that the open tool works on.
#[derive(Clone, Copy)]
pub(crate) struct SketchView<'a>(pub(super) &'a Document);

impl SketchView<'_> {
    pub fn mode(self) -> Mode {
        self.0.editor.mode()
    }

    pub fn stage(self) -> Stage {
        let editor = &self.0.editor;
        match editor.selected() {
            _ if editor.is_holding() => Stage::Holding,
            _ if editor.content().unfinished.is_some() => Stage::Unfinished,
            Some((shape, vertex)) if paths_of(shape)[vertex.path].is_point() => {
                Stage::PointSelected
            }
            Some(_) => Stage::VertexSelected,
            None => Stage::Idle,
        }
    }

    pub fn name(self) -> String {
        self.0.name()
    }

    pub fn is_saved(self) -> bool {
        self.0.is_saved()
    }

    /// Names the selected vertex, as in "Pond, vertex 2 of 5", or else counts what has been drawn.
    pub fn summary(self) -> String {
        let content = self.0.editor.content();
        if let Some(unfinished) = &content.unfinished {
            return format!(
                "new {}, {}",
                self.mode().name(),
                counted(unfinished.vertices.len() as u64, "point")
            );
        }
        let Some((shape, vertex)) = self.0.editor.selected() else {
            return counted(content.shapes.len() as u64, "shape");
        };
        let name = match (shape.name(), shape.parts()) {
            ("", [Geometry::Point(_), ..]) => "a point",
            ("", [Geometry::Line(_), ..]) => "a line",
            ("", _) => "an area",
            (name, _) => name,
        };
        match paths_of(shape)[vertex.path].vertices.len() {
            1 => name.into(),
            count => format!("{name}, vertex {} of {count}", vertex.index + 1),
        }
    }

    /// The vertices of the shape that is being drawn, or else of the selected one.
    pub fn vertices(self) -> Vec<LatLon> {
        match (&self.0.editor.content().unfinished, self.0.editor.selected()) {
            (Some(unfinished), _) => unfinished.vertices.clone(),
            (None, Some((shape, _))) => vertices_of(shape).map(|(_, position)| position).collect(),
            (None, None) => Vec::new(),
        }
    }

    pub fn selected_vertex(self) -> Option<LatLon> {
        self.0.editor.selected_position()
    }

    /// The positions along each edge that follows the pointer.
    pub fn next_edges(self, aim: &Aim) -> Vec<Vec<LatLon>> {
        let Some(to) = aim.place else { return Vec::new() };
        let starts = self.0.editor.anchors().into_iter().filter(|&from| from != to);
        starts.map(|from| Edges::Straight.along(from, to)).collect()
    }

    pub fn would_finish(self, aim: &Aim) -> bool {
        self.0.editor.would_finish(aim)
    }

    pub fn is_on_selected(self, aim: &Aim) -> bool {
        self.selected_vertex().is_some_and(|vertex| aim.is_on(vertex))
    }

    /// Whether pressing the mouse's button here takes hold of a vertex, rather than of the map.
    pub fn can_grip(self, aim: &Aim, stack: &Stack) -> bool {
        let shown = self.0.layer().and_then(|id| stack.get(id)?.feature_set());
        shown.is_some_and(|shown| self.0.editor.grip_at(aim, shown).is_some())
    }

    pub fn is_dragging(self) -> bool {
        self.0.editor.is_dragging()
    }
}
