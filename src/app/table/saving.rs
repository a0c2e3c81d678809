//! The prompt that saves the table's rows.

use std::path::Path;

use super::action::TableAction;
use crate::app::prompt::Choices;
use crate::app::request::{Request, Requests};
use crate::app::tasks::NotSaved;
use crate::folders::expand_home;
use crate::formats::write::{self, OutputFormat};
use crate::layers::{Content, Layer};
use crate::text::number::grouped;

/// The rows of the prompt for saving `count` rows. `taken_name` is the existing file that the last
/// attempt would have replaced. A name without a known extension is offered as GeoJSON and CSV.
pub(super) fn choices(typed: &str, count: usize, taken_name: Option<&str>) -> Choices<TableAction> {
    let save = |path: String, may_replace| TableAction::Save { path, may_replace };
    let mut choices =
        Choices::none(format!("Type a file name for the {}, such as rows.csv.", rows(count)));
    if taken_name == Some(typed) {
        choices.offer_to_replace(TableAction::Saved, save(typed.into(), true));
    } else if OutputFormat::of(Path::new(typed)).is_some() {
        choices.offer(typed, "", save(typed.into(), false));
    } else if !typed.is_empty() {
        for (extension, title) in [("geojson", "GeoJSON"), ("csv", "CSV")] {
            let path = format!("{}.{extension}", typed.trim_end_matches('.'));
            choices.offer(&path, title, save(path.clone(), false));
        }
    }
    choices
}

/// Writes the features with these indices to the file `name`, on another thread.
pub(super) fn save(
    layer: &Layer,
    indices: Vec<usize>,
    name: String,
    may_replace: bool,
) -> Requests<TableAction> {
    let (Content::Features(set), Some(encoding)) =
        (layer.content(), OutputFormat::of(Path::new(&name)))
    else {
        return Vec::new();
    };
    let set = set.clone();
    vec![Request::Save(Box::new(move || {
        let path = expand_home(&name);
        if !may_replace && path.symlink_metadata().is_ok() {
            return Ok(TableAction::NameIsTaken(name));
        }
        write::save(&set, &indices, encoding, &path)
            .map_err(|cause| NotSaved { name: name.clone(), cause })?;
        Ok(TableAction::Saved(format!("saved {} in {name}", rows(indices.len()))))
    }))]
}

fn rows(count: usize) -> String {
    format!("{} row{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}
