//! The prompt that saves the table's rows.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::action::TableAction;
use super::grid::Grid;
use super::listing::{Listing, Part};
use crate::app::prompt::Choices;
use crate::app::request::{Request, Requests, notify};
use crate::app::tasks::NotSaved;
use crate::features::FeatureSet;
use crate::features::source::{Columns, Query};
use crate::folders::expand_home;
use crate::formats::write::{self, OutputFormat, Rows, TakeRows};
use crate::layers::{Content, Layer};
use crate::text::number::grouped;
use crate::widget::{Selection, Unwatched};

const STILL_GROWING: &str =
    "The file is still being read, so rows would be missing. Save them when it has been opened.";

/// The rows that a table stands for.
enum TableRows {
    /// These features of a set, in this order.
    Listed(Arc<FeatureSet>, Vec<usize>),
    /// More than the table lists. They are read from their source, in its order.
    Selected(Box<Selection>),
}

impl Rows for TableRows {
    fn for_each_batch(&self, columns: Columns, take: TakeRows) -> io::Result<()> {
        let selection = match self {
            Self::Listed(set, indices) => return take(set, indices).map(drop),
            Self::Selected(selection) => selection,
        };
        let model = selection.empty_set();
        let mut outcome = None;
        let scanned =
            selection.scan(Query { columns, ..Query::default() }, &Unwatched, |mut batch| {
                if batch.is_empty() {
                    return ControlFlow::Continue(());
                }
                batch.provenance.clone_from(&model.provenance);
                let taken = outcome.insert(take(&batch, &(0..batch.len()).collect::<Vec<_>>()));
                *taken.as_ref().unwrap_or(&ControlFlow::Break(()))
            });
        scanned.map_err(io::Error::other)?;
        outcome.unwrap_or_else(|| take(&model, &[])).map(drop)
    }
}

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
        None => format!("the {}", rows(grid.rows.len() as u64)),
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
    let table_rows = if let Some(selection) = partial_listing(grid).and_then(Listing::selection) {
        requests.push(Request::Notify(format!("saving {name}…")));
        if grid.sorting.is_some() {
            remark = ", in the file's order, since they are too many to sort";
        }
        TableRows::Selected(selection.clone().into())
    } else {
        let set = grid.listing.as_ref().map_or(in_memory, Listing::set);
        TableRows::Listed(set.clone(), grid.rows.clone())
    };
    requests.push(Request::Save(Box::new(move || {
        let path = expand_home(&name);
        if !may_replace && path.symlink_metadata().is_ok() {
            return Ok(TableAction::NameIsTaken(name));
        }
        let count = write::save(&table_rows, encoding, &path)
            .map_err(|cause| NotSaved { name: name.clone(), cause })?;
        Ok(TableAction::Saved(format!("saved {} in {name}{remark}", rows(count))))
    })));
    requests
}

fn rows(count: u64) -> String {
    format!("{} row{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}
