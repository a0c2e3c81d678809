//! `Feature`: one object on a map, with its geometry, style and attributes.

use std::borrow::Cow;
use std::sync::Arc;

use super::as_written::{AsWritten, Detail};
use super::counts::Counts;
use super::extent::bounds_of;
use super::geometry::Geometry;
use super::heights::VertexHeights;
use super::id::Id;
use super::motion::Motion;
use super::profile::Profile;
use super::style::Style;
use super::value::Value;
use crate::coords::{Bounds, LatLon};
use crate::text::{clean, cleaned};

/// A geometry with an optional name, id, colour and attributes.
///
/// In names, keys and text values, line breaks become spaces and control characters are removed.
/// So text from an untrusted source is safe to show in a terminal.
///
/// ```
/// use mapglass::coords::LatLon;
/// use mapglass::features::Feature;
///
/// let ferry = Feature::line([LatLon::new(51.13, 1.33)?, LatLon::new(50.97, 1.85)?])
///     .named("Dover\nCalais")
///     .with("minutes", 90)
///     .color([0, 160, 255]);
/// assert_eq!(ferry.name(), "Dover Calais");
/// assert_eq!(ferry.get("minutes"), Some(&90.into()));
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub(crate) name: String,
    pub(crate) id: Option<Id>,
    pub(crate) parts: Vec<Geometry>,
    pub(crate) heights: VertexHeights,
    pub(crate) style: Style,
    /// The features of a set share one copy of each key.
    pub(crate) attributes: Vec<(Arc<str>, Value)>,
    /// What the file had for some of the attributes, each with the index of its attribute.
    pub(crate) originals: Vec<(usize, Original)>,
    pub(crate) as_written: AsWritten,
    /// The index of the attribute that the name was taken from, so that it is not listed twice.
    pub(crate) name_attribute: Option<usize>,
    /// The heights and times along the feature, if it is a track.
    pub(crate) profile: Option<Arc<Profile>>,
    /// The heading, trail and fading of a feature in a live layer.
    pub(crate) motion: Option<Box<Motion>>,
}

/// A value as its file has it, where a [`Value`] cannot hold that. It is not safe to show.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Original {
    /// Text with line breaks, tabs or anything else that cleaning changes.
    Text(Box<str>),
    /// A list or an object, written as JSON.
    Json(Box<str>),
    /// HTML, of which only the words are shown.
    Markup(Box<str>),
    /// A number that is shown otherwise or not at all, such as `2.0`, `NaN` or one of 30 digits.
    Digits(Box<str>),
    Bytes(Box<[u8]>),
}

impl Original {
    fn len(&self) -> usize {
        match self {
            Self::Text(text) | Self::Json(text) | Self::Markup(text) | Self::Digits(text) => {
                text.len()
            }
            Self::Bytes(bytes) => bytes.len(),
        }
    }
}

impl Feature {
    /// Creates a feature from any geometry.
    pub fn new(geometry: impl Into<Geometry>) -> Self {
        Self { parts: geometry.into().into_parts(), ..Self::default() }
    }

    /// Creates a point, which is drawn as a marker.
    pub fn point(position: LatLon) -> Self {
        Self::new(position)
    }

    /// Creates a line through the positions.
    pub fn line(positions: impl IntoIterator<Item = LatLon>) -> Self {
        Self::new(Geometry::Line(positions.into_iter().collect()))
    }

    /// Creates a polygon from its outer ring. For a polygon with holes, pass a [`Geometry::Area`]
    /// to [`Feature::new`].
    pub fn area(ring: impl IntoIterator<Item = LatLon>) -> Self {
        Self::new(Geometry::Area(vec![ring.into_iter().collect()]))
    }

    /// Sets the name, which is used as the feature's label.
    #[must_use]
    pub fn named(self, name: impl AsRef<str>) -> Self {
        Self { name: clean(name.as_ref()), name_attribute: None, ..self }
    }

    /// Sets the id, which a set uses to find, replace and remove the feature.
    #[must_use]
    pub fn with_id(self, id: impl Into<Id>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Sets an attribute, replacing any attribute with the same key.
    #[must_use]
    pub fn with(mut self, key: impl AsRef<str>, value: impl Into<Value>) -> Self {
        let attribute = (clean(key.as_ref()).into(), value.into().cleaned());
        match self.attributes.iter().position(|(key, _)| *key == attribute.0) {
            Some(index) => {
                self.attributes[index] = attribute;
                self.originals.retain(|(attribute, _)| *attribute != index);
                if self.name_attribute == Some(index) {
                    self.name_attribute = None;
                }
            }
            None => self.attributes.push(attribute),
        }
        self
    }

    /// Sets the colour, as red, green and blue. A feature without a colour uses its layer's.
    #[must_use]
    pub fn color(self, color: [u8; 3]) -> Self {
        let [red, green, blue] = color;
        let stroke = Some([red, green, blue, u8::MAX]);
        Self { style: Style { marker: Some(color), stroke, fill: None, ..self.style }, ..self }
    }

    /// Returns the name, or an empty string if the feature has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the id, if the feature has one.
    pub fn id(&self) -> Option<&Id> {
        self.id.as_ref()
    }

    /// Returns the feature's points, lines and areas. Collections are flattened, and empty parts
    /// are left out.
    pub fn parts(&self) -> &[Geometry] {
        &self.parts
    }

    /// Returns the feature's own colour, or `None` if it uses its layer's.
    pub fn own_color(&self) -> Option<[u8; 3]> {
        self.style.marker.or(self.style.stroke.map(|[red, green, blue, _]| [red, green, blue]))
    }

    /// Returns the value of the attribute with this key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.attributes().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    /// Iterates over the attributes' keys and values, in the order in which they were added.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.attributes.iter().map(|(key, value)| (&**key, value))
    }

