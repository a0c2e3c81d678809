//! Converts between settings and [`Flags`], in which a map is saved and a command is written.

use super::entry::AnyEntry;
use super::error::ValueError;
use super::setting::{CurrentView, Group};
use super::table::{Settings, TABLE};
use crate::layers::Flags;

/// The part of a map file that a key stands in.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    Map,
    Layer,
}

fn entries() -> impl Iterator<Item = &'static dyn AnyEntry<Settings>> {
    TABLE.iter().map(AsRef::as_ref)
}

fn entry_of(key: &str) -> Option<&'static dyn AnyEntry<Settings>> {
    entries().find(|entry| entry.name() == key)
}

impl Scope {
    /// Whether a map file may set this. Anything else could let a stranger's map do more than show
    /// itself.
    pub fn allows(self, key: &str) -> bool {
        entry_of(key).is_some_and(|entry| match self {
            Self::Map => entry.is_in_maps(),
            Self::Layer => entry.group().is_some_and(|group| Group::FOR_A_LAYER.contains(&group)),
        })
    }
}

/// The place of a key in `--help`. An unknown key comes after all others.
pub(crate) fn rank_of(key: &str) -> usize {
    entries().position(|entry| entry.name() == key).unwrap_or(usize::MAX)
}

/// Whether the text is what the key has by default, if a config file can change that default.
pub(crate) fn is_default(key: &str, text: &str) -> bool {
    entry_of(key).and_then(AnyEntry::default_text) == Some(text)
}

/// The arguments that give these flags, in the order of `--help`. Unknown keys are left out.
pub(crate) fn words_of(flags: &Flags) -> Vec<String> {
    entries().filter_map(|entry| Some(entry.words(flags.get(entry.name())?))).flatten().collect()
}

impl Settings {
    /// Sets a value from its text. An unknown key changes nothing.
    pub fn set_text(&mut self, key: &str, text: &str) -> Result<(), ValueError> {
        entry_of(key).map_or(Ok(()), |entry| entry.read_text(text, self))
    }

    /// The settings of a map file that has no keys. It must look the same under any config file.
    pub fn map_defaults() -> Self {
        let mut settings = Self::default();
        for entry in entries().filter(|entry| entry.is_in_maps()) {
            if let Some(text) = entry.default_text() {
                _ = entry.read_text(text, &mut settings);
            }
        }
        settings
    }

    /// The values that are set in these groups.
    pub fn flags_in(&self, groups: &[Group]) -> Flags {
        let wanted =
            entries().filter(|entry| entry.group().is_some_and(|own| groups.contains(&own)));
        wanted.filter_map(|entry| Some((entry.name(), entry.given_text(self)?))).collect()
    }

    /// These settings, without those that belong to one layer.
    pub fn without_layer_flags(&self) -> Self {
        let mut settings = self.clone();
        for entry in entries().filter(|entry| Scope::Layer.allows(entry.name())) {
            entry.fall_back(&mut Self::default(), &mut settings);
        }
        settings
    }

    /// The flags that bring back `shown`, given that mapglass was started with these settings. They
    /// say nothing of layers, or of what depends on the terminal.
    pub fn flags_of_view(&self, shown: &CurrentView) -> Flags {
        let text_of = |entry: &dyn AnyEntry<Self>| {
            let default =
                if self.is_configured(entry.name()) { entry.default_text() } else { None };
            entry.shown_text(shown, self).or(default.map(String::from))
        };
        let of_view = entries().filter(|entry| !Scope::Layer.allows(entry.name()));
        of_view.filter_map(|entry| Some((entry.name(), text_of(entry)?))).collect()
    }

    /// Whether the setting has another default for this user, so that a command must always name it.
    pub fn is_configured(&self, key: &str) -> bool {
        self.configured.contains(&key)
    }
}
