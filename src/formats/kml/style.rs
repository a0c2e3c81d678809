//! KML's colours and widths, shared or inline.

use std::collections::HashMap;

use crate::features::Style;
use crate::formats::numbers::read_width;
use crate::formats::xml::Element;

/// Style maps may refer to one another in a circle.
const MAX_HOPS: usize = 8;

/// A style, and the id of the one that fills its gaps.
type Link<'a> = (Style, Option<&'a str>);

#[derive(Default)]
pub(super) struct Styles<'a> {
    by_id: HashMap<String, Link<'a>>,
}

impl<'a> Styles<'a> {
    pub fn of(document: &'a Element) -> Self {
        let mut styles = Self::default();
        styles.collect(document);
        styles
    }

    pub fn of_placemark(&self, placemark: &Element) -> Style {
        let (mut style, mut next) = link(placemark);
        for _ in 0..MAX_HOPS {
            let Some(&(base, after)) = next.and_then(|id| self.by_id.get(id)) else { break };
            (style, next) = (style.over(base), after);
        }
        style
    }

    fn collect(&mut self, parent: &'a Element) {
        for element in &parent.children {
            if element.is("Style") || element.is("StyleMap") || element.is("CascadingStyle") {
                let id = element.attribute("id").or_else(|| element.attribute("kml:id"));
                self.by_id.extend(id.map(|id| (id, link(element))));
            } else {
                self.collect(element);
            }
        }
    }
}

fn link<'a>(element: &'a Element) -> Link<'a> {
    if element.is("Style") {
        return (style(element), None);
    }
    if element.is("StyleMap") {
        let normal = element.all("Pair").find(|pair| pair.text_of("key") != Some("highlight"));
        return normal.map(link).unwrap_or_default();
    }
    let inline = element.child("Style").or(element.child("StyleMap"));
    let (style, next) = inline.map(link).unwrap_or_default();
    (style, next.or(element.text_of("styleUrl").map(|url| url.trim_start_matches('#'))))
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
