//! From what the user wrote to the datasets in it.

use std::path::Path;

use super::format::{Dataset, Format, OpenOptions, Opened, Opener};
use super::gis::parquet;
use super::input::Input;
use super::limits::MAX_PACKINGS;
use super::registry::{format_of, has_known_extension};
use super::remote::{self, Remote};
use super::{foreign, geojson, nmea, photo, raster, table, tile_sets};
use crate::text::{clean, path_of_url, shortened};
use crate::tiles::Source;

/// In an error.
const SPEC_WIDTH: usize = 200;

/// By its ending. One in `.json` is taken for TileJSON, and a picture for a tile.
pub(crate) fn is_url_of_file(spec: &str) -> bool {
    let is_of_tiles =
        |name: &str| tile_sets::has_extension(Path::new(name)) || name.ends_with(".json");
    let name = remote::file_name(spec).filter(|_| !spec.contains('{') && !spec.contains("%7B"));
    name.filter(|_| !Source::is_service_at(spec)).is_some_and(|name| {
        has_known_extension(&name) && !is_of_tiles(&name) && !photo::has_extension(&name)
    })
}

/// Opens a path, `-` for stdin, a URL or a source's name. Only a file is downloaded here, no tiles.
/// An error names what failed, and holds no key of a URL.
pub(crate) fn open(spec: &str, options: &OpenOptions) -> Result<Opened, String> {
    let _until_indexed = options.progress.as_ref().map(|hook| hook("", None));
    if is_url_of_file(spec) {
        let remote = Remote::new(spec, &options.catalog);
        let name = shortened(&clean(&remote.name()), SPEC_WIDTH);
        let ends_in = |extensions: &[&str]| {
            extensions.iter().any(|extension| name.to_lowercase().ends_with(extension))
        };
        let in_parts = ends_in(&[".fgb", "parquet"]) && options.part.bounds.is_some();
        let opened = if ends_in(raster::TIFF.extensions) {
            raster::open_remote_tiff(&remote, options)
                .map(|datasets| Opened { format: raster::TIFF.name, notes: Vec::new(), datasets })
                .map_err(|cause| clean(&cause))
        } else {
            Input::of_remote(remote, in_parts, options.progress.as_ref())
                .and_then(|input| open_input(input, options))
        };
        return opened.map_err(|cause| format!("{name}: {cause}"));
    }
    let local = path_of_url(spec);
    let spec = local.as_deref().unwrap_or(spec);
    let path = Path::new(spec);
    let is_named = options.catalog.entries.iter().any(|(name, _)| name == spec);
    let is_missing_file = has_known_extension(spec) && !tile_sets::has_extension(path) && !is_named;
    if spec != "-"
        && !path.exists()
        && (spec.contains("://") || spec.contains('{') || !is_missing_file)
    {
        let source = options.catalog.open(spec).map_err(|error| error.to_string())?;
        let datasets = vec![Dataset::of_tiles(options.part.of_service(&source).unwrap_or(source))];
        return Ok(Opened { format: "tiles", notes: Vec::new(), datasets });
    }
    let input = Input::open(path, options.progress.as_ref()).map_err(|error| error.to_string());
    let opened = input.and_then(|input| open_input(input, options));
    opened.map_err(|cause| format!("{}: {cause}", shortened(&clean(spec), SPEC_WIDTH)))
}

/// The error is the cause alone.
pub(crate) fn open_input(input: Input, options: &OpenOptions) -> Result<Opened, String> {
    let opened = open_within(input, options, 0).map_err(|cause| clean(&cause))?;
    if opened.datasets.is_empty() {
        return Err("nothing to draw: its files only link to each other".into());
    }
    let datasets = options.part.of(opened.datasets).map_err(|cause| clean(&cause))?;
    Ok(Opened { datasets, ..opened })
}

/// The text of a table.
pub(crate) struct TableInput {
    pub input: Input,
    /// The text is not what the file holds, but was unpacked from it.
    pub is_unpacked: bool,
}

/// Refuses what is not a table or lines of positions. The error is the cause alone.
pub(crate) fn open_table(mut input: Input) -> Result<TableInput, String> {
    for packings in 0..=MAX_PACKINGS {
        let probe = input.probe_first_line().map_err(|error| error.to_string())?;
        let format = format_of(&probe);
        let is = |other: Format| other.name == format.name;
        let is_lines = is(nmea::FORMAT) && nmea::is_lines_of_positions(&probe.text)
            || is(geojson::FORMAT) && geojson::is_lines_of_points(&probe.text);
        let inner = match format.opener {
            _ if is(table::FORMAT) || is(table::WKT) || is_lines => {
                return Ok(TableInput { input, is_unpacked: packings > 0 });
            }
            Opener::Members(unpack) | Opener::Tables(unpack) => unpack(input)?,
            Opener::Datasets(_) if is(parquet::FORMAT) => vec![parquet::as_table(input)?],
            Opener::Datasets(_) => {
                return Err(match foreign::identify(&probe).filter(|_| is(foreign::BY_NAME)) {
                    Some(foreign) => foreign.refusal(&input.location()),
                    None => format!(
                        "it is {}, not a table; convert reads CSV, xlsx, ods, Parquet and lines of positions",
                        format.title
                    ),
                });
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
    Err(too_packed())
}

fn too_packed() -> String {
    format!("it is packed more than the limit of {MAX_PACKINGS} times")
}

fn open_within(mut input: Input, options: &OpenOptions, packings: usize) -> Result<Opened, String> {
    let probe = input.probe().map_err(|error| error.to_string())?;
    let format = format_of(&probe);
    match format.opener {
        Opener::Datasets(open) => {
            Ok(Opened { format: format.name, notes: Vec::new(), datasets: open(input, options)? })
        }
        Opener::Members(_) if packings == MAX_PACKINGS => Err(too_packed()),
        Opener::Members(unpack) => {
            open_members(unpack(input)?, |member| open_within(member, options, packings + 1))
        }
        Opener::Tables(sheets) => open_members(sheets(input)?, |sheet| {
            Ok(Opened {
                format: format.name,
                notes: Vec::new(),
                datasets: table::open(sheet, options)?,
            })
        }),
    }
}

/// A member that cannot be opened becomes a note, unless none can.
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
