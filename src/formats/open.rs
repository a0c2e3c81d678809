//! The entry points of this module. They find the location that an argument stands for, unpack any
//! containers and call the right format.

use std::path::Path;
use std::time::Instant;

use super::argument::{self, Argument};
use super::error::{ContentError, OpenError, ReadError};
use super::feature_service::{self, Fetched};
use super::format::{Data, Dataset, Format, OpenOptions, Opened, Opener};
use super::gis::folder;
use super::indexing::{add_indexes, index_options};
use super::input::Input;
use super::limits::MAX_CONTAINER_DEPTH;
use super::registry::{format_of, recognise};
use super::{geojson, grids, members, rasters, table, tile_sets};
use crate::arrays::zarr;
use crate::coords::System;
use crate::io::{Access, IoError, Location, secrets};
use crate::text::clean;
use crate::tiles::{Source, TileFile};

/// How often a file is read from its start if it keeps changing on its server.
const MAX_ATTEMPTS: usize = 2;

#[derive(Debug, thiserror::Error)]
pub(super) enum ContainerError {
    #[error("it is packed more than the limit of {MAX_CONTAINER_DEPTH} times; unpack it first")]
    TooDeep,
    #[error("nothing to draw: its files only link to each other")]
    OnlyLinks,
    #[error("{name}: {cause}")]
    InMember {
        name: String,
        #[source]
        cause: ReadError,
    },
}

impl ContentError for ContainerError {}

/// Opens a path, `-` for stdin, a URL or the name of a tile source. Features are read here, but
/// tiles and the pixels of rasters are not.
pub(crate) fn open(spec: &str, options: &OpenOptions) -> Result<Opened, OpenError> {
    // Keeps the progress display alive until the features have been read and indexed.
    let _until_indexed = options.progress.as_ref().map(|hook| hook("", None));
    let tiles = rasters::folder::folder_of_pattern(spec);
    let is_many_grids = grids::is_pattern_of_grids(spec);
    let argument = match &tiles {
        Some(folder) => Argument::Data(folder.clone()),
        None if is_many_grids => Argument::Data(Location::Path(secrets::shown(spec).into())),
        None => argument::classify(spec, &options.catalog)?,
    };
    let location = match argument {
        Argument::Data(location) => location,
        Argument::Tiles(source) => {
            let named = |cause| OpenError::Input { name: source.name().into(), cause };
            if let Some(datasets) = options.part.select_tile_layer(&source).map_err(named)? {
                return Ok(Opened { format: "tiles", notes: Vec::new(), datasets });
            }
            let source = options.part.select_service_layer(&source).unwrap_or(source);
            let mut tiles = Dataset::from_tiles(source);
            tiles.notes.extend(options.table.crs.note_on_tiles());
            return Ok(Opened { format: "tiles", notes: Vec::new(), datasets: vec![tiles] });
        }
    };
    let started = Instant::now();
    let attempt = || match &tiles {
        Some(folder) => open_folder(&rasters::folder::FORMAT, folder, options),
        None if let Some(known) = &options.known_grids => {
            opened_grids(known.clone().datasets(options), options)
        }
        None if is_many_grids => opened_grids(
            grids::open_files(&grids::files_of(spec, &options.catalog)?, options),
            options,
        ),
        None if is_zarr_store(&location) => {
            opened_grids(grids::open_store(&location, options), options)
        }
        None => open_location(&location, options)
            .or_else(|cause| open_as_grids(spec, &location, cause, options)),
    };
    let mut outcome = attempt();
    for _ in 1..MAX_ATTEMPTS {
        if matches!(outcome, Err(ReadError::Io(IoError::Changed))) {
            outcome = attempt();
        }
    }
    if let Some(calculation) = &options.calculation {
        let plain = OpenOptions { calculation: None, known_grids: None, ..options.clone() };
        outcome = outcome.and_then(|mut opened| {
            calculation.apply(spec, &mut opened, options, &|other| open(other, &plain))?;
            Ok(opened)
        });
    }
    outcome = outcome.and_then(|mut opened| {
        grids::select_steps(&mut opened.datasets, &options.part)?;
        Ok(opened)
    });
    let name = argument::shown_name(spec, &location);
    match &outcome {
        Ok(Opened { format, datasets, .. }) => {
            tracing::info!(name, format, layers = datasets.len(), time = ?started.elapsed(), "opened");
        }
        Err(error) => tracing::info!(name, %error, time = ?started.elapsed(), "could not open"),
    }
    outcome.map_err(|cause| OpenError::Input { name, cause })
}

