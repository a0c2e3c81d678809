//! What expressions read of a feature, and what they ask for that cannot be computed exactly.

use std::collections::BTreeSet;

/// The expressions give the same results for all features that agree in these parts.
#[derive(Clone, Default)]
pub(in crate::paint::theme::maplibre) struct Reads {
    pub attributes: BTreeSet<String>,
    /// Set if an expression may read any attribute, for example because it computes the name.
    pub any_attribute: bool,
    pub id: bool,
    /// The type of the geometry.
    pub form: bool,
    pub geometry: bool,
    pub approximations: BTreeSet<Approximation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::paint::theme::maplibre) enum Approximation {
    /// The bearing is taken to be 0.
    Bearing,
    /// Texts are compared, and numbers written, as in English. Only some units have their symbols.
    Locale,
    /// A text has pictures in it, or sections in several styles.
    RichText,
}

impl Reads {
    pub fn add(&mut self, other: &Self) {
        self.attributes.extend(other.attributes.iter().cloned());
        self.any_attribute |= other.any_attribute;
        self.id |= other.id;
        self.form |= other.form;
        self.geometry |= other.geometry;
    }

    pub fn is_nothing(&self) -> bool {
        self.attributes.is_empty() && !(self.any_attribute || self.id || self.form || self.geometry)
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.any_attribute || self.attributes.contains(name)
    }
}
