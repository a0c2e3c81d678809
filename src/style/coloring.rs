//! `Coloring`: the classes and the ramp of a layer, and the colours that follow from them.

use super::classing::Classing;
use super::error::InvalidValue;
use super::property::{Property, parsed};
use super::ramp::{Ramp, color_between};

/// The colours for ranges of features: matplotlib's plasma, which rises evenly in lightness. Its
/// darkest part is left out, because it would vanish on a dark map.
const FEATURE_RAMP: [u32; 5] = [0x7e03a8, 0xb12a90, 0xe16462, 0xfca636, 0xf0f921];
/// The colours for categories. The first seven are Okabe and Ito's and the rest are Paul Tol's,
/// both of which were made for colour-blind readers.
#[rustfmt::skip]
const CATEGORY_COLORS: [u32; 12] = [
    0xe69f00, 0x56b4e9, 0x009e73, 0xf0e442, 0x0072b2, 0xd55e00, 0xcc79a7,
    0x332288, 0x882255, 0x999933, 0x117733, 0xffaabb,
];
const DEFAULT_CATEGORIES: usize = 7;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coloring {
    pub classing: Classing,
    pub ramp: Option<Ramp>,
}

impl Coloring {
    /// How many categories get a colour of their own.
    pub fn category_count(&self) -> usize {
        self.classing.chosen_count().unwrap_or(DEFAULT_CATEGORIES)
    }

    /// The colour of one of `count` ranges of features.
    pub fn range_color(&self, class: usize, count: usize) -> [u8; 3] {
        match self.ramp {
            Some(ramp) => ramp.color(share_of(class, count)),
            None => color_between(&FEATURE_RAMP, share_of(class, count)),
        }
    }

    /// The colour of one of `count` categories.
    pub fn category_color(&self, class: usize, count: usize) -> [u8; 3] {
        if self.ramp.is_some() {
            return self.range_color(class, count);
        }
        let [_, rgb @ ..] = CATEGORY_COLORS[class % CATEGORY_COLORS.len()].to_be_bytes();
        rgb
    }

    /// The text of a property, or `None` if it is unset or is not one of a colouring.
    pub fn get(&self, property: Property) -> Option<String> {
        match property {
            Property::Classify => Some(self.classing.method?.to_string()),
            Property::Classes => Some(self.classing.count?.to_string()),
            Property::Breaks => Some(self.classing.breaks?.to_string()),
            Property::Ramp => Some(self.ramp?.to_string()),
            _ => None,
        }
    }

    /// Sets or clears a property. Breaks take the place of a method and a count, and the reverse.
    pub fn set(&mut self, property: Property, text: Option<&str>) -> Result<(), InvalidValue> {
        let classing = &mut self.classing;
        match property {
            Property::Classify => classing.method = parsed(text)?,
            Property::Classes => classing.count = parsed(text)?,
            Property::Breaks => classing.breaks = parsed(text)?,
            Property::Ramp => self.ramp = parsed(text)?,
            _ => {}
        }
        match property {
            _ if text.is_none() => {}
            Property::Classify | Property::Classes => classing.breaks = None,
            Property::Breaks => *classing = Classing { method: None, count: None, ..*classing },
            _ => {}
        }
        Ok(())
    }
}

/// The classes are spread over the whole ramp, and a single class gets its middle.
pub(super) fn share_of(class: usize, count: usize) -> f64 {
    if count > 1 { class as f64 / (count - 1) as f64 } else { 0.5 }
}