/// A URL is taken for a store by its name, which saves asking every server about it.
fn is_zarr_store(location: &Location) -> bool {
    match location.url() {
        Some(url) => {
            url.path().split('/').any(|part| part.ends_with(".zarr"))
                && !url.path().ends_with(".zip")
        }
        None => location.path().is_some_and(Path::is_dir) && zarr::is_store(location),
    }
}

/// A folder that holds nothing else may hold grids, and a URL that gives nothing may be that of a store.
fn open_as_grids(
    spec: &str,
    location: &Location,
    cause: ReadError,
    options: &OpenOptions,
) -> Result<Opened, ReadError> {
    let is_folder = match &cause {
        ReadError::Io(error) => {
            error.means_folder() || error.means_missing() && !argument::is_url_of_file(spec)
        }
        ReadError::Content(_) => location.path().is_some_and(Path::is_dir) || spec.ends_with('/'),
    };
    if is_folder && location.url().is_some() && zarr::is_store(location) {
        opened_grids(grids::open_store(location, options), options)
    } else if is_folder && grids::is_folder_of_grids(location) {
        opened_grids(grids::open_files(&grids::files_of(spec, &options.catalog)?, options), options)
    } else {
        Err(cause)
    }
}

fn opened_grids(
    datasets: Result<Vec<Dataset>, ReadError>,
    options: &OpenOptions,
) -> Result<Opened, ReadError> {
    let datasets = datasets?;
    let name = datasets
        .iter()
        .find_map(|dataset| dataset.grids.as_ref())
        .map_or("", |grids| grids.format());
    Ok(Opened { format: name, ..opened_as(&grids::NETCDF, datasets, options) })
}

/// Opens what is at a location. On a web server, that may be the first of many pages of features.
fn open_location(location: &Location, options: &OpenOptions) -> Result<Opened, ReadError> {
    let remote = match location {
        Location::Remote(remote) if remote.url.scheme().starts_with("http") => remote,
        _ => return open_file_or_folder(location, options),
    };
    if let Some(fetched) = feature_service::fetch(remote, options)? {
        return open_fetched(fetched, options);
    }
    let mut input = argument::input_at(location, options)?;
    let format = format_of(&input.probe()?);
    if [geojson::FORMAT.name, geojson::ESRI.name].contains(&format.name) {
        let is_named_like_file = argument::is_url_of_file(remote.url.as_str());
        open_fetched(feature_service::read_on(remote, input, is_named_like_file, options)?, options)
    } else {
        open_input(input, options)
    }
}

/// A folder on a disk is an input like any other. One in a bucket shows by its failure to open.
fn open_file_or_folder(location: &Location, options: &OpenOptions) -> Result<Opened, ReadError> {
    match argument::input_at(location, options) {
        Err(ReadError::Io(error)) if error.means_folder() => {
            let format = match folder::format_at(location)? {
                Some(format) => format,
                None if rasters::folder::is_in(location)? => rasters::folder::FORMAT,
                None => return Err(error.into()),
            };
            open_folder(&format, location, options)
        }
        Ok(input) if location.path().is_some_and(Path::is_dir) => {
            open_local_folder(input, location, options)
        }
        input => open_input(input?, options),
    }
}

