//! Opens KML's ground overlays, which are images that lie on the ground, as rasters.
//!
//! An overlay is a layer of its own. The exception is a super-overlay, in which many overlays are the
//! tiles of one image at several levels of detail. Those become a single raster.

mod files;
mod links;
mod overlay;
mod patchwork;
mod placement;

use std::collections::HashSet;
use std::sync::Arc;

use self::files::{FileError, Files};
pub(in crate::formats) use self::links::without_overlay_parts;
pub(super) use self::overlay::Found;
use self::overlay::Overlay;
use self::patchwork::Patch;
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::input::Input;
use crate::formats::rasters::embedded;
use crate::formats::system::StatedCrs;
use crate::raster::{SourceImage, ToWorld};
use crate::text::clean;

const MAX_LAYERS: usize = 500;
/// The pictures of the separate layers are held decoded, so their pixels are limited together.
const MAX_PIXELS: usize = 256 << 20;
const TINT_NOTE: &str = "its color tints the image, and the tint is not drawn";
const TIME_NOTE: &str = "it is meant for a certain time, and is drawn whatever the time";
const ZOOM_NOTE: &str = "it is meant for certain zoom levels, and is drawn at all of them";
const HIDDEN_NOTE: &str = "the file hides it; the layer list or --layer shows it";

#[derive(Debug, thiserror::Error)]
enum OverlayError {
    #[error("the overlay \"{name:.60}\": {cause}")]
    In {
        name: String,
        #[source]
        cause: ReadError,
    },
    #[error("its image is not PNG, JPEG, WebP or TIFF")]
    UnknownImage,
    #[error("it uses only a part of its image, which mapglass cannot cut out")]
    Cropped,
    #[error("it has more than the limit of {MAX_LAYERS} overlays; --layer chooses one")]
    TooMany,
    #[error(
        "the file's images have more than the limit of {} million pixels; --layer chooses one",
        MAX_PIXELS >> 20
    )]
    TooManyPixels,
}

impl ContentError for OverlayError {}

/// The layers that a document's overlays give.
#[derive(Default)]
pub(super) struct Layers {
    /// In the order in which they are drawn. Each has its own result, so that one can fail alone.
    pub outcomes: Vec<Result<Dataset, ReadError>>,
    /// The document's links that have not been followed to the end.
    pub other_links: Vec<String>,
}

/// `document` is only for its name and its place. If it has placemarks, they keep its name.
pub(super) fn open(
    found: Found,
    document: &Input,
    has_placemarks: bool,
    options: &OpenOptions,
) -> Layers {
    let mut files = Files::beside(document);
    let links::Reached { overlays, other_links, .. } = links::follow(found, &files);
    let (mut tiles, mut plain): (Vec<_>, Vec<_>) =
        overlays.into_iter().partition(|overlay| overlay.has_zoom_limits);
    if tiles.iter().all(|tile| tile.draw_order == tiles[0].draw_order && !tile.is_linked) {
        plain.append(&mut tiles);
    }
    // Each group becomes a layer.
    let mut groups: Vec<_> = plain.into_iter().map(|overlay| vec![overlay]).collect();
    if !tiles.is_empty() {
        tiles.sort_by_key(|tile| tile.draw_order);
        groups.push(tiles);
    }
    groups.sort_by_key(|group| group[0].draw_order);
    let names = names_of(&groups, document.name(), has_placemarks);
    let mut named: Vec<_> = names.into_iter().zip(groups).collect();
    if named.iter().any(|(name, _)| options.part.is_layer(name)) {
        named.retain(|(name, _)| options.part.is_layer(name));
    }
    let has_too_many = named.len() > MAX_LAYERS;
    named.truncate(MAX_LAYERS);

    // KML is always in degrees on WGS84, whatever the flags say.
    let options = OpenOptions { table: Default::default(), ..options.clone() };
    let mut pixels_left = MAX_PIXELS;
    let mut outcomes = Vec::new();
    for (name, group) in named {
        let image = match &group[..] {
            [overlay] => read_single(overlay, &mut files, &mut pixels_left),
            tiles => read_tiles(tiles, &mut files),
        };
        let dataset = image.and_then(|image| into_layer(&name, image, &group, &options));
        outcomes.push(dataset.map_err(|cause| OverlayError::In { name, cause }.into()));
    }
    if has_too_many {
        outcomes.push(Err(OverlayError::TooMany.into()));
    }
    Layers { outcomes, other_links }
}

