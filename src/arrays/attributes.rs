//! The named texts and numbers that describe an array or a whole file.

use crate::raster::NumberType;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Attribute {
    /// A list of texts is joined by spaces.
    Text(String),
    /// The type matters, because that of `scale_factor` is the type of the unpacked values.
    Numbers(NumberType, Vec<f64>),
}

/// Attributes in the order of the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Attributes(Vec<(String, Attribute)>);

impl Attributes {
    /// The names must all differ.
    pub(super) fn from_distinct(attributes: Vec<(String, Attribute)>) -> Self {
        Self(attributes)
    }

    pub fn get(&self, name: &str) -> Option<&Attribute> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, attribute)| attribute)
    }

    #[cfg(test)]
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Attribute)> {
        self.0.iter().map(|(name, attribute)| (&name[..], attribute))
    }

    pub fn set(&mut self, name: &str, attribute: Attribute) {
        match self.0.iter_mut().find(|(own, _)| own == name) {
            Some((_, own)) => *own = attribute,
            None => self.0.push((name.into(), attribute)),
        }
    }

    pub fn set_text(&mut self, name: &str, text: impl Into<String>) {
        self.set(name, Attribute::Text(text.into()));
    }

    pub fn set_number(&mut self, name: &str, number: f64) {
        self.set(name, Attribute::Numbers(NumberType::F64, vec![number]));
    }

    /// A text without the blanks around it. An empty one counts as none.
    pub fn text(&self, name: &str) -> Option<&str> {
        let Attribute::Text(text) = self.get(name)? else { return None };
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
        (!text.is_empty()).then_some(text)
    }

    /// Some programs write numbers as text, so that is read too.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        if let Some(Attribute::Numbers(_, numbers)) = self.get(name) {
            return numbers.clone();
        }
        let words = self.text(name).unwrap_or_default().split([' ', ',']);
        let numbers = words.filter(|word| !word.is_empty()).map(|word| word.parse().ok());
        numbers.collect::<Option<_>>().unwrap_or_default()
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name).first().copied()
    }
}
