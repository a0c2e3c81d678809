//! `Document`: the drawing that is being worked on, with its file and its layer on the map.

use std::sync::Arc;

use super::editor::{Editor, NAME_KEY};
use super::files::{Loaded, Members, SavedFile};
use super::history::{Content, Shapes};
use super::keeping::{Order, Unsaved};
use crate::features::{Builder, Feature, FeatureSet};
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::style::StyleOption;

const UNSAVED_NAME: &str = "drawing";

pub(super) struct Document {
    pub editor: Editor,
    pub members: Members,
    pub file: Option<SavedFile>,
    /// The shapes that the file holds, or none for a new drawing. It is `None` if they are unknown.
    pub saved: Option<Shapes>,
    /// `None` until there is something to show.
    layer: Option<LayerId>,
}

impl Document {
    /// `layer` is the one that shows the drawing's file, if there is one.
    pub fn new(loaded: Loaded, layer: Option<LayerId>) -> Self {
        let Loaded { content, members, file, saved } = loaded;
        Self { editor: Editor::new(content), members, file, saved, layer }
    }

    pub fn empty() -> Self {
        Self::new(Loaded { saved: Some(Shapes::default()), ..Loaded::default() }, None)
    }

    pub fn name(&self) -> String {
        self.file.as_ref().map_or(UNSAVED_NAME.into(), SavedFile::name)
    }

    pub fn is_saved(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| self.editor.content().is_just(saved))
    }

    /// What has to happen on disk so that no work can be lost.
    pub fn order(&self) -> Order {
        if self.is_saved() {
            return Order::Forget;
        }
        Order::Keep(Unsaved {
            content: self.editor.content().clone(),
            members: self.members.clone(),
            file: self.file.as_ref().map(|file| file.spec.clone()),
        })
    }

    pub fn layer(&self) -> Option<LayerId> {
        self.layer
    }

    /// Whether the user has taken the drawing's layer off the map.
    pub fn is_removed(&self, stack: &Stack) -> bool {
        self.layer.is_some_and(|id| stack.get(id).is_none())
    }

    /// Shows the drawing as it is now, and keeps whatever style the user has given its layer.
    pub fn show(&mut self, stack: &mut Stack) {
        let content = self.editor.content().clone();
        self.show_content(&content, stack);
    }

    fn show_content(&mut self, content: &Content, stack: &mut Stack) {
        let name = self.name();
        let mut new = Layer::from_set(&name, Arc::new(set_of(content, &self.members, &name)));
        if self.is_removed(stack) {
            // A layer that has been put back has a new id.
            let is_own = |(_, layer): &(_, &Layer)| {
                layer.role == Role::Data
                    && layer.name() == new.name()
                    && layer.origin.file.is_none()
            };
            self.layer = stack.iter().find(is_own).map(|(id, _)| id);
        }
        let spec = self.file.as_ref().map(|file| file.spec.clone());
        match self.layer.and_then(|id| stack.get_mut(id)) {
            // The new content has no file to watch, so no reload can replace the user's work.
            Some(layer) => {
                new.adopt_feature_style(&layer.feature_style());
                layer.replace_content(new);
                layer.rename(&name);
                label_by_name(layer);
                layer.origin.spec = spec;
                layer.set_visible(true);
            }
            None if content.is_just(&Shapes::default()) => {}
            None => {
                new.origin.spec = spec;
                label_by_name(&mut new);
                self.layer = Some(stack.push(new));
            }
        }
    }

    /// Ends the work. What has been saved stays on the map as an ordinary layer, and the rest goes.
    pub fn close(mut self, stack: &mut Stack) {
        let Some(id) = self.layer.filter(|&id| stack.get(id).is_some()) else { return };
        let (Some(shapes), Some(file)) = (self.saved.take(), self.file.clone()) else {
            stack.remove(id);
            return;
        };
        self.show_content(&Content { shapes, unfinished: None }, stack);
        if let Some(layer) = stack.get_mut(id) {
            layer.origin.file = file.origin;
        }
    }
}

/// Without this, only points would show their names. Another field that the user has chosen stays.
fn label_by_name(layer: &mut Layer) {
    if layer.style_option(StyleOption::LabelBy).is_none_or(|field| field == NAME_KEY)
        && layer.set_style_option(StyleOption::LabelBy, Some(NAME_KEY)).is_err()
    {
        // No shape has a name yet.
        _ = layer.set_style_option(StyleOption::LabelBy, None);
    }
}

/// A set in which each feature's row number is the index of its shape.
fn set_of(content: &Content, members: &Members, name: &str) -> FeatureSet {
    let mut builder = Builder::default();
    builder.members = Some(members.clone());
    for shape in content.shapes.iter() {
        builder.add(Feature::clone(shape));
    }
    if let Some(unfinished) = &content.unfinished {
        builder.add(Feature::line(unfinished.vertices.iter().copied()));
    }
    builder.finish(name)
}
