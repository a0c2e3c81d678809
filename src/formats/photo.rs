//! Reads a geotagged photo, or a folder of photos, as points at the GPS positions in the EXIF tags.

use std::io::BufReader;
use std::path::{Path, PathBuf};

use exif::{Exif, In, Tag, Value};

use super::error::{ContentError, ReadError};
use super::format::{Format, Opener, read_feature_set};
use super::input::Input;
use super::numbers;
use super::tile_sets::{folder_entries, has_zoom_levels};
use crate::coords::LatLon;
use crate::features::{self, Builder, Feature, FieldType};
use crate::notation::{Reading, StatedDatum};

pub(super) const FORMAT: Format = Format {
    name: "photo",
    title: "a photo",
    extensions: &["jpg", "jpeg", "heic", "heif", "png", "webp"],
    recognises: |probe| {
        // The signatures of JPEG, PNG, WebP and the HEIF family (HEIC and AVIF).
        let has = |offset: usize, signature: &[u8]| {
            probe.bytes.get(offset..).is_some_and(|b| b.starts_with(signature))
        };
        has(0, b"\xff\xd8\xff")
            || has(0, b"\x89PNG")
            || has(8, b"WEBP")
            || [b"ftyphei", b"ftypmif", b"ftypavi"].iter().any(|brand| has(4, *brand))
    },
    opener: Opener::Wgs84(|input, _| read_feature_set(input, read)),
};

/// A folder of photos opens as one layer. A folder of tiles is not mistaken for one, because its
/// pictures are in `Z/X/` subfolders.
pub(super) const FOLDER: Format = Format {
    name: "photos",
    title: "a folder of photos",
    extensions: &[],
    recognises: |probe| {
        probe
            .path
            .as_deref()
            .is_some_and(|path| !photos_in(path).is_empty() && !has_zoom_levels(path))
    },
    opener: Opener::Wgs84(|input, _| read_feature_set(input, read_folder)),
};

#[derive(Debug, thiserror::Error)]
enum PhotoError {
    #[error("it is a picture that does not say where it was taken")]
    NoPosition,
    #[error("it is a photo whose camera had no fix")]
    NoFix,
}

impl ContentError for PhotoError {}

pub(super) fn has_extension(name: &str) -> bool {
    let own = Path::new(name).extension().unwrap_or_default();
    FORMAT.extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}

fn photos_in(folder: &Path) -> Vec<PathBuf> {
    let is_photo = |path: &PathBuf| has_extension(&path.to_string_lossy()) && path.is_file();
    let mut photos: Vec<_> = folder_entries(folder).filter(is_photo).collect();
    photos.sort();
    photos
}

fn read_folder(input: Input, builder: &mut Builder) -> Result<(), ReadError> {
    for path in input.path().map(photos_in).unwrap_or_default() {
        let photo = Input::open(&path, None).map_err(ReadError::from);
        if let Err(cause) = photo.and_then(|photo| read(photo, builder)) {
            builder.problem_with(path.file_name().unwrap_or_default().display(), cause);
        }
    }
    Ok(())
}

fn read(input: Input, builder: &mut Builder) -> Result<(), ReadError> {
    let name = input.name().to_owned();
    let file = input.into_seekable()?;
    let mut reader = exif::Reader::new();
    let tags = reader.continue_on_error(true).read_from_container(&mut BufReader::new(file));
    let tags = tags.or_else(|error| error.distill_partial_result(drop)).ok();
    let tags = tags.filter(|tags| tags.get_field(Tag::GPSLatitude, In::PRIMARY).is_some());
    let tags = tags.ok_or(PhotoError::NoPosition)?;

    let mut feature = Feature::point(position(&tags, builder)?).named(name);
    if let Some(taken) = text(&tags, Tag::DateTimeOriginal) {
        // EXIF writes dates as "2024:05:01 10:00:00".
        let taken = features::Value::read(&taken.replacen(':', "-", 2), FieldType::Time);
        feature.push_attribute("time", taken);
    }
    if let Some(&[metres]) = rationals(&tags, Tag::GPSAltitude).as_deref() {
        let reference = tags.get_field(Tag::GPSAltitudeRef, In::PRIMARY);
        let is_below_sea = reference.and_then(|field| field.value.get_uint(0)) == Some(1);
        feature.push_attribute("ele", if is_below_sea { -metres } else { metres });
    }
    builder.add(feature);
    Ok(())
}

/// Reads the GPS position, shifted to WGS84 if the tags name another datum.
fn position(tags: &Exif, builder: &mut Builder) -> Result<LatLon, ReadError> {
    let mut angle = |tag, reference, negative: &str| {
        let parts = rationals(tags, tag).unwrap_or_default();
        // The parts are degrees, minutes and seconds. Cameras write an unused part as 0/0.
        let parts = parts.iter().zip([1.0, 60.0, 3600.0]).filter(|(part, _)| part.is_finite());
        let degrees: f64 = parts.map(|(part, per_degree)| part / per_degree).sum();
        let hemisphere = text(tags, reference);
        if hemisphere.is_none() {
            builder.note("the photo does not name its hemispheres; assumed north and east".into());
        }
        if hemisphere.is_some_and(|letter| letter.starts_with(negative)) {
            -degrees
        } else {
            degrees
        }
    };
    let lat = angle(Tag::GPSLatitude, Tag::GPSLatitudeRef, "S");
    let lon = angle(Tag::GPSLongitude, Tag::GPSLongitudeRef, "W");
    let position = numbers::position(lat, lon)?;
    if position == LatLon::default() {
        return Err(PhotoError::NoFix.into());
    }
    let datum =
        text(tags, Tag::GPSMapDatum).and_then(|name| StatedDatum::find(&format!("datum {name}")));
    let Some(datum) = datum else { return Ok(position) };
    let shifted = datum.applied_to(Reading::new(position, "EXIF tags").into());
    if let Some(doubt) = shifted.doubt {
        builder.note(doubt);
    }
    Ok(shifted.best.position)
}

fn rationals(tags: &Exif, tag: Tag) -> Option<Vec<f64>> {
    match &tags.get_field(tag, In::PRIMARY)?.value {
        Value::Rational(parts) => Some(parts.iter().map(|part| part.to_f64()).collect()),
        Value::SRational(parts) => Some(parts.iter().map(|part| part.to_f64().abs()).collect()),
        _ => None,
    }
}

fn text(tags: &Exif, tag: Tag) -> Option<String> {
    let Value::Ascii(texts) = &tags.get_field(tag, In::PRIMARY)?.value else { return None };
    Some(String::from_utf8_lossy(texts.first()?).trim().to_owned()).filter(|text| !text.is_empty())
}
