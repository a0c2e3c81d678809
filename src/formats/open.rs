//! The entry points of this module. They decide whether an argument is a file, a URL or a tile
//! source, unpack any containers and call the right format.

use std::path::Path;

use super::format::{Data, Dataset, Format, OpenOptions, Opened, Opener};
use super::gis::parquet;
use super::input::Input;
use super::limits::MAX_CONTAINER_DEPTH;
use super::registry::{format_of, has_known_extension, is_always_wgs84};
use super::remote::{self, Remote};
use super::{foreign, geojson, nmea, photo, raster, table, tile_sets};
use crate::text::{clean, path_from_file_url, shortened};
use crate::tiles::Source;

/// The maximum width of a path or URL in an error message.
const MAX_NAME_WIDTH: usize = 200;

/// Whether `spec` is the URL of a data file to download, judging by its extension. A URL that ends
/// in `.json` is assumed to be TileJSON, and a picture is assumed to be a tile.
pub(crate) fn is_url_of_file(spec: &str) -> bool {
    let Some(name) = remote::file_name(spec) else { return false };
    let is_template = spec.contains('{') || spec.contains("%7B");
    if is_template || Source::is_service_at(spec) {
        return false;
    }
    let is_tile_source = tile_sets::has_extension(Path::new(&name))
        || name.ends_with(".json")
        || photo::has_extension(&name);
    has_known_extension(&name) && !is_tile_source
}

/// Opens a path, `-` for stdin, a URL or the name of a tile source. A remote file is downloaded
/// here, but tiles are not.
///
/// An error names the input that failed. It never includes a URL's query, which may hold an API
/// key.
pub(crate) fn open(spec: &str, options: &OpenOptions) -> Result<Opened, String> {
    // Keeps the progress display alive until the features have been read and indexed.
    let _until_indexed = options.progress.as_ref().map(|hook| hook("", None));
    if is_url_of_file(spec) {
        return open_remote_file(spec, options);
    }
    let local = path_from_file_url(spec);
    let spec = local.as_deref().unwrap_or(spec);
    let path = Path::new(spec);
    let is_source_name = options.catalog.entries.iter().any(|(name, _)| name == spec);
    let is_url_or_template = spec.contains("://") || spec.contains('{');
    // A mistyped file name should be reported as a missing file, not as an unknown tile source.
    let looks_like_file = has_known_extension(spec)
        && !tile_sets::has_extension(path)
        && !is_source_name
        && !is_url_or_template;
    if spec != "-" && !path.exists() && !looks_like_file {
        let source = options.catalog.open(spec).map_err(|error| error.to_string())?;
        let mut tiles =
            Dataset::from_tiles(options.part.select_service_layer(&source).unwrap_or(source));
        tiles.notes.extend(options.table.crs.note_on_tiles());
        return Ok(Opened { format: "tiles", notes: Vec::new(), datasets: vec![tiles] });
    }
    let input = Input::open(path, options.progress.as_ref()).map_err(|error| error.to_string());
    let opened = input.and_then(|input| open_input(input, options));
    opened.map_err(|cause| format!("{}: {cause}", shortened(&clean(spec), MAX_NAME_WIDTH)))
}

fn open_remote_file(url: &str, options: &OpenOptions) -> Result<Opened, String> {
    let remote = Remote::new(url, &options.catalog);
    let name = shortened(&clean(&remote.name()), MAX_NAME_WIDTH);
    let ends_in = |extensions: &[&str]| {
        extensions.iter().any(|extension| name.to_lowercase().ends_with(extension))
    };
    // FlatGeobuf and Parquet can skip what lies outside a box, so range requests pay off there.
    let in_parts = ends_in(&[".fgb", "parquet"]) && options.part.bounds.is_some();
    let opened = if ends_in(raster::TIFF.extensions) {
        raster::open_remote_tiff(&remote, options)
            .map(|datasets| opened_as(&raster::TIFF, datasets, options))
            .map_err(|cause| clean(&cause.to_string()))
    } else {
        Input::from_remote(remote, in_parts, options.progress.as_ref())
            .and_then(|input| open_input(input, options))
    };
    opened.map_err(|cause| format!("{name}: {cause}"))
}

/// Reads the datasets in an input and applies `--layer` and `--bbox`. An error gives only the
/// cause, without the input's name.
pub(crate) fn open_input(input: Input, options: &OpenOptions) -> Result<Opened, String> {
    let opened = open_nested(input, options, 0).map_err(|cause| clean(&cause))?;
    if opened.datasets.is_empty() {
        return Err("nothing to draw: its files only link to each other".into());
    }
    let datasets = options.part.apply(opened.datasets).map_err(|cause| clean(&cause))?;
    Ok(Opened { datasets, ..opened })
}

