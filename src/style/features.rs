//! The part of a style that depends on the attributes of features.

use super::coloring::Coloring;
use super::property::Property;

/// A way to style a layer by its attributes. `Where` takes a filter, and the others a field name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StyleOption {
    Where,
    ColorBy,
    SizeBy,
    LabelBy,
}

impl StyleOption {
    pub const ALL: [Self; 4] = [Self::Where, Self::ColorBy, Self::SizeBy, Self::LabelBy];

    pub fn property(self) -> Property {
        [Property::Where, Property::ColorBy, Property::SizeBy, Property::LabelBy][self as usize]
    }

    /// The option that a property stands for, if it is one.
    pub fn of(property: Property) -> Option<Self> {
        Self::ALL.into_iter().find(|option| option.property() == property)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FeatureStyle {
    options: [Option<String>; StyleOption::ALL.len()],
    pub coloring: Coloring,
}

impl FeatureStyle {
    pub fn option(&self, option: StyleOption) -> Option<&str> {
        self.options[option as usize].as_deref()
    }

    pub fn set_option(&mut self, option: StyleOption, text: Option<&str>) {
        self.options[option as usize] = text.map(String::from);
    }
}