    /// Whether an attribute is called "id", which a user may take for the feature's own id.
    pub(crate) fn has_id_attribute(&self) -> bool {
        self.attributes().any(|(key, _)| key.eq_ignore_ascii_case("id"))
    }

    /// The position, if the feature is a single point.
    pub(crate) fn position(&self) -> Option<LatLon> {
        if let [Geometry::Point(position)] = self.parts[..] { Some(position) } else { None }
    }

    /// The Z coordinate, if the feature is a single point that has one.
    pub(crate) fn height(&self) -> Option<f64> {
        self.position().and(self.heights.get(0))
    }

    /// Roughly how much memory the feature takes in a set, including its share of the index.
    pub(crate) fn estimated_bytes(&self) -> usize {
        const BYTES_PER_FEATURE: usize = 500;
        const BYTES_PER_ATTRIBUTE_OR_PART: usize = 100;
        const BYTES_PER_VERTEX: usize = 40;
        const BYTES_PER_NAME_BYTE: usize = 3;

        let mut counts = Counts::default();
        counts.add(&self.parts);
        let trail_vertices = self.motion.as_ref().map_or(0, |motion| motion.trail.len());
        let text_bytes: usize = self
            .attributes()
            .map(|(key, value)| key.len() + value.as_str().map_or(0, str::len))
            .sum();
        let original_bytes = self.originals.iter().map(|(_, original)| original.len());
        BYTES_PER_FEATURE
            + BYTES_PER_ATTRIBUTE_OR_PART * (self.attributes.len() + self.parts.len())
            + BYTES_PER_VERTEX * (counts.vertices + trail_vertices)
            + BYTES_PER_NAME_BYTE * self.name.len()
            + text_bytes
            + original_bytes.sum::<usize>()
            + self.as_written.bytes()
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        bounds_of(&self.parts)
    }

    /// Appends an attribute. Unlike `with`, it keeps any attribute with the same key, because a
    /// file may repeat a key.
    pub(crate) fn push_attribute(&mut self, key: &str, value: impl Into<Value>) {
        let mut value = value.into();
        if let Value::Text(text) = &mut value
            && let Cow::Owned(shown) = cleaned(text)
        {
            let original = Original::Text(std::mem::replace(text, shown).into());
            self.originals.push((self.attributes.len(), original));
        }
        self.push_clean_value(key, value);
    }

    fn push_clean_value(&mut self, key: &str, value: Value) {
        let shown = cleaned(key);
        if let Cow::Owned(_) = shown {
            self.as_written.push(Detail::Key(self.attributes.len(), key.into()));
        }
        self.attributes.push((shown.into(), value));
    }

    /// Appends an attribute that is shown as `value`, and saved as `original`.
    pub(crate) fn push_original(&mut self, key: &str, value: Value, original: Original) {
        self.originals.push((self.attributes.len(), original));
        self.push_clean_value(key, value.cleaned());
    }

    /// Appends an attribute that is a list or an object. Its value is the JSON text.
    pub(crate) fn push_nested(&mut self, key: &str, json: String) {
        self.push_clean_value(key, clean(&json).into());
        self.originals.push((self.attributes.len() - 1, Original::Json(json.into())));
    }

    /// What the file had for the attribute at this index, if its value is not the same.
    pub(crate) fn original(&self, attribute: usize) -> Option<&Original> {
        let found = self.originals.binary_search_by_key(&attribute, |(index, _)| *index).ok()?;
        Some(&self.originals[found].1)
    }

    /// Takes the name from the attribute at this index.
    pub(crate) fn name_after(&mut self, attribute: usize) {
        if let Some((_, value)) = self.attributes.get(attribute) {
            self.name = value.to_string();
            self.name_attribute = Some(attribute);
        }
    }

    /// The keys and values to list below the name: all other attributes with a value, then the id.
    pub(crate) fn details(&self) -> Vec<(String, String)> {
        let mut details = Vec::new();
        for (index, (key, value)) in self.attributes().enumerate() {
            let text = value.to_string();
            if !text.is_empty() && Some(index) != self.name_attribute {
                details.push((key.to_owned(), text));
            }
        }
        let Some(id) = self.id.as_ref().map(Id::to_string) else { return details };
        // A live feature's id is usually a copy of an attribute or a generated negative number, and
        // neither is worth listing.
        let is_listed = self.name == id || details.iter().any(|(_, text)| *text == id);
        let is_redundant = self.motion.is_some() && (is_listed || id.starts_with('-'));
        if !is_redundant {
            details.push(("id".into(), id));
        }
        details
    }
}
