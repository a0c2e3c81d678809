//! The rows of the drawing tool's prompts.

use std::path::Path;
use std::time::SystemTime;

use super::action::{Edit, SketchAction};
use super::document::Document;
use super::files::MAX_VERTICES;
use super::keeping::Kept;
use crate::app::prompt::{Choices, SketchPrompt};
use crate::folders::expand_home;
use crate::formats::write::{OutputFormat, counted};
use crate::layers::{LayerId, Role, Stack};
use crate::notation::{self, Notation};
use crate::text::clean;

const DEFAULT_NAME: &str = "drawing";

/// The layers that were read whole from a GeoJSON file on this machine, the topmost first.
pub(super) fn editable_layers(stack: &Stack) -> impl Iterator<Item = (LayerId, &str)> {
    stack.iter().rev().filter_map(|(id, layer)| {
        let set = layer.feature_set()?;
        let is_editable = layer.role == Role::Data
            && !layer.supply.is_by_view()
            && is_geojson(&layer.origin.file.as_ref()?.spec)
            && set.provenance.members.is_some()
            && set.vertex_count() <= MAX_VERTICES;
        is_editable.then_some((id, layer.name()))
    })
}

fn is_geojson(name: &str) -> bool {
    matches!(OutputFormat::of(Path::new(name)), Some(OutputFormat::GeoJson(_)))
}

/// The drawings that can be worked on. Unsaved work has to be dealt with first.
pub(super) fn drawings(
    current: Option<&Document>,
    kept: &[Kept],
    stack: &Stack,
) -> Choices<SketchAction> {
    let mut choices = Choices::default();
    if current.is_some_and(|document| !document.is_saved()) {
        choices.message = "This drawing has unsaved changes. Save or discard them first.".into();
        choices.offer("go on drawing", "", SketchAction::Open);
        choices.offer("save it", "", SketchAction::OpenPrompt(SketchPrompt::Save));
        choices.offer("discard the changes for good", "", SketchAction::Discard);
        return choices;
    }
    for Kept { path, changed_at, shape_count, file } in kept {
        let name = file.as_ref().map_or(DEFAULT_NAME.into(), |file| clean(&file.name()));
        let detail = format!("{}, {}", counted(*shape_count as u64, "shape"), age_of(*changed_at));
        choices.offer(format!("recover {name}"), detail, SketchAction::Recover(path.clone()));
    }
    choices.offer("start a new drawing", "", SketchAction::StartNew);
    for (id, name) in editable_layers(stack) {
        choices.offer(format!("edit {name}"), "", SketchAction::EditLayer(id));
    }
    choices
}

fn age_of(time: SystemTime) -> String {
    const UNITS: [(u64, &str); 3] = [(86_400, "day"), (3600, "hour"), (60, "minute")];
    let seconds = time.elapsed().unwrap_or_default().as_secs();
    match UNITS.into_iter().find(|&(length, _)| seconds >= length) {
        Some((length, unit)) => format!("{} ago", counted(seconds / length, unit)),
        None => "just now".into(),
    }
}

pub(super) fn name(typed: &str) -> Choices<SketchAction> {
    let name = clean(typed);
    let mut choices = Choices::default();
    let label = if name.is_empty() { "no name".into() } else { name.clone() };
    choices.offer(label, "", SketchAction::Edit(Edit::Name(name)));
    choices
}

pub(super) fn position(typed: &str) -> Choices<SketchAction> {
    if typed.is_empty() {
        return Choices::none("Type a position in any notation, such as 48.8584, 2.2945.");
    }
    let readings = match notation::read(typed) {
        Ok(readings) => readings,
        Err(cause) => return Choices::none(clean(&cause.to_string())),
    };
    let mut choices = Choices::none(readings.doubt.unwrap_or_default());
    for reading in [readings.best].into_iter().chain(readings.alternatives) {
        let place = SketchAction::Edit(Edit::PlaceAt(reading.position));
        choices.offer(Notation::Decimal.write(reading.position), reading.read_as, place);
    }
    choices
}

/// `taken_name` is the existing file that the last attempt would have replaced.
pub(super) fn file_name(
    typed: &str,
    document: &Document,
    taken_name: Option<&str>,
) -> Choices<SketchAction> {
    let save = |name: &str, may_replace| SketchAction::Save { name: name.into(), may_replace };
    let is_own =
        document.file.as_ref().is_some_and(|file| Path::new(&file.spec) == expand_home(typed));
    let mut choices = Choices::none("Type a name for the file. It is saved where mapglass runs.");
    if taken_name == Some(typed) {
        choices.offer_to_replace(SketchAction::Notify, save(typed, true));
        if is_own {
            choices.say_first("The file may have changed since this drawing was read or saved.");
        }
    } else if is_own {
        choices.message = "This is the drawing's own file. Type another name to keep it.".into();
        choices.offer(format!("replace {typed}"), "", save(typed, false));
    } else if is_geojson(typed) {
        choices.offer(typed, "", save(typed, false));
    } else {
        let stem = if typed.is_empty() { DEFAULT_NAME } else { typed.trim_end_matches('.') };
        let name = format!("{stem}.geojson");
        choices.offer(&name, "GeoJSON", save(&name, false));
    }
    choices
}
