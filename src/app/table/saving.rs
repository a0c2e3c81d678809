//! The prompt that saves the table's rows.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::action::TableAction;
use super::grid::Grid;
use super::listing::{Listing, Part};
use super::rows::{Listed, TableRows};
use crate::app::prompt::Choices;
use crate::app::request::{Request, Requests, notify};
use crate::app::tasks::NotSaved;
use crate::features::FeatureSet;
use crate::folders::{Draft, expand_home};
use crate::formats::write::{self, OutputFormat, Report, counted};
use crate::layers::{Content, Layer};
use crate::style::StyleOption;

const STILL_GROWING: &str =
    "The file is still being read, so rows would be missing. Save them when it has been opened.";
const ONLY_IN_VIEW: &str = "only the rows in view; V lists all the others";

/// The listing of a table that does not list all the rows that it stands for.
fn partial_listing(grid: &Grid) -> Option<&Listing> {
    let is_partial =
        |listing: &&Listing| listing.part() != Part::All || listing.rows_read().is_some();
    grid.listing.as_ref().filter(is_partial)
}

/// The rows of the prompt for saving a table. `taken_name` is the existing file that the last
/// attempt would have replaced. A name without a known extension is offered as GeoJSON and CSV.
pub(super) fn choices(typed: &str, grid: &Grid, taken_name: Option<&str>) -> Choices<TableAction> {
    let save = |path: String, may_replace| TableAction::Save { path, may_replace };
    let what = match partial_listing(grid) {
        None => format!("the {}", counted(grid.rows.len() as u64, "row")),
        Some(_) if grid.is_only_in_view => "all rows in view, listed or not".into(),
        Some(_) => "all rows, listed or not".into(),
    };
    let mut choices = Choices::none(format!("Type a file name for {what}, such as rows.csv."));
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

/// Writes the rows that the table stands for to the file `name`, on another thread.
pub(super) fn save(
    layer: &Layer,
    grid: &Grid,
    name: String,
    may_replace: bool,
) -> Requests<TableAction> {
    let (Content::Features(in_memory), Some(encoding)) =
        (layer.content(), OutputFormat::of(Path::new(&name)))
    else {
        return Vec::new();
    };
    if grid.listing.as_ref().is_some_and(Listing::is_provisional) {
        return notify(STILL_GROWING);
    }
    let mut requests = Vec::new();
    let mut remark = "";
    let scope = grid.is_only_in_view.then(|| ONLY_IN_VIEW.to_owned());
    let is_sorted = grid.sorting.is_some();
    let listed = |set: &Arc<FeatureSet>| Listed { set: set.clone(), indices: grid.rows.clone() };
    let rows = if let Some(listing) = &grid.listing
        && let Some(selection) = listing.selection()
    {
        requests.push(Request::Notify(format!("saving {name}…")));
        let is_partial = partial_listing(grid).is_some();
        if is_sorted && is_partial {
            remark = ", in the file's order, since they are too many to sort";
        }
        let sorted = (is_sorted && !is_partial).then(|| listed(listing.set()));
        let model = selection.empty_set().into();
        TableRows::Selected { selection: selection.clone().into(), model, sorted }
    } else {
        let unplaced = if grid.is_only_in_view {
            FeatureSet::default()
        } else {
            in_memory.unplaced_matching(layer.style_option(StyleOption::Where))
        };
        TableRows::Held { listed: listed(in_memory), is_sorted, unplaced: unplaced.into() }
    };
    requests.push(Request::Save(Box::new(move || {
        let path = expand_home(&name);
        let draft = Draft::asked_for(&path, may_replace);
        match draft.and_then(|draft| write::save(&rows, encoding, draft, &path)) {
            Ok(Report { count, mut remarks }) => {
                remarks.insert(0, format!("saved {} in {name}{remark}", counted(count, "row")));
                remarks.extend(scope);
                Ok(TableAction::Saved(remarks.join("\n")))
            }
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {
                Ok(TableAction::NameIsTaken(name))
            }
            Err(cause) => Err(NotSaved { name, cause }.into()),
        }
    })));
    requests
}
