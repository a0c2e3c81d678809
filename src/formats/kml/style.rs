//! Reads KML colours and line widths, from inline styles and from shared ones that `<styleUrl>`
//! refers to.

use std::collections::HashMap;

use crate::features::Style;
use crate::formats::numbers::read_width;
use crate::formats::xml::Element;

/// How many references are followed. There must be a limit because style maps can form a cycle.
const MAX_HOPS: usize = 8;

pub(super) const KINDS: [&str; 3] = ["Style", "StyleMap", "CascadingStyle"];

/// A style, and the number of the shared style that supplies whatever it leaves unset.
#[derive(Default)]
pub(super) struct StyleRef(Style, Option<usize>);

/// The shared styles of a document.
#[derive(Default)]
pub(super) struct Styles {
    /// Each id gets a number, so that a long id is not looked up again for every placemark.
    numbers: HashMap<String, usize>,
    by_number: HashMap<usize, StyleRef>,
}

impl Styles {
    /// Returns whether the style's id has been referred to or defined before.
    pub fn add(&mut self, element: &Element) -> bool {
        let id = element.attribute("id").or_else(|| element.attribute("kml:id"));
        let Some(id) = id else { return false };
        let is_known = self.numbers.contains_key(&id);
        let number = self.number_of(id);
        let style = self.read(element);
        self.by_number.insert(number, style);
        is_known
    }

    /// Follows a chain of references and merges the styles. Earlier styles take precedence.
    pub fn resolve(&self, StyleRef(mut style, first): StyleRef) -> Style {
        let mut next = first;
        for _ in 0..MAX_HOPS {
            let Some(StyleRef(base, after)) = next.and_then(|number| self.by_number.get(&number))
            else {
                break;
            };
            style = style.over(*base);
            next = *after;
        }
        style
    }

    /// Reads a `<Style>` or a `<StyleMap>`, or the style of an element such as a placemark.
    pub fn read(&mut self, element: &Element) -> StyleRef {
        if element.is("Style") {
            return StyleRef(style(element), None);
        }
        if element.is("StyleMap") {
            let normal = element.all("Pair").find(|pair| pair.text_of("key") != Some("highlight"));
            return normal.map(|pair| self.read(pair)).unwrap_or_default();
        }
        let inline = element.child("Style").or(element.child("StyleMap"));
        let StyleRef(style, next) = inline.map(|inline| self.read(inline)).unwrap_or_default();
        let shared = element.text_of("styleUrl").map(|url| url.trim_start_matches('#').into());
        StyleRef(style, next.or(shared.map(|id| self.number_of(id))))
    }

    fn number_of(&mut self, id: String) -> usize {
        let unused = self.numbers.len();
        *self.numbers.entry(id).or_insert(unused)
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
        // An icon's colour tints its image, so white means no tint rather than a white marker.
        marker: color("IconStyle").map(|[r, g, b, _]| [r, g, b]).filter(|&rgb| rgb != [255; 3]),
    }
}

/// Parses KML's `aabbggrr` into red, green, blue and alpha.
pub(super) fn color(text: &str) -> Option<[u8; 4]> {
    let digits = Some(text.trim_start_matches('#')).filter(|digits| digits.len() == 8)?;
    u32::from_str_radix(digits, 16).ok().map(u32::to_le_bytes)
}
