//! Containers: gzip, and zip, which KMZ is.

use std::io;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::archive::Archive;
use super::format::{Format, Opener};
use super::input::Input;
use super::{geojson, gpx, kml, table};

pub(super) const GZIP: Format = Format {
    name: "gzip",
    endings: &["gz"],
    recognises: |probe| probe.bytes.starts_with(&[0x1f, 0x8b]),
    opener: Opener::Members(|input| Ok(vec![input.unpacked(MultiGzDecoder::new)])),
};

pub(super) const ZIP: Format = Format {
    name: "zip",
    endings: &["kmz"],
    recognises: |probe| matches!(probe.bytes[..], [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]),
    opener: Opener::Members(|input| members(input).map_err(|error| error.to_string())),
};

/// What is looked for in a zip. Its other members are icons, sidecars and files to be read by people.
const PACKABLE: [Format; 5] =
    [kml::FORMAT, gpx::FORMAT, geojson::FORMAT, table::WKT, table::FORMAT];

fn members(input: Input) -> io::Result<Vec<Input>> {
    let name = input.name().to_owned();
    let archive = Archive::new(input.into_seekable()?)?;
    let mut found = archive.members();
    found.retain(|member| holds_data(member));
    match &found[..] {
        [] => {
            Err(io::Error::other("it is a zip archive with no .kml, .gpx, .geojson or .csv in it"))
        }
        // Nearly every KMZ calls its one member doc.kml.
        [only] => Ok(vec![Input::of_member(&archive, only)?.named(name)]),
        all => all.iter().map(|member| Input::of_member(&archive, member)).collect(),
    }
}

fn holds_data(member: &str) -> bool {
    let own = Path::new(member).extension().unwrap_or_default();
    let mut endings = PACKABLE.iter().flat_map(|format| format.endings);
    endings.any(|&ending| ending != "txt" && own.eq_ignore_ascii_case(ending))
}
