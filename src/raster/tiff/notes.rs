//! Says which of an image's tags would change the picture, and are not obeyed.

use super::image::Image;
use super::tags;

const ORIENTATION: u16 = 274;
/// The orientation in which the first row is the top and the first column is the left.
const TOP_LEFT: u16 = 1;

const TURNED: &str = "its Orientation tag says that the picture is turned or mirrored; \
    as in GDAL, the tag is ignored and the georeferencing applies to the rows as they are stored";
const PREMULTIPLIED: &str = "its colours are premultiplied by alpha; \
    as in GDAL, they are used as they are stored, so translucent parts are drawn too dark";

pub(super) fn ignored_tags(image: &Image) -> Vec<String> {
    let ifd = image.ifd();
    let mut notes = Vec::new();
    let orientation = ifd.tag(ORIENTATION).and_then(|tag| tag.value.as_u16());
    if orientation.is_some_and(|orientation| orientation > TOP_LEFT) {
        notes.push(TURNED.into());
    }
    if tags::is_premultiplied(ifd) {
        notes.push(PREMULTIPLIED.into());
    }
    if !image.is_converted_to_rgb()
        && let Some(name) = ifd.photometric_interpretation().and_then(color_space_name)
    {
        notes.push(format!(
            "its bands hold {name}, which mapglass does not convert, so the colours are not true"
        ));
    }
    notes
}

/// The name of a photometric interpretation whose colours would need a conversion.
fn color_space_name(code: u16) -> Option<&'static str> {
    match code {
        5 => Some("amounts of ink"),
        8 => Some("CIELAB colours"),
        9 => Some("ICC L*a*b* colours"),
        10 => Some("ITU L*a*b* colours"),
        32803 => Some("the colour mosaic of a camera"),
        _ => None,
    }
}