fn open_folder(
    format: &Format,
    folder: &Location,
    options: &OpenOptions,
) -> Result<Opened, ReadError> {
    let input = Input::new(folder.clone(), Access::Scan, None);
    let opened = open_as(format, input, options, 0)?;
    Ok(Opened { datasets: options.part.apply(opened.datasets)?, ..opened })
}

/// A folder's GeoTIFFs are opened if it holds nothing else that opens, as a JPEG preview does not.
fn open_local_folder(
    mut input: Input,
    folder: &Location,
    options: &OpenOptions,
) -> Result<Opened, ReadError> {
    let pattern = Path::new(&input.path_or_name()).join(rasters::folder::TILE_PATTERN);
    if !rasters::folder::is_in(folder).unwrap_or(false) {
        return open_input(input, options);
    }
    let other = format_of(&input.probe()?);
    let has_features = [folder::SHAPEFILES.title, folder::PARQUET.title].contains(&other.title);
    match open_input(input, options) {
        Ok(mut opened) => {
            opened.notes.push(clean(&format!(
                "left out its GeoTIFFs, which '{}' opens",
                pattern.display()
            )));
            Ok(opened)
        }
        Err(cause) => {
            let mut opened = open_folder(&rasters::folder::FORMAT, folder, options)?;
            if has_features && options.part.layer.is_none() {
                opened.notes.push(format!("left out its features: {cause}"));
            }
            Ok(opened)
        }
    }
}

fn open_fetched(fetched: Fetched, options: &OpenOptions) -> Result<Opened, ReadError> {
    let mut options = options.clone();
    if fetched.is_chosen {
        options.part.layer = None;
    }
    let mut opened = open_input(fetched.input, &options)?;
    opened.notes.extend(fetched.notes.iter().map(|note| clean(note)));
    Ok(opened)
}

/// Reads the datasets in an input and applies `--layer` and `--bbox`.
pub(crate) fn open_input(input: Input, options: &OpenOptions) -> Result<Opened, ReadError> {
    let incidents = input.incidents().clone();
    input.allowance().let_grow(options.accepts_sources);
    let mut opened = open_nested(input, options, 0)?;
    if opened.datasets.is_empty() {
        return Err(ContainerError::OnlyLinks.into());
    }
    opened.notes.extend(incidents.take_notes());
    Ok(Opened { datasets: options.part.apply(opened.datasets)?, ..opened })
}

/// Opens an input, recursing into containers. `depth` counts the containers around the input.
fn open_nested(mut input: Input, options: &OpenOptions, depth: usize) -> Result<Opened, ReadError> {
    let incidents = input.incidents().clone();
    let outcome = match input.probe() {
        Ok(probe) => open_as(recognise(&input, probe), input, options, depth),
        Err(error) => Err(error.into()),
    };
    incidents.overrule(outcome)
}