/// A different name for each layer: its own, or else that of the document or of its image.
fn names_of(groups: &[Vec<Overlay>], document: &str, has_placemarks: bool) -> Vec<String> {
    let mut taken = HashSet::new();
    if has_placemarks {
        taken.insert(document.to_lowercase());
    }
    let name_of = |(index, group): (usize, &Vec<Overlay>)| {
        let name = match &group[..] {
            [Overlay { name: Some(name), .. }] => name,
            [only] if groups.len() > 1 || has_placemarks => only.image_name(),
            _ => document,
        };
        let mut name = clean(name);
        while !taken.insert(name.to_lowercase()) {
            name = format!("{name} ({})", index + 1);
        }
        name
    };
    groups.iter().enumerate().map(name_of).collect()
}

struct Placed {
    image: SourceImage,
    to_world: ToWorld,
    note: Option<String>,
}

fn read_single(
    overlay: &Overlay,
    files: &mut Files,
    pixels_left: &mut usize,
) -> Result<Placed, ReadError> {
    let bytes = read_image(overlay, files)?;
    let image = if bytes.starts_with(b"II") || bytes.starts_with(b"MM") {
        SourceImage::from_tiff(Arc::new(bytes), |_| None)?
    } else {
        let [width, height] = picture_size(&bytes)?;
        let left = pixels_left.checked_sub(width.saturating_mul(height));
        *pixels_left = left.ok_or(OverlayError::TooManyPixels)?;
        SourceImage::from_picture(&bytes)?
    };
    let to_world = overlay.placement.clone()?.to_world(image.size().to_array())?;
    Ok(Placed { image, to_world, note: overlay.has_zoom_limits.then(|| ZOOM_NOTE.into()) })
}

fn read_tiles(tiles: &[Overlay], files: &mut Files) -> Result<Placed, ReadError> {
    let mut patches = Vec::new();
    let mut failures = Vec::new();
    for tile in tiles {
        let patch = read_image(tile, files).and_then(|bytes| {
            let size = picture_size(&bytes)?;
            let to_world = tile.placement.clone()?.to_world(size)?;
            Ok(Patch { bytes, size, to_world, draw_order: tile.draw_order })
        });
        match patch {
            Ok(patch) => patches.push(patch),
            Err(_) if files.is_exhausted() => return Err(FileError::TooLarge.into()),
            Err(cause) => failures.push(cause),
        }
    }
    let note = match failures.first() {
        Some(first) if patches.is_empty() => return Err(first.clone()),
        Some(first) => Some(format!(
            "left out {} of its {} tiles; of the first, {first}",
            failures.len(),
            tiles.len()
        )),
        None => None,
    };
    let (image, to_world) = patchwork::join(patches)?;
    Ok(Placed { image, to_world, note })
}

fn read_image(overlay: &Overlay, files: &mut Files) -> Result<Vec<u8>, ReadError> {
    if overlay.is_cropped {
        return Err(OverlayError::Cropped.into());
    }
    files.read(&overlay.folder, &overlay.href)
}

fn picture_size(bytes: &[u8]) -> Result<[usize; 2], OverlayError> {
    let size = imagesize::blob_size(bytes).map_err(|_| OverlayError::UnknownImage)?;
    Ok([size.width, size.height])
}

/// The first overlay of `group` decides how the layer looks.
fn into_layer(
    name: &str,
    Placed { image, to_world, note }: Placed,
    group: &[Overlay],
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    let crs = StatedCrs::Forms(vec!["EPSG:4326".into()]);
    let mut dataset = embedded::place(name, image, to_world, &crs, options)?;
    let [red, green, blue, alpha] = group[0].color;
    dataset.look.opacity = f32::from(alpha) / f32::from(u8::MAX);
    dataset.look.is_visible = group[0].is_visible || options.part.is_layer(name);
    dataset.notes.extend(note);
    for (applies, note) in [
        ([red, green, blue] != [u8::MAX; 3], TINT_NOTE),
        (group.iter().any(|overlay| overlay.has_time), TIME_NOTE),
        (!dataset.look.is_visible, HIDDEN_NOTE),
    ] {
        if applies {
            dataset.notes.push(note.into());
        }
    }
    Ok(dataset)
}
