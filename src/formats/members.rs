//! Chooses which members of an archive to open. The others are icons, sidecars or documentation.

use std::path::Path;

use super::error::{ContentError, ReadError};
use super::foreign::{self, Refusal};
use super::format::{Format, Opener};
use super::input::Input;
use super::registry::{access_for, format_by_extension, recognise};
use super::{kml, packed, photo, table};
use crate::io::Codec;
use crate::text::clean;

/// If no member has the name of a data file, the contents of this many are looked at.
const MAX_PROBED_MEMBERS: usize = 50;

pub(super) struct Selection {
    /// There is at least one.
    pub members: Vec<Input>,
    /// Names a member that is geodata in a format that mapglass does not read.
    pub note: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("it is a zip archive with no .kml, .gpx, .geojson or .csv in it, nor a GIS file")]
struct NoData;

impl ContentError for NoData {}

pub(super) fn select(archive: &Input, all: Vec<Input>) -> Result<Selection, ReadError> {
    let name = archive.name().to_owned();
    let path = archive.path_or_name();
    let unsupported = all.iter().find_map(|member| unsupported(member.name(), &path));
    let as_likely_read = |member: Input| {
        let access = access_for(member.name());
        member.read_as(access)
    };
    let (mut members, others): (Vec<_>, Vec<_>) =
        all.into_iter().map(as_likely_read).partition(|member| is_named_as_data(member.name()));
    members = kml::without_overlay_parts(members);
    if members.is_empty() && unsupported.is_none() {
        members = by_content(others)?;
    }
    let note = match unsupported {
        Some((_, refusal)) if members.is_empty() => return Err(refusal.into()),
        Some((member, refusal)) => Some(clean(&format!("left out {member}: {refusal}"))),
        None => None,
    };
    match <[Input; 1]>::try_from(members) {
        // A lone member takes the archive's name, because nearly every KMZ calls it doc.kml.
        Ok([only]) if note.is_none() => Ok(Selection { members: vec![only.named(name)], note }),
        Ok(only) => Ok(Selection { members: only.into(), note }),
        Err(none) if none.is_empty() => Err(NoData.into()),
        Err(members) => Ok(Selection { members, note }),
    }
}

fn extension_of(name: &Path) -> String {
    name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A `.txt` is more likely a README, a picture an icon, and a workbook a key to the columns.
fn is_named_as_data(name: &str) -> bool {
    let mut name = Path::new(name).to_owned();
    if Codec::EXTENSIONS.contains(&extension_of(&name).as_str()) {
        name.set_extension("");
    }
    let extension = extension_of(&name);
    let holds_data = |format: &Format| {
        matches!(format.opener, Opener::Datasets(_) | Opener::Wgs84(_) | Opener::Tiles(_))
    };
    extension != "txt"
        && !photo::FORMAT.extensions.contains(&extension.as_str())
        && format_by_extension(&extension).is_some_and(holds_data)
}

/// Keeps the members whose content is recognised. Any text passes for a table and any picture for
/// a photo, so those count only if the archive holds nothing else.
fn by_content(members: Vec<Input>) -> Result<Vec<Input>, ReadError> {
    let is_alone = members.len() == 1;
    let mut recognised = Vec::new();
    for mut member in members.into_iter().take(MAX_PROBED_MEMBERS) {
        if let Some(codec) = packed::codec_of(&member.probe()?) {
            member = member.decompressed(codec);
        }
        let probe = member.probe()?;
        let format = recognise(&member, probe);
        let is = |other: Format| other.name == format.name;
        let is_weak = is(table::FORMAT) || is(photo::FORMAT) || is(foreign::BY_NAME);
        let is_readme = member.name().to_lowercase().contains("readme");
        if !is_weak || is_alone && !is_readme && !is(foreign::BY_NAME) {
            recognised.push(member);
        }
    }
    Ok(recognised)
}

/// If the member is geodata in a format that mapglass does not read, returns its path and an error
/// that says how to convert it. The command uses `/vsizip/`, so GDAL needs no unpacking.
fn unsupported(member: &str, archive: &str) -> Option<(String, Refusal)> {
    // A File Geodatabase is a folder, so use the folder's path for any file inside it.
    let data = member.find(".gdb/").map_or(member, |start| &member[..start + ".gdb".len()]);
    let extension = extension_of(data.as_ref());
    if !["gdb", "gml", "dxf", "mif"].contains(&extension.as_str()) {
        return None;
    }
    let foreign = foreign::by_extension(&extension)?;
    Some((data.into(), foreign.refusal(&format!("/vsizip/{archive}/{data}"))))
}
