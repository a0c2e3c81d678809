//! The drawing tool, with which the user draws points, lines and areas, and saves them as GeoJSON.
//!
//! An `Editor` changes the shapes, a `Document` ties them to a file and to a layer of the map, and
//! the `Keeper` has every unsaved change on disk a moment after it is made.

mod action;
mod document;
mod editor;
mod files;
mod finding;
mod history;
mod keeping;
mod menus;
mod vertices;
mod view;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::action::{Edit, Mode, SketchAction};
use self::document::Document;
use self::editor::{Editor, Objection};
use self::files::{Loaded, NotEditable, SavedFile};
use self::keeping::{Keeper, Kept, Order, Status};
pub(crate) use self::view::{SketchView, Stage};
use super::aim::Aim;
use super::prompt::{Choices, Prompt, SketchPrompt};
use super::request::{Destination, PointerReset, Request, Requests, notify, report};
use super::tasks::NotSaved;
use crate::coords::LatLon;
use crate::features::FeatureSet;
use crate::folders::{Draft, expand_home};
use crate::formats::write::{Report, counted};
use crate::layers::{LayerId, Stack};
use crate::notation;
use crate::text::{clean, os_error};
use crate::tiles::Waker;
use crate::widget::MapState;

#[derive(Debug, thiserror::Error)]
#[error("Cannot edit {name}: {cause}.")]
struct NotEdited {
    name: String,
    #[source]
    cause: NotEditable,
}

pub(crate) struct Sketch {
    /// It stays when the tool is closed, so that opening the tool goes on with it.
    document: Option<Document>,
    is_open: bool,
    keeper: Keeper,
    /// The unsaved drawings that earlier explorers have left behind. It is `None` until they are known.
    kept: Option<Vec<Kept>>,
    /// The existing file that the last attempt to save would have replaced.
    taken_name: Option<String>,
    /// The vertex on which the tool has put the mark, so that the pointer is exactly there.
    marked: Option<LatLon>,
    /// Whether the user has been told that the drawing cannot be kept, and then been asked before quitting.
    has_warned: bool,
    has_refused_to_quit: bool,
}

impl Sketch {
    /// `folder` keeps unsaved drawings.
    pub(super) fn new(folder: Option<PathBuf>, waker: Waker) -> Self {
        Self {
            document: None,
            is_open: false,
            keeper: Keeper::new(folder, waker),
            kept: None,
            taken_name: None,
            marked: None,
            has_warned: false,
            has_refused_to_quit: false,
        }
    }

