//! Decides what an argument stands for: a location to read, or a source of tiles.

use std::path::Path;

use reqwest::Url;

use super::error::{OpenError, ReadError};
use super::feature_service::is_feature_service;
use super::format::OpenOptions;
use super::input::Input;
use super::locating::locate;
use super::packed::unzip;
use super::registry::{access_for, has_known_extension};
use super::tile_sets;
use crate::io::{Access, IoError, Location, Remote, bucket, secrets};
use crate::text::{clean, path_from_file_url, shortened};
use crate::tiles::{Catalog, Source};

/// The maximum width of a path or URL in an error message.
const MAX_NAME_WIDTH: usize = 200;

pub(super) enum Argument {
    /// Its content decides what it is.
    Data(Location),
    /// It is known to give tiles without anything being read.
    Tiles(Source),
}

/// Whether a URL ends in the extension of a format.
pub(super) fn is_url_of_file(url: &str) -> bool {
    file_name(url).is_some_and(|name| has_known_extension(&name))
}

/// Whether a URL is named like a file of features or a raster, which is never a source of tiles.
pub(crate) fn is_url_of_data(url: &str) -> bool {
    let may_be_tiles = |name: &str| {
        tile_sets::has_extension(Path::new(name))
            || name.ends_with(".json")
            || super::photo::has_extension(name)
    };
    !gives_tiles_by_form(url)
        && file_name(url).is_some_and(|name| has_known_extension(&name) && !may_be_tiles(&name))
}

fn file_name(url: &str) -> Option<String> {
    Remote::file_name_in(&Url::parse(url).ok()?)
}

/// Whether a URL is a template or the address of a map service.
fn gives_tiles_by_form(url: &str) -> bool {
    // A brace in a query may be JSON, but in a path it can only be a placeholder.
    let has_brace_in_path = url.split('?').next().is_some_and(|path| path.contains('{'));
    has_brace_in_path || Source::is_template(url) || Source::is_service_at(url)
}

pub(super) fn classify(spec: &str, catalog: &Catalog) -> Result<Argument, OpenError> {
    let tiles = || Ok(Argument::Tiles(catalog.open(spec)?));
    let local = path_from_file_url(spec);
    if local.is_none() && spec.contains("://") {
        if gives_tiles_by_form(spec) {
            return tiles();
        }
        if !is_url_of_data(spec)
            && !is_feature_service(spec)
            && let Ok(source) = catalog.open(spec)
            && is_known_without_asking(spec, &source)
        {
            return Ok(Argument::Tiles(source));
        }
        return locate(spec, catalog).map(Argument::Data);
    }
    let path = Path::new(local.as_deref().unwrap_or(spec));
    let location = Location::from_path(path);
    let is_source_name = catalog.entries.iter().any(|(name, _)| name == spec);
    // A mistyped file name should be reported as a missing file, not as an unknown tile source.
    let looks_like_file = has_known_extension(spec)
        && !tile_sets::has_extension(path)
        && !is_source_name
        && !spec.contains('{');
    let is_there = spec == "-" || path.exists() || location.split_at_archive().is_some();
    if is_there || looks_like_file { Ok(Argument::Data(location)) } else { tiles() }
}

/// Whether a URL is opened as tiles without waiting for its server. The cache may know that it
/// gives tiles, and offline nothing more can be learnt. A PMTiles archive is taken by its name, so
/// that the map appears at once and the tiles follow.
fn is_known_without_asking(url: &str, source: &Source) -> bool {
    let name = file_name(url).unwrap_or_default();
    let may_be_cached_by_range = access_for(&name) == Access::View;
    source.info.is_some()
        || name.ends_with(".pmtiles") && !url.contains(".zip/")
        || source.is_unreachable() && !may_be_cached_by_range
}

/// Opens a location. If nothing is there, its path may lead through a zip archive.
pub(super) fn input_at(location: &Location, options: &OpenOptions) -> Result<Input, ReadError> {
    let open = |location: Location| {
        let access = access_for(&location.name());
        let mut input = Input::new(location, access, options.progress.as_ref());
        input.body()?;
        Ok::<_, IoError>(input)
    };
    let error = match open(location.clone()) {
        Ok(input) => return Ok(input),
        Err(error) => error,
    };
    let is_missing = error.means_missing() || location.path().is_some();
    match location.split_at_archive() {
        Some((archive, member)) if is_missing => {
            let archive = open(archive)?;
            archive.allowance().let_grow(options.accepts_sources);
            let whole = archive.without_bytes();
            let access = access_for(&member);
            let mut input = whole.part(Location::Member(unzip(archive)?, member)).read_as(access);
            input.body()?;
            Ok(input)
        }
        _ => match location {
            Location::Remote(remote) => Err(remote.explain(error).into()),
            _ => Err(error.into()),
        },
    }
}

/// How an error names an input. A URL may hold a key, so only its file or its host is named. The
/// path in a bucket holds none.
pub(super) fn shown_name(spec: &str, location: &Location) -> String {
    let name = match location {
        Location::Remote(remote) if bucket::is_scheme(remote.url.scheme()) => secrets::shown(spec),
        Location::Remote(_) if is_url_of_file(spec) => location.name(),
        Location::Remote(remote) => remote.url.host_str().unwrap_or_default().into(),
        Location::Path(path) => path.to_string_lossy().into(),
        Location::Stdin | Location::Member(..) => spec.into(),
    };
    shortened(&clean(&name), MAX_NAME_WIDTH)
}
