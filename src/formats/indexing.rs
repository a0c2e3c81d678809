//! Decides how the layers of an input are indexed, if they turn out to be large.

use super::format::{Data, Dataset, Format, OpenOptions, TableOptions};
use super::gis::shapefile;
use super::index::{CacheKey, IndexOptions, max_whole_bytes, with_deferred_index};
use super::input::Input;
use super::system::CrsOptions;
use crate::io::Location;

/// A larger file on a server is not downloaded just to be indexed.
const MAX_INDEXED_REMOTE_BYTES: u64 = 256 << 20;

/// Returns `None` if the features must be held in memory, however many they are.
pub(super) fn index_options(
    input: &Input,
    format: &Format,
    options: &OpenOptions,
) -> Option<IndexOptions> {
    options.accepts_sources.then(|| IndexOptions {
        cache: options.catalog.options.cache.clone().filter(|cache| cache.limit > 0),
        key: cache_key(input, format, &options.table),
        bounds: options.part.bounds,
        date_order: options.table.date_order,
        on_arrival: options.on_arrival.clone(),
        max_whole_bytes: max_whole_bytes(),
    })
}

fn cache_key(input: &Input, format: &Format, options: &TableOptions) -> Option<CacheKey> {
    // Every option is named, so that a new one cannot be forgotten here.
    let TableOptions {
        lat_column,
        lon_column,
        place_columns,
        crs: CrsOptions { from, replacement, wide_edges },
        date_order,
        is_only_input,
        validates,
        // This comes from a sidecar, which the table's reader adds to the key.
        stated_system: _,
    } = options;
    let stored = input.stored.as_ref()?;
    // A server says nothing of a sidecar when it is asked for the main file.
    let has_unseen_sidecars = format.name == shapefile::FORMAT.name
        && matches!(stored.location, Location::Remote(_))
        && stored.members.is_empty();
    if *validates || has_unseen_sidecars {
        return None;
    }
    let from = from.as_ref().map(ToString::to_string);
    let replacement = replacement.as_ref().map(|system| system.code());
    let columns = (lat_column, lon_column, place_columns);
    let mut key = CacheKey::of(stored)?;
    key.add(&format!("{:?}", (columns, from, replacement, wide_edges, date_order, is_only_input)));
    Some(key)
}

/// Gives an index to each source that lacks one. `input` is what the datasets were read from.
pub(super) fn add_indexes(datasets: &mut [Dataset], input: &Input, options: &OpenOptions) {
    let Some(index_options) = &input.index_options else { return };
    for dataset in datasets {
        let Data::Source(source) = &mut dataset.data else { continue };
        let description = source.describe();
        // The size of a folder in a bucket is not known, and counts as 0.
        let is_small_download =
            (1..=MAX_INDEXED_REMOTE_BYTES).contains(&input.allowance().stored_bytes());
        let is_worth_building =
            options.is_explored && (!description.is_remote || is_small_download);
        if !description.has_index {
            let index_options = index_options.clone().depending_on(&dataset.name);
            *source = with_deferred_index(source.clone(), index_options, is_worth_building);
        }
    }
}
