//! `Editor` applies the user's edits to the shapes of a drawing, and knows what is selected.

use std::sync::Arc;

use super::action::{Edit, Mode};
use super::finding::{self, Grip};
use super::history::{Content, History, Unfinished};
use super::vertices::{
    self, MIN_LINE_VERTICES, MIN_RING_VERTICES, VertexAt, paths_of, vertices_of,
};
use crate::app::aim::Aim;
use crate::app::shape::is_tangled;
use crate::coords::LatLon;
use crate::features::{Detail, Feature, FeatureSet, Value};

/// The attribute that holds a shape's name.
pub(super) const NAME_KEY: &str = "name";

/// Why an edit was not made, or what is doubtful about it.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum Objection {
    #[error("The pointer is outside the map.")]
    OffTheMap,
    #[error("A line needs two points.\nEnter or a click adds one, and Esc drops the line.")]
    ShortLine,
    #[error("An area needs three points.\nEnter or a click adds one, and Esc drops the area.")]
    ShortArea,
    #[error("The outline crosses itself or encloses nothing.\nu undoes the last step.")]
    Tangled,
    #[error("Nothing is selected.\nPress 4 and click a shape, or press . for the next.")]
    NothingSelected,
    #[error("Nothing has been drawn yet.")]
    NothingDrawn,
    #[error("No line or area is being drawn.")]
    NothingToFinish,
    #[error("The shape needs this vertex.\nX deletes the whole shape.")]
    NeededVertex,
    #[error("A point has only one vertex. Press 1 to draw another.")]
    OnlyOneVertex,
    #[error("There is nothing to undo.")]
    NothingToUndo,
    #[error("There is nothing to redo.")]
    NothingToRedo,
}

type Outcome = Result<(), Objection>;

/// A vertex that follows the pointer until it is put down.
#[derive(Clone, Copy, PartialEq)]
struct Held {
    grip: Grip,
    /// Where the mouse's button went down, if it is still down.
    pressed_at: Option<LatLon>,
    /// Whether the vertex is still held after a click that does not move it.
    stays_after_click: bool,
}

#[derive(Default)]
pub(super) struct Editor {
    pub history: History,
    mode: Mode,
    /// The index of a shape, and one of its vertices.
    selected: Option<(usize, VertexAt)>,
    held: Option<Held>,
}

