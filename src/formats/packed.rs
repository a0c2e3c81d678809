//! The container formats gzip and zip (including KMZ). They unpack to inputs whose own formats are
//! then detected.

use std::io;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::archive::Archive;
use super::format::{Format, Opener};
use super::gis::{flatgeobuf, geopackage, parquet, shapefile};
use super::input::Input;
use super::{foreign, geojson, gpx, kml, nmea, raster, table, tcx};

pub(super) const GZIP: Format = Format {
    name: "gzip",
    title: "gzip",
    extensions: &["gz"],
    recognises: |probe| probe.bytes.starts_with(&[0x1f, 0x8b]),
    opener: Opener::Members(|input| Ok(vec![input.unpacked(MultiGzDecoder::new)])),
};

pub(super) const ZIP: Format = Format {
    name: "zip",
    title: "a zip archive",
    extensions: &["kmz", "zip"],
    recognises: |probe| matches!(probe.bytes[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]),
    opener: Opener::Members(|input| Ok(members(input)?)),
};

/// The formats that are opened from a zip. Other members are icons, sidecars or documentation.
const FORMATS_IN_ZIP: [Format; 13] = [
    shapefile::FORMAT,
    geopackage::FORMAT,
    flatgeobuf::FORMAT,
    parquet::FORMAT,
    raster::TIFF,
    kml::FORMAT,
    gpx::FORMAT,
    tcx::FORMAT,
    nmea::FORMAT,
    geojson::FORMAT,
    geojson::topology::FORMAT,
    table::WKT,
    table::FORMAT,
];

/// Unpacks the members of a zip that hold geodata.
fn members(input: Input) -> io::Result<Vec<Input>> {
    let name = input.name().to_owned();
    let location = input.location();
    let archive = Archive::new(input.into_seekable()?)?;
    let mut found = archive.members();
    let refusal = found.iter().find_map(|member| unsupported_member(member, &location));
    found.retain(|member| holds_data(member));
    let mut members = match (&found[..], &refusal) {
        ([], Some((_, cause))) => return Err(io::Error::other(cause.clone())),
        ([], None) => {
            let cause =
                "it is a zip archive with no .kml, .gpx, .geojson or .csv in it, nor a GIS file";
            return Err(io::Error::other(cause));
        }
        // A lone member takes the archive's name, because nearly every KMZ calls it doc.kml.
        ([only], None) => vec![Input::from_member(&archive, only)?.named(name)],
        (all, _) => all
            .iter()
            .map(|member| Input::from_member(&archive, member))
            .collect::<Result<_, _>>()?,
    };
    // Add an unsupported member as an input that fails, so that a note says it was left out.
    if let Some((member, cause)) = refusal {
        members.push(Input::from_stream(&member, FailingReader(cause)));
    }
    Ok(members)
}

/// If the member is geodata in a format that mapglass does not read, returns its path and an error
/// that says how to convert it. The command uses `/vsizip/`, so GDAL needs no unpacking.
fn unsupported_member(member: &str, archive: &str) -> Option<(String, String)> {
    // A File Geodatabase is a folder, so use the folder's path for any file inside it.
    let data = member.find(".gdb/").map_or(member, |start| &member[..start + ".gdb".len()]);
    let extension = Path::new(data).extension()?.to_str()?.to_lowercase();
    if !["gdb", "gml", "dxf", "mif"].contains(&extension.as_str()) {
        return None;
    }
    let foreign = foreign::by_extension(&extension)?;
    Some((data.into(), foreign.refusal(&format!("/vsizip/{archive}/{data}"))))
}

/// A reader whose every read fails with this message.
struct FailingReader(String);

impl io::Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}

/// Whether a member's extension is that of a data file. A `.txt` is more likely a README.
fn holds_data(member: &str) -> bool {
    let member_extension = Path::new(member).extension().unwrap_or_default();
    let mut extensions = FORMATS_IN_ZIP.iter().flat_map(|format| format.extensions);
    extensions
        .any(|&extension| extension != "txt" && member_extension.eq_ignore_ascii_case(extension))
}
