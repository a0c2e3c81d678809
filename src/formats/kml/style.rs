//! KML's colours and widths, shared or inline.

use std::collections::HashMap;

use crate::features::Style;
use crate::formats::numbers::read_width;
use crate::formats::xml::Element;

/// Style maps may refer to one another in a circle.
const MAX_HOPS: usize = 8;

pub(super) const KINDS: [&str; 3] = ["Style", "StyleMap", "CascadingStyle"];

/// A style, and the id of the one that fills its gaps.
#[derive(Default)]
pub(super) struct Link(Style, Option<String>);

#[derive(Default)]
pub(super) struct Styles {
    by_id: HashMap<String, Link>,
}

impl Styles {
    pub fn add(&mut self, element: &Element) {
        let id = element.attribute("id").or_else(|| element.attribute("kml:id"));
        self.by_id.extend(id.map(|id| (id, Link::of(element))));
    }

    pub fn resolve(&self, Link(mut style, first): Link) -> Style {
        let mut next = first.as_ref();
        for _ in 0..MAX_HOPS {
            let Some(Link(base, after)) = next.and_then(|id| self.by_id.get(id)) else { break };
            style = style.over(*base);
            next = after.as_ref();
        }
        style
    }
}

impl Link {
    pub fn of(element: &Element) -> Self {
        if element.is("Style") {
            return Self(style(element), None);
        }
        if element.is("StyleMap") {
            let normal = element.all("Pair").find(|pair| pair.text_of("key") != Some("highlight"));
            return normal.map(Self::of).unwrap_or_default();
        }
        let inline = element.child("Style").or(element.child("StyleMap"));
        let Self(style, next) = inline.map(Self::of).unwrap_or_default();
        let shared = element.text_of("styleUrl").map(|url| url.trim_start_matches('#').into());
        Self(style, next.or(shared))
    }
}

fn style(element: &Element) -> Style {
    let text = |part: &str, name: &str| element.child(part)?.text_of(name);
    let color = |part: &str| text(part, "color").and_then(color);
    let is_unfilled = matches!(text("PolyStyle", "fill"), Some("0" | "false"));
    Style {
        stroke: color("LineStyle"),
        width: text("LineStyle", "width").and_then(read_width),
        fill: if is_unfilled { Some([0; 4]) } else { color("PolyStyle") },
        // White is no colour here: it leaves the icon's image as it is.
        marker: color("IconStyle").map(|[r, g, b, _]| [r, g, b]).filter(|&rgb| rgb != [255; 3]),
    }
}

/// From aabbggrr.
fn color(text: &str) -> Option<[u8; 4]> {
    let digits = Some(text.trim_start_matches('#')).filter(|digits| digits.len() == 8)?;
    u32::from_str_radix(digits, 16).ok().map(u32::to_le_bytes)
}
