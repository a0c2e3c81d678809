//! One thing on a map: its geometry, look and attributes.

use std::sync::Arc;

use super::counts::Counts;
use super::extent::bounds_of;
use super::geometry::Geometry;
use super::id::Id;
use super::motion::Motion;
use super::profile::Profile;
use super::style::Style;
use super::value::Value;
use crate::coords::{Bounds, LatLon};
use crate::text::clean;

/// A geometry with a name, an id, a colour and attributes, each of them optional.
///
/// Names, keys and text values are put on one line and lose their control characters, so
/// text from anywhere is safe to show.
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
    pub(crate) style: Style,
    /// The features of a set share their keys.
    pub(crate) attributes: Vec<(Arc<str>, Value)>,
    /// Which attribute the name repeats.
    pub(crate) name_attribute: Option<usize>,
    /// Of a track.
    pub(crate) profile: Option<Arc<Profile>>,
    /// In a live layer.
    pub(crate) motion: Option<Box<Motion>>,
}

impl Feature {
    /// A feature of any geometry.
    pub fn new(geometry: impl Into<Geometry>) -> Self {
        Self { parts: geometry.into().into_parts(), ..Self::default() }
    }

    /// A marker.
    pub fn point(position: LatLon) -> Self {
        Self::new(position)
    }

    /// A path through the positions.
    pub fn line(positions: impl IntoIterator<Item = LatLon>) -> Self {
        Self::new(Geometry::Line(positions.into_iter().collect()))
    }

    /// The area within a ring. For one with holes, give [`Geometry::Area`] to [`Feature::new`].
    pub fn area(ring: impl IntoIterator<Item = LatLon>) -> Self {
        Self::new(Geometry::Area(vec![ring.into_iter().collect()]))
    }

    /// Sets the name, which labels a marker.
    #[must_use]
    pub fn named(self, name: impl AsRef<str>) -> Self {
        Self { name: clean(name.as_ref()), name_attribute: None, ..self }
    }

    /// Sets the id by which a set finds, replaces and removes it.
    #[must_use]
    pub fn with_id(self, id: impl Into<Id>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Sets an attribute, in the place of any with the same key.
    #[must_use]
    pub fn with(mut self, key: impl AsRef<str>, value: impl Into<Value>) -> Self {
        let attribute = (clean(key.as_ref()).into(), value.into().cleaned());
        match self.attributes.iter().position(|(key, _)| *key == attribute.0) {
            Some(at) => {
                self.attributes[at] = attribute;
                self.name_attribute.take_if(|named| *named == at);
            }
            None => self.attributes.push(attribute),
        }
        self
    }

    /// Sets the colour, as red, green and blue. Without one it takes its layer's.
    #[must_use]
    pub fn color(self, color: [u8; 3]) -> Self {
        let [red, green, blue] = color;
        let stroke = Some([red, green, blue, u8::MAX]);
        Self { style: Style { marker: Some(color), stroke, fill: None, ..self.style }, ..self }
    }

    /// Empty if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its id, if it has one.
    pub fn id(&self) -> Option<&Id> {
        self.id.as_ref()
    }

    /// Its points, lines and areas. Collections are taken apart, and empty parts left out.
    pub fn parts(&self) -> &[Geometry] {
        &self.parts
    }

    /// The colour that it has whatever its layer's is.
    pub fn own_color(&self) -> Option<[u8; 3]> {
        self.style.marker.or(self.style.stroke.map(|[red, green, blue, _]| [red, green, blue]))
    }

    /// The value of an attribute.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.attributes().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    /// Keys and values, in the order that they were given.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.attributes.iter().map(|(key, value)| (&**key, value))
    }

    /// Where it is, if it is a single point.
    pub(crate) fn position(&self) -> Option<LatLon> {
        if let [Geometry::Point(position)] = self.parts[..] { Some(position) } else { None }
    }

    /// About how many bytes it takes in a set, with its share of the index.
    pub(crate) fn weight(&self) -> usize {
        let mut counts = Counts::default();
        counts.add(&self.parts);
        let trail = self.motion.as_ref().map_or(0, |motion| motion.trail.len());
        let texts = self.attributes().map(|(key, it)| key.len() + it.as_str().map_or(0, str::len));
        let fixed = 500 + 100 * (self.attributes.len() + self.parts.len());
        fixed + 40 * (counts.vertices + trail) + 3 * self.name.len() + texts.sum::<usize>()
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        bounds_of(&self.parts)
    }

    /// Keeps any attribute with the same key, as a file may repeat one.
    pub(crate) fn push_attribute(&mut self, key: &str, value: impl Into<Value>) {
        self.attributes.push((clean(key).into(), value.into().cleaned()));
    }

    /// Takes the name from the attribute at this index.
    pub(crate) fn name_after(&mut self, attribute: usize) {
        if let Some((_, value)) = self.attributes.get(attribute) {
            self.name = value.to_string();
            self.name_attribute = Some(attribute);
        }
    }

    /// What to list below its name: the other attributes that have a value, and the id.
    pub(crate) fn details(&self) -> Vec<(String, String)> {
        let mut details = Vec::new();
        for (at, (key, value)) in self.attributes().enumerate() {
            let text = value.to_string();
            if !text.is_empty() && Some(at) != self.name_attribute {
                details.push((key.to_owned(), text));
            }
        }
        // A live feature has its id from one of its attributes, or was only given a number.
        let is_listed = |id: &String| self.name == *id || details.iter().any(|(_, it)| it == id);
        let is_idle = |id: &String| self.motion.is_some() && (is_listed(id) || id.starts_with('-'));
        let id = self.id.as_ref().map(Id::to_string).filter(|id| !is_idle(id));
        details.extend(id.map(|id| ("id".into(), id)));
        details
    }
}
