//! Collects what a KML document says of its ground overlays and its network links.

use super::super::style;
use super::placement::{Placement, PlacementError};
use crate::formats::xml::Element;

/// The elements of a folder or a document that also apply to all that it holds.
const INHERITED: [&str; 5] = ["visibility", "Region", "TimeSpan", "TimeStamp", "Lod"];
const WHITE: [u8; 4] = [u8::MAX; 4];

pub(super) struct Overlay {
    pub name: Option<String>,
    pub href: String,
    /// The folder of the overlay's document, relative to that of the first document.
    pub folder: String,
    pub placement: Result<Placement, PlacementError>,
    /// The image is multiplied by this red, green, blue and alpha.
    pub color: [u8; 4],
    pub draw_order: i64,
    pub is_visible: bool,
    pub is_cropped: bool,
    pub has_time: bool,
    pub has_zoom_limits: bool,
    /// Whether a network link has led to it.
    pub is_linked: bool,
}

pub(super) struct Link {
    pub href: String,
    /// Whether it is loaded only at certain zoom levels, as the tiles of a super-overlay are.
    pub has_zoom_limits: bool,
    pub is_visible: bool,
}

/// The overlays and the links of one document.
#[derive(Default)]
pub(in crate::formats::kml) struct Found {
    pub(super) overlays: Vec<Overlay>,
    pub(super) links: Vec<Link>,
}

impl Overlay {
    /// The last part of the image's path. A URL's query is left out, because it may hold a key.
    pub fn image_name(&self) -> &str {
        let path = self.href.split('?').next().unwrap_or_default();
        path.rsplit('/').next().filter(|name| !name.is_empty()).unwrap_or("overlay")
    }
}

impl Found {
    /// Whether the document has overlays, or links that may lead to the tiles of one.
    pub fn may_have_images(&self) -> bool {
        !self.overlays.is_empty() || self.links.iter().any(|link| link.has_zoom_limits)
    }

    /// Takes an overlay or a link that has ended. Returns any other element that one may need later.
    pub fn close(&mut self, element: Element, parents: &[Element]) -> Option<Element> {
        let with_parents = || parents.iter().chain([&element]);
        let is_hidden =
            |owner: &Element| matches!(owner.text_of("visibility"), Some("0" | "false"));
        let is_visible = || !with_parents().any(is_hidden);
        let has_zoom_limits = || {
            with_parents()
                .any(|owner| owner.child("Region").is_some_and(|it| it.child("Lod").is_some()))
        };
        let href =
            || element.find("href").map(Element::text).unwrap_or_default().replace('\\', "/");
        if element.is("NetworkLink") {
            self.links.push(Link {
                href: href(),
                has_zoom_limits: has_zoom_limits(),
                is_visible: is_visible(),
            });
        } else if element.is("GroundOverlay") {
            let icon = element.child("Icon");
            let times = ["TimeSpan", "TimeStamp"];
            self.overlays.push(Overlay {
                name: element.text_of("name").map(String::from),
                href: icon
                    .and_then(|icon| icon.text_of("href"))
                    .unwrap_or_default()
                    .replace('\\', "/"),
                folder: String::new(),
                placement: Placement::read(&element),
                color: element.text_of("color").and_then(style::color).unwrap_or(WHITE),
                draw_order: element
                    .text_of("drawOrder")
                    .and_then(|it| it.parse().ok())
                    .unwrap_or(0),
                is_visible: is_visible(),
                is_cropped: icon.is_some_and(|icon| icon.child("w").or(icon.child("h")).is_some()),
                has_time: with_parents()
                    .any(|owner| times.iter().any(|it| owner.child(it).is_some())),
                has_zoom_limits: has_zoom_limits(),
                is_linked: false,
            });
        } else {
            let is_part = parents.iter().any(|it| it.is_any(&["NetworkLink", "GroundOverlay"]));
            // One of each is enough, and a parent with many children would be slow to search.
            let is_inherited = element.is_any(&INHERITED)
                && parents.last().is_some_and(|parent| parent.child(element.name()).is_none());
            return (is_part || is_inherited).then_some(element);
        }
        None
    }
}