    /// Returns `None` while the tool is closed.
    pub fn view(&self) -> Option<SketchView<'_>> {
        if self.is_open { self.document.as_ref().map(SketchView) } else { None }
    }

    pub(super) fn choices(
        &self,
        prompt: SketchPrompt,
        typed: &str,
        stack: &Stack,
    ) -> Choices<SketchAction> {
        let document = self.document.as_ref();
        match prompt {
            SketchPrompt::Drawings => {
                menus::drawings(document, self.kept.as_deref().unwrap_or_default(), stack)
            }
            SketchPrompt::Name => menus::name(typed),
            SketchPrompt::Position => menus::position(typed),
            SketchPrompt::Save => {
                let choices =
                    |document| menus::file_name(typed, document, self.taken_name.as_deref());
                document.map(choices).unwrap_or_default()
            }
        }
    }

    pub(super) fn update(
        &mut self,
        action: SketchAction,
        aim: &Aim,
        map: &mut MapState,
    ) -> Requests<SketchAction> {
        match action {
            SketchAction::Toggle if self.is_open => self.close(map),
            SketchAction::Toggle | SketchAction::Open => self.open(map),
            SketchAction::Cancel => {
                if self.with_editor(map, Editor::cancel) == Some(true) {
                    Vec::new()
                } else {
                    self.close(map)
                }
            }
            SketchAction::Edit(edit) => self.edit(edit, aim, map),
            SketchAction::OpenPrompt(prompt) => self.open_prompt(prompt, map),
            SketchAction::Paste(text) => match notation::read(&text) {
                Ok(readings) if readings.doubt.is_none() => {
                    self.edit(Edit::PlaceAt(readings.best.position), aim, map)
                }
                _ => {
                    vec![Request::OpenPrompt(Prompt::Sketch(SketchPrompt::Position), clean(&text))]
                }
            },
            SketchAction::StartNew => self.switch_to(Document::empty(), map),
            SketchAction::EditLayer(id) => read_layer(id, map.layers()),
            SketchAction::Loaded(id, loaded) => {
                self.switch_to(Document::new(Loaded::clone(&loaded), Some(id)), map)
            }
            SketchAction::Recover(path) => vec![Request::run(move || {
                let (loaded, slot) = keeping::recover(path)?;
                Ok(SketchAction::Recovered(loaded.into(), slot.into()))
            })],
            SketchAction::Recovered(..) if self.has_unsaved_work() => {
                self.open_prompt(SketchPrompt::Drawings, map)
            }
            SketchAction::Recovered(loaded, slot) => {
                let layer = loaded.file.as_ref().and_then(|file| file.layer_in(map.layers()));
                let document = Document::new(Loaded::clone(&loaded), layer);
                let mut requests = self.switch_to(document, map);
                self.keeper.order(Order::Adopt(slot));
                let layer = self.document.as_ref().and_then(Document::layer);
                requests.extend(layer.map(|id| Request::GoTo(Destination::Layer(id))));
                requests.push(Request::Perform(SketchAction::ListKept));
                requests
            }
            SketchAction::ListKept => {
                let Some(folder) = self.keeper.folder.clone() else { return Vec::new() };
                vec![Request::run(move || Ok(SketchAction::KeptListed(keeping::list(&folder))))]
            }
            SketchAction::KeptListed(kept) => self.take_list(kept),
            SketchAction::Discard => {
                self.drop_document(map.layers_mut());
                self.keeper.order(Order::Forget);
                notify("The unsaved changes have been discarded.")
            }
            SketchAction::Save { name, may_replace } => self.save(name, may_replace),
            SketchAction::NameIsTaken(name) => {
                self.taken_name = Some(name.clone());
                vec![Request::OpenPrompt(Prompt::Sketch(SketchPrompt::Save), name)]
            }
            SketchAction::Saved { shapes, file, notice } => {
                if let Some(document) = &mut self.document {
                    document.saved = Some(shapes);
                    document.file = Some(file);
                    document.show(map.layers_mut());
                    self.keeper.order(document.order());
                }
                notify(notice)
            }
            SketchAction::Notify(notice) => notify(notice),
        }
    }

    /// Notices that the drawing's layer has been removed, or that the drawing cannot be kept.
    pub(super) fn settle(&mut self, stack: &mut Stack) -> Requests<SketchAction> {
        if self.document.as_ref().is_some_and(|document| document.is_removed(stack)) {
            self.is_open = false;
            if !self.has_unsaved_work() {
                self.drop_document(stack);
            }
        }
        let Status::Failed(cause) = self.keeper.status() else {
            self.has_warned = false;
            return Vec::new();
        };
        if std::mem::replace(&mut self.has_warned, true) {
            return Vec::new();
        }
        let cause = os_error(&cause);
        notify(format!("The drawing would not survive a hang-up: {cause}.\nPress S to save it."))
    }

    /// The notice to show instead of quitting, the first time that quitting would lose work.
    pub(super) fn objection_to_quitting(&mut self) -> Option<String> {
        let would_lose_work =
            self.has_unsaved_work() && matches!(self.keeper.status(), Status::Failed(_));
        (would_lose_work && !std::mem::replace(&mut self.has_refused_to_quit, true)).then(|| {
            "The drawing is not saved, and cannot be kept.\nSave it, or press q again to lose it.".into()
        })
    }

    /// Waits until any unsaved work is on disk, and returns what to tell the user about it.
    pub(super) fn finish(&mut self) -> Option<String> {
        match self.keeper.finish() {
            Status::Nothing => None,
            Status::Kept(path) => Some(format!(
                "the unsaved drawing is kept in {}; start mapglass and press D to go on with it",
                path.display()
            )),
            Status::Failed(cause) => {
                Some(format!("cannot keep the unsaved drawing: {}", os_error(&cause)))
            }
        }
    }

    pub(super) fn has_unsaved_work(&self) -> bool {
        self.document.as_ref().is_some_and(|document| !document.is_saved())
    }

    /// Asks which drawing to work on, if there is a choice.
    fn open(&mut self, map: &mut MapState) -> Requests<SketchAction> {
        let has_kept = self.kept.as_ref().is_some_and(|kept| !kept.is_empty());
        if self.document.is_none()
            && (has_kept || menus::editable_layers(map.layers()).next().is_some())
        {
            return self.open_prompt(SketchPrompt::Drawings, map);
        }
        self.document.get_or_insert_with(Document::empty).show(map.layers_mut());
        self.is_open = true;
        vec![Request::ClosePanel]
    }

    fn close(&mut self, map: &mut MapState) -> Requests<SketchAction> {
        if let Some(Err(objection)) = self.with_editor(map, Editor::finish) {
            return notify(objection.to_string());
        }
        self.is_open = false;
        self.remove_mark(map);
        if self.has_unsaved_work() {
            return notify(
                "The drawing is not saved yet.\nD goes on with it, and S then saves it.",
            );
        }
        if self.document.as_ref().is_some_and(|document| document.file.is_none()) {
            self.drop_document(map.layers_mut());
        }
        Vec::new()
    }

    fn drop_document(&mut self, stack: &mut Stack) {
        self.is_open = false;
        if let Some(document) = self.document.take() {
            document.close(stack);
        }
    }

    /// The user may have gone on drawing while another drawing was being read.
    fn switch_to(&mut self, document: Document, map: &mut MapState) -> Requests<SketchAction> {
        if self.has_unsaved_work() {
            return self.open_prompt(SketchPrompt::Drawings, map);
        }
        self.drop_document(map.layers_mut());
        self.document = Some(document);
        self.open(map)
    }

    /// Runs `change`. If that changes the shapes, they are shown and kept.
    fn with_editor<T>(
        &mut self,
        map: &mut MapState,
        change: impl FnOnce(&mut Editor) -> T,
    ) -> Option<T> {
        let document = self.document.as_mut()?;
        let revision = document.editor.history.revision();
        let result = change(&mut document.editor);
        if document.editor.history.revision() != revision {
            document.show(map.layers_mut());
            self.keeper.order(document.order());
        }
        Some(result)
    }

    fn edit(&mut self, edit: Edit, aim: &Aim, map: &mut MapState) -> Requests<SketchAction> {
        let Some(layer) = self.view().map(|view| view.0.layer()) else { return Vec::new() };
        // A double click is then two clicks, which finish a shape, instead of a zoom.
        map.gestures.forget_click();
        if self.marked.is_some_and(|marked| aim.place != Some(marked)) {
            self.remove_mark(map);
        }
        let typed = if let Edit::PlaceAt(position) = edit { Some(position) } else { None };
        let is_step = matches!(edit, Edit::Step(_));
        let shown = layer.and_then(|id| map.layers().get(id)?.shared_features());
        let shown: Arc<FeatureSet> = shown.unwrap_or_default();
        let outcome =
            self.with_editor(map, |editor| editor.apply(edit, aim, &shown)).unwrap_or(Ok(()));
        let target =
            if is_step { self.view().and_then(SketchView::selected_vertex) } else { typed };
        match target {
            Some(position) if outcome.is_ok() => self.point_at(position, map),
            _ => report(outcome),
        }
    }

    /// Puts the pointer exactly on a position, and pans there if that is out of view.
    fn point_at(&mut self, position: LatLon, map: &mut MapState) -> Requests<SketchAction> {
        self.marked = Some(position);
        if map.cell_of(position).is_none() {
            return vec![Request::GoTo(Destination::Point(position))];
        }
        map.mark = Some(position);
        vec![Request::ResetPointer(PointerReset::OnMark)]
    }

    fn remove_mark(&mut self, map: &mut MapState) {
        let marked = self.marked.take();
        map.mark.take_if(|mark| Some(*mark) == marked);
    }

    fn open_prompt(&mut self, prompt: SketchPrompt, map: &mut MapState) -> Requests<SketchAction> {
        let open = |text| Request::OpenPrompt(Prompt::Sketch(prompt), text);
        if prompt == SketchPrompt::Drawings {
            return vec![open(String::new()), Request::Perform(SketchAction::ListKept)];
        }
        if matches!(prompt, SketchPrompt::Name | SketchPrompt::Save)
            && let Some(Err(objection)) = self.with_editor(map, Editor::finish)
        {
            return notify(objection.to_string());
        }
        let Some(Document { editor, file, .. }) = &self.document else { return Vec::new() };
        let text = match (prompt, editor.selected(), file) {
            (SketchPrompt::Name, Some((shape, _)), _) => shape.name().into(),
            (SketchPrompt::Name, None, _) => return notify(Objection::NothingSelected.to_string()),
            (SketchPrompt::Save, _, Some(file)) => clean(&file.spec),
            (SketchPrompt::Save, ..) if editor.content().shapes.is_empty() => {
                return notify(Objection::NothingDrawn.to_string());
            }
            _ => String::new(),
        };
        self.taken_name = None;
        vec![open(text)]
    }

    fn take_list(&mut self, kept: Vec<Kept>) -> Requests<SketchAction> {
        let mut requests = vec![Request::Refill(Prompt::Sketch(SketchPrompt::Drawings))];
        if self.kept.is_none() && !kept.is_empty() {
            let keys = if self.document.is_some() { "N" } else { "D" };
            let drawings = counted(kept.len() as u64, "unsaved drawing");
            requests.push(Request::Notify(format!("Press {keys} to recover {drawings}.")));
        }
        self.kept = Some(kept);
        requests
    }

    /// The prompt has asked about the drawing's own file already, unless that has changed meanwhile.
    fn save(&self, name: String, may_replace: bool) -> Requests<SketchAction> {
        let Some(document) = &self.document else { return Vec::new() };
        let shapes = document.editor.content().shapes.clone();
        let members = document.members.clone();
        let own_file =
            document.file.clone().filter(|file| Path::new(&file.spec) == expand_home(&name));
        vec![Request::Save(Box::new(move || {
            let path = expand_home(&name);
            let may_replace = may_replace || own_file.is_some_and(|file| file.is_unchanged());
            let draft = Draft::asked_for(&path, may_replace);
            match draft.and_then(|draft| files::write(&shapes, members, draft, &path)) {
                Ok(Report { count, mut remarks }) => {
                    remarks.insert(0, format!("saved {} in {name}", counted(count, "shape")));
                    let file = SavedFile::at(path.to_string_lossy().into());
                    Ok(SketchAction::Saved { shapes, file, notice: remarks.join("\n") })
                }
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {
                    Ok(SketchAction::NameIsTaken(name))
                }
                Err(cause) => Err(NotSaved { name, cause }.into()),
            }
        }))]
    }
}

/// Reads a layer's file again, because the layer may hold only a part of it.
fn read_layer(id: LayerId, stack: &Stack) -> Requests<SketchAction> {
    let Some(layer) = stack.get(id) else { return Vec::new() };
    let Some(spec) = layer.origin.file.as_ref().map(|file| file.spec.clone()) else {
        return Vec::new();
    };
    let name = layer.name().to_owned();
    vec![Request::run(move || {
        let loaded = files::open(spec).map_err(|cause| NotEdited { name, cause })?;
        Ok(SketchAction::Loaded(id, loaded.into()))
    })]
}
