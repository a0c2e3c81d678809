//! Containers: gzip, and zip, which KMZ is.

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
    opener: Opener::Members(|input| members(input).map_err(|error| error.to_string())),
};

/// What is looked for in a zip. Its other members are icons, sidecars and files to be read by people.
const PACKABLE: [Format; 13] = [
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

fn members(input: Input) -> io::Result<Vec<Input>> {
    let name = input.name().to_owned();
    let location = input.location();
    let archive = Archive::new(input.into_seekable()?)?;
    let mut found = archive.members();
    let refusal = found.iter().find_map(|member| refusal_of(member, &location));
    found.retain(|member| holds_data(member));
    let mut members = match (&found[..], refusal.clone()) {
        ([], refusal) => {
            let none =
                "it is a zip archive with no .kml, .gpx, .geojson or .csv in it, nor a GIS file";
            return Err(io::Error::other(refusal.map_or(none.into(), |(_, cause)| cause)));
        }
        // Nearly every KMZ calls its one member doc.kml.
        ([only], None) => vec![Input::of_member(&archive, only)?.named(name)],
        (all, _) => {
            all.iter().map(|member| Input::of_member(&archive, member)).collect::<Result<_, _>>()?
        }
    };
    // It fails when it is opened, and so is named as left out.
    members.extend(refusal.map(|(member, cause)| Input::of_stream(&member, Failing(cause))));
    Ok(members)
}

/// A member that holds geodata in a foreign format, and the way out. GDAL reads it in place.
fn refusal_of(member: &str, archive: &str) -> Option<(String, String)> {
    let data = member.find(".gdb/").map_or(member, |at| &member[..at + ".gdb".len()]);
    let extension = Path::new(data).extension()?.to_str()?.to_lowercase();
    let is_main = ["gdb", "gml", "dxf", "mif"].contains(&extension.as_str());
    let foreign = foreign::by_extension(&extension).filter(|_| is_main)?;
    Some((data.into(), foreign.refusal(&format!("/vsizip/{archive}/{data}"))))
}

struct Failing(String);

impl io::Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}

fn holds_data(member: &str) -> bool {
    let own = Path::new(member).extension().unwrap_or_default();
    let mut extensions = PACKABLE.iter().flat_map(|format| format.extensions);
    extensions.any(|&extension| extension != "txt" && own.eq_ignore_ascii_case(extension))
}