fn open_as(
    format: &Format,
    mut input: Input,
    options: &OpenOptions,
    depth: usize,
) -> Result<Opened, ReadError> {
    let open_member = |member| open_nested(member, options, depth + 1);
    match format.opener {
        Opener::Datasets(open) => {
            input.index_options = index_options(&input, format, options);
            let shell = input.without_bytes();
            let mut datasets = open(input, options)?;
            add_indexes(&mut datasets, &shell, options);
            Ok(opened_as(format, datasets, options))
        }
        Opener::Wgs84(open) => {
            input.index_options = index_options(&input, format, options);
            Ok(opened_as(format, open(input, options)?, options))
        }
        Opener::Tiles(open) => {
            let beside = input.without_bytes();
            let tiles = open(input)?;
            // Every source that is opened by its URL goes by this name, whatever is behind it.
            let name = if matches!(tiles, TileFile::Url(_)) { "tiles" } else { format.name };
            let datasets = vec![tile_sets::dataset(&beside, tiles, options)?];
            Ok(Opened { format: name, ..opened_as(format, datasets, options) })
        }
        Opener::Members(_) | Opener::Archive(_) if depth == MAX_CONTAINER_DEPTH => {
            Err(ContainerError::TooDeep.into())
        }
        Opener::Members(unpack) => open_members(unpack(input)?, open_member),
        Opener::Archive(list) => {
            let whole = input.without_bytes();
            let members = list(input)?;
            if let Some(Location::Member(archive, _)) = members.first().and_then(Input::location)
                && zarr::is_in_zip(archive)
            {
                return opened_grids(grids::open_zip(whole, archive, options), options);
            }
            let selection = members::select(&whole, members)?;
            let mut opened = open_members(selection.members, open_member)?;
            opened.notes.extend(selection.note);
            Ok(opened)
        }
        Opener::Tables(sheets) => open_members(sheets(input)?, |mut sheet| {
            sheet.index_options = index_options(&sheet, format, options);
            let incidents = sheet.incidents().clone();
            let datasets = incidents.overrule(table::open_sheet(sheet, options))?;
            Ok(opened_as(format, datasets, options))
        }),
    }
}

/// Wraps what a format has read, and notes where `--from` or `--override-crs` did not do what the
/// user may expect.
fn opened_as(format: &Format, mut datasets: Vec<Dataset>, options: &OpenOptions) -> Opened {
    let flags = &options.table.crs;
    for dataset in &mut datasets {
        if let Data::Features(set) = &mut dataset.data {
            set.read_written_dates(options.table.date_order);
        }
        let on_numbers = |system: Option<&System>| {
            tracing::info!(
                layer = dataset.name,
                crs = system.map_or("EPSG:4326", System::code),
                "placed"
            );
            let doubt = || flags.note_on_doubtful_override(dataset.data.native_bounds()?);
            let doubt = if flags.is_override() { doubt() } else { None };
            doubt.or_else(|| flags.note_on_unused_from(system))
        };
        let note = match &dataset.data {
            _ if matches!(format.opener, Opener::Wgs84(_)) => {
                flags.note_on_fixed_format(format.title)
            }
            Data::Features(set) => on_numbers(set.provenance.crs.as_deref()),
            Data::Source(source) => on_numbers(source.describe().provenance.crs.as_deref()),
            Data::Tiles(Source { raster: Some(view), .. }) => {
                on_numbers(Some(view.raster.system()))
            }
            Data::Tiles(_) => flags.note_on_tiles(),
        };
        for note in note.into_iter().chain(dataset.data.misfit()) {
            dataset.note(note);
        }
    }
    Opened { format: format.name, notes: Vec::new(), datasets }
}

/// Opens each member and merges the results. A member that fails becomes a note, unless all fail
/// or the failure is not the member's own.
fn open_members(
    members: Vec<Input>,
    open: impl Fn(Input) -> Result<Opened, ReadError>,
) -> Result<Opened, ReadError> {
    let is_alone = members.len() == 1;
    let mut all = None::<Opened>;
    let mut failures = Vec::new();
    for member in members {
        let name = member.name().to_owned();
        match (open(member), &mut all) {
            (Ok(opened), None) => all = Some(opened),
            (Ok(opened), Some(all)) => {
                all.notes.extend(opened.notes);
                all.datasets.extend(opened.datasets);
            }
            (Err(cause @ ReadError::Io(IoError::Fetch(_) | IoError::Changed)), _) => {
                return Err(cause);
            }
            (Err(cause), _) if is_alone => return Err(cause),
            (Err(cause), _) => failures.push(ContainerError::InMember { name, cause }),
        }
    }
    let Some(mut all) = all else {
        return Err(failures.into_iter().next().unwrap_or(ContainerError::OnlyLinks).into());
    };
    all.notes.extend(failures.iter().map(|failure| clean(&format!("left out {failure}"))));
    Ok(all)
}
