//! Recognises files that mapglass cannot read, so that the error can name the format and say how to
//! convert it. Without this, such files would be misread as lines of text.

mod known;

pub(super) use self::known::Refusal;
pub(super) use self::known::raster_remedy;
use self::known::{Foreign, KNOWN};
use super::error::{ContentError, ReadError};
use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::{Input, Probe};
use super::xml;

/// A known foreign format with a reliable signature.
pub(super) const BY_CONTENT: Format = Format {
    name: "foreign",
    title: "in another format",
    extensions: &[],
    recognises: |probe| by_content(probe).is_some(),
    opener: Opener::Datasets(refuse),
};

/// A known foreign format, recognised only by its extension. It is tried after the supported
/// formats have had their chance to recognise the content.
pub(super) const BY_NAME: Format =
    Format { recognises: |probe| by_extension(&probe.extension).is_some(), ..BY_CONTENT };

pub(super) const OTHER_XML: Format = Format {
    title: "XML",
    recognises: |probe| xml::root_name(&probe.text).is_some(),
    ..BY_CONTENT
};

pub(super) const OTHER_BINARY: Format =
    Format { title: "a binary file", recognises: Probe::is_binary, ..BY_CONTENT };

pub(super) fn extensions() -> impl Iterator<Item = &'static &'static str> {
    KNOWN.iter().flat_map(|foreign| foreign.extensions)
}

pub(super) fn identify(probe: &Probe) -> Option<&'static Foreign> {
    by_content(probe).or_else(|| by_extension(&probe.extension))
}

pub(super) fn by_extension(extension: &str) -> Option<&'static Foreign> {
    KNOWN.iter().find(|foreign| foreign.extensions.contains(&extension))
}

fn by_content(probe: &Probe) -> Option<&'static Foreign> {
    KNOWN.iter().find(|foreign| foreign.signatures.iter().any(|signature| signature.matches(probe)))
}

/// The error for a file in no format that is known by name.
#[derive(Debug, thiserror::Error)]
#[error(
    "it is {}, in no format that mapglass reads; if it holds geodata, GDAL's ogr2ogr may make \
     GeoJSON of it",
    .xml_root.as_ref().map_or("a binary file".into(), |root| format!("XML that starts with <{root}>"))
)]
struct UnknownFormat {
    xml_root: Option<String>,
}

impl ContentError for UnknownFormat {}

fn refuse(mut input: Input, _: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let probe = input.probe()?;
    if let Some(foreign) = identify(&probe) {
        return Err(foreign.refusal(&input.path_or_name()).into());
    }
    let xml_root = if probe.is_binary() { None } else { xml::root_name(&probe.text) };
    Err(UnknownFormat { xml_root }.into())
}
