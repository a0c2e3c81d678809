//! One page of features, and what it says about the others.

use crate::formats::json::{Document, Items, Json, to_text};

/// The members that are about one page. They are left out when pages are joined.
#[rustfmt::skip]
const PAGE_MEMBERS: [&str; 11] = [
    "features", "bbox", "links", "next", "previous", "numberMatched", "numberReturned",
    "totalFeatures", "context", "exceededTransferLimit", "properties",
];
/// A document without any of these is no page of a service.
const MARKERS: [&str; 4] =
    ["\"numberMatched\"", "\"totalFeatures\"", "\"exceededTransferLimit\"", "\"next\""];
/// The markers stand before or after the features, so only this much of each end is searched.
const END_BYTES: usize = 64 << 10;

pub(super) struct Page<'a> {
    document: Json<'a>,
    /// The text of the array of features.
    list: &'a str,
    /// How many features there are, if `list` does not hold them.
    known_count: Option<usize>,
}

/// A feature as its page has it.
pub(super) struct RawFeature<'a> {
    pub text: &'a str,
    /// Whether it has an identifier, so that no other feature can have the same text.
    pub has_id: bool,
}

pub(super) enum NextLink {
    Get(String),
    /// The next page needs a request with a body, as in some STAC catalogues.
    Post,
}

/// Whether the text may say that it has further pages. This is quick even for a huge file.
pub(super) fn has_marker(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(END_BYTES)];
    let end = &text[text.floor_char_boundary(text.len().saturating_sub(END_BYTES))..];
    MARKERS.iter().any(|marker| start.contains(marker) || end.contains(marker))
}

impl<'a> Page<'a> {
    /// Returns `None` unless the text is one whole collection, in GeoJSON or in Esri's JSON.
    pub fn parse(text: &'a str) -> Option<Self> {
        let Document { value, rest } = Document::parse(text.trim_start());
        let list = match value.get("features")? {
            Json::List(list) => list,
            Json::Array(items) if items.is_empty() => "[]",
            _ => return None,
        };
        rest.ok()?.trim().is_empty().then_some(Self { document: value, list, known_count: None })
    }

    pub fn with_count(self, known_count: Option<usize>) -> Self {
        Self { known_count, ..self }
    }

    pub fn count(&self) -> usize {
        self.known_count.unwrap_or_else(|| self.features().count())
    }

    pub fn features(&self) -> impl Iterator<Item = RawFeature<'a>> + use<'a> {
        let mut items = Items::of(self.list);
        std::iter::from_fn(move || {
            let before = items.rest();
            // A broken feature is passed on too, for the reader to report.
            let item = items.next()?;
            let text = before[..before.len() - items.rest().len()].trim().trim_matches(',').trim();
            let has_id = item.is_ok_and(|(feature, _)| {
                !feature.at("id").is_null() || feature.at("attributes").is_object()
            });
            Some(RawFeature { text, has_id })
        })
    }

    /// How many features there are on all pages. A service may leave that out, or write "unknown".
    pub fn total(&self) -> Option<usize> {
        let document = &self.document;
        let counts = [
            document.at("numberMatched"),
            document.at("totalFeatures"),
            document.at("context").at("matched"),
        ];
        counts.into_iter().find_map(Json::as_f64).map(|count| count as usize)
    }

    /// Whether the page says that the service has other features too.
    pub fn is_partial(&self) -> bool {
        match self.total() {
            Some(total) => self.count() < total,
            None => self.exceeds_transfer_limit() || self.next_link().is_some(),
        }
    }

    /// Whether ArcGIS says that there are more. In GeoJSON it does so under `properties`.
    pub fn exceeds_transfer_limit(&self) -> bool {
        [&self.document, self.document.at("properties")]
            .iter()
            .any(|object| object.at("exceededTransferLimit").is_true())
    }

    /// The link to the next page, as it is written.
    pub fn next_link(&self) -> Option<NextLink> {
        let links = self.document.at("links");
        let Json::List(list) = links else {
            let link = links.at("next").as_str().or(self.document.at("next").as_str())?;
            return Some(NextLink::Get(link.into()));
        };
        let all = Items::of(list).flatten().map(|(link, _)| link);
        let is_json =
            |link: &Json| link.at("type").as_str().is_none_or(|name| name.contains("json"));
        // A page may link to the next one in several formats.
        let link = all
            .filter(|link| link.at("rel").as_str() == Some("next"))
            .min_by_key(|link| !is_json(link))?;
        if link.at("method").as_str() == Some("POST") {
            return Some(NextLink::Post);
        }
        Some(NextLink::Get(link.at("href").as_str()?.into()))
    }

    /// The members that hold for all pages, such as the CRS, each with its value as JSON.
    pub fn shared_members(&self) -> Vec<(String, String)> {
        let shared =
            self.document.members().iter().filter(|(key, _)| !PAGE_MEMBERS.contains(&&**key));
        shared.filter_map(|(key, value)| Some((key.to_string(), to_text(value).ok()?))).collect()
    }

    /// The name in the `crs` member.
    pub fn crs_name(&self) -> Option<&str> {
        self.document.at("crs").at("properties").at("name").as_str()
    }

    pub fn has_crs(&self) -> bool {
        !self.document.at("crs").is_null()
    }

    /// The first position of each feature that has a simple geometry.
    pub fn first_positions(&self) -> impl Iterator<Item = [f64; 2]> {
        let features = Items::of(self.list).flatten();
        features.filter_map(|(feature, _)| first_position(feature.at("geometry").at("coordinates")))
    }
}

fn first_position(coordinates: &Json) -> Option<[f64; 2]> {
    match coordinates {
        Json::Position(position) => Some(position.point),
        Json::Path(path) => path.points.first().copied(),
        _ => first_position(coordinates.items().first()?),
    }
}