impl Editor {
    pub fn new(content: Content) -> Self {
        let mode = if content.shapes.is_empty() { Mode::Point } else { Mode::Edit };
        let mut editor = Self { history: History::new(content), mode, ..Self::default() };
        editor.follow_history();
        editor
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn content(&self) -> &Content {
        self.history.content()
    }

    pub fn selected(&self) -> Option<(&Feature, VertexAt)> {
        self.selected.map(|(shape, vertex)| (&*self.content().shapes[shape], vertex))
    }

    pub fn selected_position(&self) -> Option<LatLon> {
        let (shape, vertex) = self.selected()?;
        Some(paths_of(shape)[vertex.path].vertices[vertex.index])
    }

    pub fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    pub fn is_dragging(&self) -> bool {
        self.held.is_some_and(|held| held.pressed_at.is_some())
    }

    /// The vertex that the pointer would take hold of. `shown` holds the shapes as they are on the map.
    pub fn grip_at(&self, aim: &Aim, shown: &FeatureSet) -> Option<Grip> {
        if self.mode != Mode::Edit || self.held.is_some() {
            return None;
        }
        finding::grip_at(aim, &self.content().shapes, shown, self.selected.map(|(shape, _)| shape))
    }

    /// The vertices that the next one would be joined to.
    pub fn anchors(&self) -> Vec<LatLon> {
        if let Some(Held { grip: Grip { shape, vertex, is_new }, .. }) = self.held {
            let path = paths_of(&self.content().shapes[shape])[vertex.path];
            return if is_new {
                path.around_gap(vertex.index)
            } else {
                path.neighbours_of(vertex.index)
            };
        }
        let Some(Unfinished { is_area, vertices }) = &self.content().unfinished else {
            return Vec::new();
        };
        match vertices[..] {
            [first, .., last] if *is_area => vec![first, last],
            _ => vertices.last().copied().into_iter().collect(),
        }
    }

    /// Whether a click here would finish the line or the area that is being drawn.
    pub fn would_finish(&self, aim: &Aim) -> bool {
        self.content().unfinished.as_ref().is_some_and(|Unfinished { is_area, vertices }| {
            let is_on = |vertex: Option<&LatLon>| vertex.is_some_and(|&vertex| aim.is_on(vertex));
            is_on(vertices.last())
                || *is_area && vertices.len() >= MIN_RING_VERTICES && is_on(vertices.first())
        })
    }

    pub fn apply(&mut self, edit: Edit, aim: &Aim, shown: &FeatureSet) -> Outcome {
        match edit {
            Edit::SetMode(mode) => self.set_mode(mode),
            Edit::Choose => self.choose(aim, shown),
            Edit::Press => {
                if let Some(grip) = self.grip_at(aim, shown) {
                    self.take_hold(grip, aim.place);
                }
                Ok(())
            }
            Edit::Release => self.release(aim),
            Edit::PlaceAt(position) => self.place_at(position),
            Edit::Finish if self.content().unfinished.is_none() => Err(Objection::NothingToFinish),
            Edit::Finish => self.finish(),
            Edit::Step(step) => self.step(step),
            Edit::PickUp => self.pick_up(None),
            Edit::AddBefore => self.pick_up(Some(0)),
            Edit::AddAfter => self.pick_up(Some(1)),
            Edit::DeleteVertex => self.delete_vertex(),
            Edit::DeleteShape if self.content().unfinished.is_some() => {
                self.cancel();
                Ok(())
            }
            Edit::DeleteShape => self.delete_shape(),
            Edit::Name(name) => self.name(&name),
            Edit::Undo => self.travel(History::undo, Objection::NothingToUndo),
            Edit::Redo => self.travel(History::redo, Objection::NothingToRedo),
        }
    }

    /// Puts a held vertex back, or drops the unfinished shape. Returns whether there was either.
    pub fn cancel(&mut self) -> bool {
        if self.held.take().is_some() {
            return true;
        }
        self.content().unfinished.is_some() && self.history.change().unfinished.take().is_some()
    }

    /// Ends whatever is under way: a held vertex goes back, and a line or an area becomes a shape.
    pub fn finish(&mut self) -> Outcome {
        self.held = None;
        let Some(Unfinished { is_area, vertices }) = self.content().unfinished.clone() else {
            return Ok(());
        };
        match (is_area, vertices.len()) {
            (false, ..MIN_LINE_VERTICES) => return Err(Objection::ShortLine),
            (true, ..MIN_RING_VERTICES) => return Err(Objection::ShortArea),
            (true, _) if is_tangled(&vertices) => return Err(Objection::Tangled),
            _ => {}
        }
        let last = VertexAt { path: 0, index: vertices.len() - 1 };
        self.add_shape(
            if is_area { Feature::area(vertices) } else { Feature::line(vertices) },
            last,
        );
        Ok(())
    }

    fn add_shape(&mut self, shape: Feature, selected: VertexAt) {
        let mut shape = shape.with(NAME_KEY, Value::Null);
        shape.as_written.push(Detail::ShortEdges);
        let content = self.history.change();
        content.unfinished = None;
        Arc::make_mut(&mut content.shapes).push(Arc::new(shape));
        self.selected = Some((content.shapes.len() - 1, selected));
    }

    fn set_mode(&mut self, mode: Mode) -> Outcome {
        if mode != self.mode {
            self.finish()?;
            self.mode = mode;
        }
        Ok(())
    }

    fn choose(&mut self, aim: &Aim, shown: &FeatureSet) -> Outcome {
        if self.would_finish(aim) {
            return self.finish();
        }
        if self.held.is_some() {
            return self.put_down(aim);
        }
        if self.mode != Mode::Edit {
            // A double click draws one point, and not two.
            let is_lone =
                |(shape, _): (&Feature, _)| shape.position().is_some_and(|at| aim.is_on(at));
            if self.mode == Mode::Point && self.selected().is_some_and(is_lone) {
                return Ok(());
            }
            return self.place_at(aim.rounded_place().ok_or(Objection::OffTheMap)?);
        }
        match self.grip_at(aim, shown) {
            Some(grip) => {
                self.take_hold(grip, None);
                self.held.take_if(|held| !held.stays_after_click);
            }
            None => self.selected = finding::shape_at(aim, &self.content().shapes, shown),
        }
        Ok(())
    }

    /// The first click on a vertex only selects it, and the second picks it up.
    fn take_hold(&mut self, grip: Grip, pressed_at: Option<LatLon>) {
        let stays_after_click = grip.is_new || self.selected == Some((grip.shape, grip.vertex));
        if !grip.is_new {
            self.selected = Some((grip.shape, grip.vertex));
        }
        self.held = Some(Held { grip, pressed_at, stays_after_click });
    }

    fn release(&mut self, aim: &Aim) -> Outcome {
        let Some(held) = &mut self.held else { return Ok(()) };
        if held.pressed_at.take().is_some_and(|start| !aim.is_on(start)) {
            return self.put_down(aim);
        }
        self.held.take_if(|held| !held.stays_after_click);
        Ok(())
    }

    /// A vertex that has not left its cell keeps its exact position.
    fn put_down(&mut self, aim: &Aim) -> Outcome {
        let is_old = self.held.is_some_and(|held| !held.grip.is_new);
        if is_old && self.selected_position().is_some_and(|at| aim.is_on(at)) {
            self.held = None;
            return Ok(());
        }
        self.place_at(aim.rounded_place().ok_or(Objection::OffTheMap)?)
    }

    fn place_at(&mut self, position: LatLon) -> Outcome {
        match self.mode {
            Mode::Point => self.add_shape(Feature::point(position), VertexAt::default()),
            Mode::Line | Mode::Area => {
                let begun = Unfinished { is_area: self.mode == Mode::Area, vertices: Vec::new() };
                let unfinished = self.content().unfinished.as_ref().unwrap_or(&begun);
                let closes_ring =
                    unfinished.is_area && unfinished.vertices.first() == Some(&position);
                if closes_ring || unfinished.vertices.last() == Some(&position) {
                    return self.finish();
                }
                self.history.change().unfinished.get_or_insert(begun).vertices.push(position);
                self.selected = None;
            }
            Mode::Edit => {
                let selected =
                    self.selected.map(|(shape, vertex)| Grip { shape, vertex, is_new: false });
                let grip = self.held.take().map(|held| held.grip).or(selected);
                let Grip { shape, vertex, is_new } = grip.ok_or(Objection::NothingSelected)?;
                let change = if is_new { vertices::insert } else { vertices::move_to };
                change(self.history.change_shape(shape), vertex, position);
                self.selected = Some((shape, vertex));
                return self.check_outline();
            }
        }
        Ok(())
    }

    /// An outline may have to cross itself between two edits, so the edit stands all the same.
    fn check_outline(&self) -> Outcome {
        let path = self.selected().map(|(shape, vertex)| paths_of(shape)[vertex.path]);
        if path.is_some_and(|path| path.is_ring && is_tangled(path.vertices)) {
            return Err(Objection::Tangled);
        }
        Ok(())
    }

    fn step(&mut self, step: isize) -> Outcome {
        self.set_mode(Mode::Edit)?;
        self.held = None;
        let shapes = self.content().shapes.iter().enumerate();
        let all: Vec<_> = shapes
            .flat_map(|(index, shape)| vertices_of(shape).map(move |(vertex, _)| (index, vertex)))
            .collect();
        if all.is_empty() {
            return Err(Objection::NothingDrawn);
        }
        let next = match all.iter().position(|&vertex| Some(vertex) == self.selected) {
            Some(current) => current as isize + step,
            None => step.min(0),
        };
        self.selected = Some(all[next.rem_euclid(all.len() as isize) as usize]);
        Ok(())
    }

    /// Holds the selected vertex, or else a new one whose index is greater by `offset`.
    fn pick_up(&mut self, offset: Option<usize>) -> Outcome {
        self.finish()?;
        let (shape, mut vertex) = self.selected.ok_or(Objection::NothingSelected)?;
        if offset.is_some() && paths_of(&self.content().shapes[shape])[vertex.path].is_point() {
            return Err(Objection::OnlyOneVertex);
        }
        vertex.index += offset.unwrap_or(0);
        self.mode = Mode::Edit;
        self.take_hold(Grip { shape, vertex, is_new: offset.is_some() }, None);
        Ok(())
    }

    fn delete_vertex(&mut self) -> Outcome {
        self.held = None;
        if self.content().unfinished.is_some() {
            self.history.change().unfinished.take_if(|unfinished| {
                unfinished.vertices.pop();
                unfinished.vertices.is_empty()
            });
            return Ok(());
        }
        let (index, vertex) = self.selected.ok_or(Objection::NothingSelected)?;
        let shape = &self.content().shapes[index];
        if shape.position().is_some() {
            return self.delete_shape();
        }
        if vertices::is_needed(shape, vertex) {
            return Err(Objection::NeededVertex);
        }
        vertices::remove(self.history.change_shape(index), vertex);
        self.selected = Some((index, VertexAt { index: vertex.index.saturating_sub(1), ..vertex }));
        self.drop_stale_selection();
        self.check_outline()
    }

    fn delete_shape(&mut self) -> Outcome {
        self.held = None;
        let (index, _) = self.selected.take().ok_or(Objection::NothingSelected)?;
        Arc::make_mut(&mut self.history.change().shapes).remove(index);
        Ok(())
    }

    fn name(&mut self, name: &str) -> Outcome {
        let (index, _) = self.selected.ok_or(Objection::NothingSelected)?;
        if self.content().shapes[index].name() == name {
            return Ok(());
        }
        let shape = self.history.change_shape(index);
        // A file may spell the attribute with capitals.
        let known = shape.attributes().position(|(key, _)| key.eq_ignore_ascii_case(NAME_KEY));
        let key = known.map_or(NAME_KEY.into(), |known| shape.attributes[known].0.clone());
        *shape = std::mem::take(shape).with(key, (!name.is_empty()).then_some(name));
        shape.name_after(known.unwrap_or(shape.attributes.len() - 1));
        Ok(())
    }

    fn travel(&mut self, go: fn(&mut History) -> bool, at_end: Objection) -> Outcome {
        self.held = None;
        let count_before = self.content().shapes.len();
        if !go(&mut self.history) {
            return Err(at_end);
        }
        if self.content().shapes.len() != count_before {
            self.selected = None;
        }
        self.follow_history();
        Ok(())
    }

    /// Fits the mode and the selection to a content that was not reached by an edit.
    fn follow_history(&mut self) {
        if let Some(unfinished) = &self.content().unfinished {
            self.mode = if unfinished.is_area { Mode::Area } else { Mode::Line };
        }
        self.drop_stale_selection();
    }

    fn drop_stale_selection(&mut self) {
        let shapes = &self.history.content().shapes;
        self.selected.take_if(|(shape, selected)| {
            shapes
                .get(*shape)
                .is_none_or(|shape| vertices_of(shape).all(|(vertex, _)| vertex != *selected))
        });
    }
}
