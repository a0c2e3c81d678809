//! What the numbers in a band mean: their name, their unit, and the scale and the offset that turn a
//! stored number into a value. GDAL keeps these in a TIFF tag, or in an `.aux.xml` file.

use std::sync::Arc;

use roxmltree::Node;

use super::classes::Classes;
use crate::io::parse_xml;
use crate::text::{clean, shortened};

const MAX_NAME_WIDTH: usize = 60;
/// A value is shown with this many digits, which hides the rounding error of a scale such as 0.02.
const SCALED_DIGITS: usize = 12;
/// A quotient has digits without end, of which these are of use.
const SHORT_DIGITS: usize = 7;
const METRES_PER_FOOT: f64 = 0.3048;
const METRES_PER_US_FOOT: f64 = 1200.0 / 3937.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Band {
    pub name: Option<String>,
    /// What a variable of a model is called in words, such as "Sea surface temperature".
    pub title: Option<String>,
    pub unit: Option<String>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    pub classes: Arc<Classes>,
    /// Whether the band is the result of an expression.
    pub is_computed: bool,
    /// Replaces the no-data value that all bands share.
    pub(super) no_data: Option<f64>,
    /// The index of the colour that the band holds, of red, green and blue.
    pub(super) channel: Option<usize>,
}

impl Band {
    pub fn is_scaled(&self) -> bool {
        self.scale.is_some_and(|scale| scale != 1.0)
            || self.offset.is_some_and(|offset| offset != 0.0)
    }

    pub fn value_of(&self, stored: f64) -> f64 {
        stored * self.scale.unwrap_or(1.0) + self.offset.unwrap_or(0.0)
    }

    /// The name of the class that a stored number stands for.
    pub fn class_name(&self, stored: &str) -> Option<&str> {
        self.classes.name_of(stored.parse().ok()?)
    }

    /// The value of a stored number. Both are text, which keeps every digit if there is no scale.
    pub fn value_text(&self, stored: &str) -> String {
        if self.is_scaled() || self.is_computed {
            self.rounded_text(stored, SCALED_DIGITS)
        } else {
            stored.into()
        }
    }

    /// Like [`Self::value_text`], for a place with little room.
    pub fn short_value_text(&self, stored: &str) -> String {
        let has_endless_digits =
            self.is_computed || self.title.is_some() && (self.is_scaled() || stored.contains('.'));
        if has_endless_digits {
            self.rounded_text(stored, SHORT_DIGITS)
        } else {
            self.value_text(stored)
        }
    }

    fn rounded_text(&self, stored: &str, digits: usize) -> String {
        let number = stored.parse().ok();
        match number.map(|number| self.value_of(number)) {
            Some(value) => {
                let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
                if rounded == 0.0 || (1e-6..1e20).contains(&rounded.abs()) {
                    // Adding zero takes the sign off a negative zero.
                    (rounded + 0.0).to_string()
                } else {
                    format!("{rounded:e}")
                }
            }
            None => stored.into(),
        }
    }

    /// The unit as it follows a number, with its space. It is empty if there is none.
    pub fn unit_suffix(&self) -> String {
        self.unit.as_deref().map_or(String::new(), |unit| {
            if unit == "°" { unit.into() } else { format!(" {}", symbol_of(unit)) }
        })
    }

    /// The words for the band with this index and for its stored number, as in `band 2 (red)` and
    /// `19.85 K`.
    pub fn describe(&self, index: usize, stored: Option<&str>) -> [String; 2] {
        let name = self.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let value = stored.map(|stored| match self.class_name(stored) {
            Some(class) => format!("{stored} ({class})"),
            None => self.value_text(stored) + &self.unit_suffix(),
        });
        let label = self.title.clone().unwrap_or_else(|| format!("band {}{name}", index + 1));
        [label, value.unwrap_or("no data".into())]
    }

    /// The height in metres that a stored number stands for. Without a unit of length, the value is
    /// taken to be in metres.
    pub fn metres_of(&self, stored: f64) -> f64 {
        self.value_of(stored) * self.metres_per_unit()
    }

