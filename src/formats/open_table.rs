//! Opens an input as the text of one table, for `mapglass convert`.

use std::path::Path;

use super::error::{ContentError, OpenError, ReadError};
use super::format::{Format, OpenOptions, Opener};
use super::gis::parquet;
use super::input::Input;
use super::limits::MAX_CONTAINER_DEPTH;
use super::locating::locate;
use super::open::ContainerError;
use super::registry::format_of;
use super::{argument, foreign, geojson, members, nmea, table};
use crate::io::Location;
use crate::text::shell_quoted;

/// An input that can be read as the text of a table.
pub(crate) struct TableInput {
    pub input: Input,
    /// How messages name the input. It holds no key, unlike the URL that it may stand for.
    pub name: String,
    /// Whether the text was extracted from the file, as from a zip or a workbook, rather than being
    /// the file's own bytes.
    pub is_unpacked: bool,
}

#[derive(Debug, thiserror::Error)]
enum NotOneTable {
    #[error(
        "it is {title}, not a table; convert reads CSV, xlsx, ods, Parquet and lines of positions. \
         If it holds points, this makes a table of them: \
         ogr2ogr -t_srs EPSG:4326 -lco GEOMETRY=AS_WKT out.csv {}",
        shell_quoted(.path)
    )]
    Features { title: &'static str, path: String },
    #[error("it is {0}, not a table; convert reads CSV, xlsx, ods, Parquet and lines of positions")]
    Other(&'static str),
    #[error("it holds {0} tables; save the one to convert as CSV")]
    Several(usize),
}

impl ContentError for NotOneTable {}

/// Opens a path, `-` or a URL, and unpacks it until it is a single table or lines of positions.
pub(crate) fn open_table(file: &Path, options: &OpenOptions) -> Result<TableInput, OpenError> {
    let spec = file.to_string_lossy();
    let location = match file.to_str() {
        Some(spec) => locate(spec, &options.catalog)?,
        None => Location::from_path(file),
    };
    let name = if matches!(location, Location::Stdin) {
        location.name()
    } else {
        argument::shown_name(&spec, &location)
    };
    match argument::input_at(&location, options).and_then(unpack) {
        Ok((input, is_unpacked)) => Ok(TableInput { input, name, is_unpacked }),
        Err(cause) => Err(OpenError::Input { name, cause }),
    }
}

/// Returns the table, and whether it had to be unpacked.
fn unpack(mut input: Input) -> Result<(Input, bool), ReadError> {
    for depth in 0..=MAX_CONTAINER_DEPTH {
        let probe = input.probe_first_line()?;
        let format = format_of(&probe);
        let is = |other: Format| other.name == format.name;
        let is_lines = is(nmea::FORMAT) && nmea::has_only_position_sentences(&probe.text)
            || (is(geojson::FORMAT) || is(geojson::ESRI))
                && geojson::is_lines_of_points(&probe.text)
            || is(geojson::LOG);
        if is(table::FORMAT) || is(table::WKT) || is_lines {
            return Ok((input, depth > 0));
        }
        let inner = match format.opener {
            Opener::Members(unpack) => unpack(input)?,
            Opener::Tables(unpack) => {
                unpack(input)?.into_iter().map(without_line_breaks).collect::<Result<_, _>>()?
            }
            Opener::Archive(list) => members::select(&input.without_bytes(), list(input)?)?.members,
            Opener::Datasets(_) if is(parquet::FORMAT) => vec![parquet::as_table(input)?],
            Opener::Datasets(_) | Opener::Wgs84(_) | Opener::Tiles(_) => {
                if is(foreign::BY_NAME)
                    && let Some(foreign) = foreign::identify(&probe)
                {
                    return Err(foreign.refusal(&input.path_or_name()).into());
                }
                return Err(not_a_table(format, &input).into());
            }
        };
        input = match <[Input; 1]>::try_from(inner) {
            Ok([only]) => only,
            Err(all) => return Err(NotOneTable::Several(all.len()).into()),
        };
    }
    Err(ContainerError::TooDeep.into())
}

/// Puts a space for each line break in the cells of a sheet.
fn without_line_breaks(sheet: Input) -> Result<Input, ReadError> {
    let name = sheet.name().to_owned();
    let text = sheet.into_text()?.replace(table::SHEET_LINE_BREAK, " ");
    Ok(Input::from_stream(&name, std::io::Cursor::new(text)))
}

fn not_a_table(format: &Format, input: &Input) -> NotOneTable {
    /// The formats that usually hold one layer, which ogr2ogr can then write as one CSV file.
    const CONVERTIBLE: [&str; 5] = ["geojson", "topojson", "shapefile", "geopackage", "flatgeobuf"];
    match input.path() {
        Some(path) if CONVERTIBLE.contains(&format.name) => {
            NotOneTable::Features { title: format.title, path: path.to_string_lossy().into() }
        }
        _ => NotOneTable::Other(format.title),
    }
}
