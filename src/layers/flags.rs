//! `Flags`: options as text, each under the key that it has in a map file.

/// A key is a flag's name with `_` for `-`, such as `lat_column`. A switch that is on is `true`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Flags(Vec<(String, String)>);

impl Flags {
    /// The keys that several modules have to know.
    pub const LAYER: &str = "layer";
    pub const ROLE: &str = "role";
    pub const EXPRESSION: &str = "expr";
    pub const OPERANDS: &str = "operands";
    pub const TIME: &str = "time";
    pub const SLICE: &str = "slice";
    pub const ARROWS: &str = "arrows";

    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter().find(|(own, _)| *own == key).map(|(_, text)| text)
    }

    pub fn set(&mut self, key: &str, text: impl Into<String>) {
        match self.0.iter_mut().find(|(own, _)| own == key) {
            Some((_, own)) => *own = text.into(),
            None => self.0.push((key.into(), text.into())),
        }
    }

    pub fn remove(&mut self, key: &str) -> Option<String> {
        let index = self.0.iter().position(|(own, _)| own == key)?;
        Some(self.0.remove(index).1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, text)| (key.as_str(), text.as_str()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The flags whose keys pass a test.
    pub fn only(&self, is_wanted: impl Fn(&str) -> bool) -> Self {
        self.iter().filter(|(key, _)| is_wanted(key)).collect()
    }

    /// Adds these flags, in place of any with the same keys.
    pub fn add_all(&mut self, others: &Self) {
        for (key, text) in others.iter() {
            self.set(key, text);
        }
    }
}

impl<K: Into<String>, T: Into<String>> FromIterator<(K, T)> for Flags {
    fn from_iter<I: IntoIterator<Item = (K, T)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(key, text)| (key.into(), text.into())).collect())
    }
}
