//! Reads the items of GDAL's metadata tag that bear on transparency and on overviews.

use roxmltree::Node;
use tiff_reader::Ifd;

use crate::io::parse_xml;

const GDAL_METADATA: u16 = 42112;

pub(super) fn xml(ifd: &Ifd) -> Option<&str> {
    ifd.tag(GDAL_METADATA)?.value.as_str()
}

/// The bands whose colour interpretation is stated, each with whether that is alpha.
pub(super) fn alpha_statements(ifd: &Ifd) -> Vec<(usize, bool)> {
    const ROLE: &str = "colorinterp";
    read_items(ifd, ROLE, |item| {
        if item.attribute("role") != Some(ROLE) {
            return None;
        }
        Some((item.attribute("sample")?.parse().ok()?, item.text() == Some("Alpha")))
    })
}

/// The values of all bands that together mark a pixel without data, with spaces between them.
pub(super) fn no_data_pixel(ifd: &Ifd) -> Option<String> {
    const NAME: &str = "NODATA_VALUES";
    let mut found = read_items(ifd, NAME, |item| {
        if item.attribute("name") == Some(NAME) { item.text().map(String::from) } else { None }
    });
    found.pop()
}

/// Whether an overview has greys from 0 to 255 where its image has only 0 and 1.
pub(super) fn is_grey_from_bits(ifd: &Ifd) -> bool {
    xml(ifd).is_some_and(|xml| xml.contains("AVERAGE_BIT2"))
}

/// The XML is parsed only if it contains `word`, which is rare.
fn read_items<T>(ifd: &Ifd, word: &str, read: impl Fn(Node) -> Option<T>) -> Vec<T> {
    let Some(Ok(document)) = xml(ifd).filter(|xml| xml.contains(word)).map(parse_xml) else {
        return Vec::new();
    };
    document.descendants().filter(|node| node.has_tag_name("Item")).filter_map(read).collect()
}