    pub(super) fn metres_per_unit(&self) -> f64 {
        match self.unit.as_deref().map(symbol_of) {
            Some("ft") => METRES_PER_FOOT,
            Some("US ft") => METRES_PER_US_FOOT,
            Some("km") => 1e3,
            Some("dm") => 1e-1,
            Some("cm") => 1e-2,
            Some("mm") => 1e-3,
            _ => 1.0,
        }
    }

    /// Sets a property by GDAL's name for it.
    fn set(&mut self, property: &str, text: &str) {
        let words =
            || Some(shortened(&clean(text), MAX_NAME_WIDTH)).filter(|words| !words.is_empty());
        let number = || text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        match property.to_lowercase().as_str() {
            "description" => self.name = words(),
            "unittype" => self.unit = words(),
            // A scale of 0 would make every value the same.
            "scale" => self.scale = number().filter(|&scale| scale != 0.0),
            "offset" => self.offset = number(),
            "nodatavalue" => self.no_data = text.trim().parse().ok(),
            "colorinterp" => {
                let colors = ["red", "green", "blue"];
                self.channel =
                    colors.iter().position(|color| text.trim().eq_ignore_ascii_case(color));
            }
            _ => {}
        }
    }
}

/// The symbol of a unit of length, however it is spelled. Any other unit is left as it is.
fn symbol_of(unit: &str) -> &str {
    let lower = unit.to_lowercase().replace(['_', '-'], " ");
    match lower.replace("meter", "metre").replace("feet", "foot").trim_end_matches('s') {
        "metre" => "m",
        "kilometre" => "km",
        "decimetre" => "dm",
        "centimetre" => "cm",
        "millimetre" => "mm",
        "foot" | "ft" | "international foot" => "ft",
        "us survey foot" | "us foot" | "foot u" | "ftu" | "us ft" => "US ft",
        _ => unit,
    }
}

/// Reads the XML of a TIFF's `GDAL_METADATA` tag, in which bands are counted from 0.
pub(super) fn read_tag(xml: &str, bands: &mut [Band]) {
    let Ok(document) = parse_xml(xml) else { return };
    let items: Vec<_> = document.descendants().filter(|node| node.has_tag_name("Item")).collect();
    // GDAL escapes the text once more than XML requires.
    let text_of = |item: &Node| {
        html_escape::decode_html_entities(item.text().unwrap_or_default()).into_owned()
    };
    for item in &items {
        if let Some(role) = item.attribute("role")
            && let Some(band) = number_in(*item, "sample").and_then(|index| bands.get_mut(index))
        {
            band.set(role, &text_of(item));
            for table in item.children().filter(Node::is_element) {
                Arc::make_mut(&mut band.classes).read_element(table);
            }
        }
    }
    if let [band] = bands {
        let named =
            |name| items.iter().find(|item| item.attribute("name") == Some(name)).map(text_of);
        let classes = Arc::make_mut(&mut band.classes);
        classes.read_legend(&named("legend").unwrap_or_default());
        if let Some((values, meanings)) = named("flag_values").zip(named("flag_meanings")) {
            classes.read_flags(&values, &meanings);
        }
    }
}

/// Reads the bands of an `.aux.xml` file or of a VRT, which are counted from 1.
pub(super) fn read_pam(xml: &str, bands: &mut [Band]) {
    let Ok(document) = parse_xml(xml) else { return };
    let is_band = |node: &Node| node.tag_name().name().ends_with("RasterBand");
    for (position, element) in document.root_element().children().filter(is_band).enumerate() {
        let index =
            number_in(element, "band").map_or(Some(position), |number| number.checked_sub(1));
        let Some(band) = index.and_then(|index| bands.get_mut(index)) else { continue };
        for property in element.children().filter(Node::is_element) {
            band.set(property.tag_name().name(), property.text().unwrap_or_default());
            Arc::make_mut(&mut band.classes).read_element(property);
        }
    }
}

fn number_in(element: Node, attribute: &str) -> Option<usize> {
    element.attribute(attribute)?.trim().parse().ok()
}