/// An input that can be read as the text of a table.
pub(crate) struct TableInput {
    pub input: Input,
    /// Whether the text was extracted from the file, as from a zip or a workbook, rather than being
    /// the file's own bytes.
    pub is_unpacked: bool,
}

/// Unpacks an input until it is a single table or lines of positions, for `mapglass convert`. Any
/// other content is an error, which gives only the cause.
pub(crate) fn open_table(mut input: Input) -> Result<TableInput, String> {
    for depth in 0..=MAX_CONTAINER_DEPTH {
        let probe = input.probe_first_line().map_err(|error| error.to_string())?;
        let format = format_of(&probe);
        let is = |other: Format| other.name == format.name;
        let is_lines = is(nmea::FORMAT) && nmea::has_only_position_sentences(&probe.text)
            || is(geojson::FORMAT) && geojson::is_lines_of_points(&probe.text);
        if is(table::FORMAT) || is(table::WKT) || is_lines {
            return Ok(TableInput { input, is_unpacked: depth > 0 });
        }
        let inner = match format.opener {
            Opener::Members(unpack) | Opener::Tables(unpack) => unpack(input)?,
            Opener::Datasets(_) if is(parquet::FORMAT) => vec![parquet::as_table(input)?],
            Opener::Datasets(_) => {
                if is(foreign::BY_NAME)
                    && let Some(foreign) = foreign::identify(&probe)
                {
                    return Err(foreign.refusal(&input.location()));
                }
                return Err(format!(
                    "it is {}, not a table; convert reads CSV, xlsx, ods, Parquet and lines of positions",
                    format.title
                ));
            }
        };
        input = match <[Input; 1]>::try_from(inner) {
            Ok([only]) => only,
            Err(all) => {
                return Err(format!(
                    "it holds {} tables; save the one to convert as CSV",
                    all.len()
                ));
            }
        };
    }
    Err(nested_too_deeply())
}

fn nested_too_deeply() -> String {
    format!("it is packed more than the limit of {MAX_CONTAINER_DEPTH} times; unpack it first")
}

/// Opens an input, recursing into containers. `depth` counts the containers around the input.
fn open_nested(mut input: Input, options: &OpenOptions, depth: usize) -> Result<Opened, String> {
    let probe = input.probe().map_err(|error| error.to_string())?;
    let format = format_of(&probe);
    match format.opener {
        Opener::Datasets(open) => Ok(opened_as(format, open(input, options)?, options)),
        Opener::Members(_) if depth == MAX_CONTAINER_DEPTH => Err(nested_too_deeply()),
        Opener::Members(unpack) => {
            open_members(unpack(input)?, |member| open_nested(member, options, depth + 1))
        }
        Opener::Tables(sheets) => open_members(sheets(input)?, |sheet| {
            Ok(opened_as(format, table::open(sheet, options)?, options))
        }),
    }
}

/// Wraps what a format has read, and notes where `--from` or `--override-crs` did not do what the
/// user may expect.
fn opened_as(format: &Format, mut datasets: Vec<Dataset>, options: &OpenOptions) -> Opened {
    let flags = &options.table.crs;
    for dataset in &mut datasets {
        let on_numbers = |system| {
            let doubt = || flags.note_on_doubtful_override(dataset.data.native_bounds()?);
            let doubt = if flags.is_override() { doubt() } else { None };
            doubt.or_else(|| flags.note_on_unused_from(system))
        };
        let note = match &dataset.data {
            _ if is_always_wgs84(format) => flags.note_on_fixed_format(format.title),
            Data::Features(set) => on_numbers(set.crs.as_deref()),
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

/// Opens each member and merges the results. A member that fails becomes a note, unless all fail.
fn open_members(
    members: Vec<Input>,
    open: impl Fn(Input) -> Result<Opened, String>,
) -> Result<Opened, String> {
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
            (Err(cause), _) if is_alone => return Err(cause),
            (Err(cause), _) => failures.push(clean(&format!("{name}: {cause}"))),
        }
    }
    let mut all = all.ok_or_else(|| failures.first().cloned().unwrap_or_default())?;
    all.notes.extend(failures.iter().map(|failure| format!("left out {failure}")));
    Ok(all)
}
