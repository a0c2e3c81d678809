//! Collects what a style states but mapglass does not draw, and words it as a note for the user.

use std::collections::{BTreeMap, BTreeSet};

use maplibre_expr::Color;
use serde_json::Value as Json;

use crate::text::{clean, shortened};

/// A note names each property if that fits in this many columns. Otherwise it has only the topics.
const DETAILED_WIDTH: usize = 150;
const MAX_WIDTH: usize = 300;
const MAX_NAME_WIDTH: usize = 50;

/// A group of properties that the user is told about in a word or two. The gravest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    /// Whole layers or sources, which a note always names one by one.
    Layers,
    Projection,
    Patterns,
    Gradients,
    Relief,
    Lighting,
    Corners,
    Resampling,
    Locales,
    Icons,
    Typography,
    Placement,
    Transitions,
    SourceSettings,
    Unknown,
}

impl Topic {
    fn words(self) -> &'static str {
        match self {
            Self::Layers => "layers",
            Self::Projection => "projection (try --crs globe)",
            Self::Patterns => "patterns",
            Self::Gradients => "gradients",
            Self::Relief => "3D",
            Self::Lighting => "lighting",
            Self::Corners => "rounding of corners",
            Self::Resampling => "resampling",
            Self::Locales => "locales",
            Self::Icons => "icons",
            Self::Typography => "typography",
            Self::Placement => "label placement",
            Self::Transitions => "transitions",
            Self::SourceSettings => "source settings",
            Self::Unknown => "unknown properties",
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Omissions(BTreeMap<Topic, BTreeSet<String>>);

impl Omissions {
    /// `name` is that of a property, or a phrase for `Topic::Layers`.
    pub fn add(&mut self, topic: Topic, name: &str) {
        let width = if topic == Topic::Layers { DETAILED_WIDTH } else { MAX_NAME_WIDTH };
        self.0.entry(topic).or_default().insert(shortened(&clean(name), width));
    }

    pub fn extend(&mut self, other: &Self) {
        for (topic, names) in &other.0 {
            self.0.entry(*topic).or_default().extend(names.iter().cloned());
        }
    }

    /// Returns `None` if nothing is left out. Every property is also named in the log.
    pub fn note(&self) -> Option<String> {
        if self.0.is_empty() {
            return None;
        }
        let detailed = self.sentence(true);
        if detailed.len() <= DETAILED_WIDTH {
            return Some(detailed);
        }
        tracing::info!("{detailed}");
        Some(format!("{} (see --verbose)", shortened(&self.sentence(false), MAX_WIDTH)))
    }

    fn sentence(&self, names_each: bool) -> String {
        let mut parts = Vec::new();
        let mut topics = Vec::new();
        for (topic, names) in &self.0 {
            let names: Vec<_> = names.iter().map(String::as_str).collect();
            match topic {
                Topic::Layers => parts.push(names.join("; ")),
                _ if names_each && *topic != Topic::Projection => {
                    topics.push(format!("{} ({})", topic.words(), names.join(", ")));
                }
                _ => topics.push(topic.words().into()),
            }
        }
        match &topics[..] {
            [] => {}
            [only] => parts.push(format!("its {only}")),
            [others @ .., last] => parts.push(format!("its {} and {last}", others.join(", "))),
        }
        format!("the style is drawn without {}", parts.join(", or "))
    }
}

/// Whether a stated value says no more than the default does, however either is written.
pub(super) fn is_default(value: &Json, default: &Json) -> bool {
    match (value, default) {
        (Json::Null, _) => true,
        (Json::Number(value), Json::Number(default)) => value.as_f64() == default.as_f64(),
        (Json::String(value), Json::String(default)) => {
            value == default
                || Color::parse(value).is_some_and(|c| Some(c) == Color::parse(default))
        }
        (Json::Array(items), _) if items.len() == 2 && items[0] == "literal" => {
            is_default(&items[1], default)
        }
        (Json::Array(values), Json::Array(defaults)) => {
            values.len() == defaults.len()
                && values.iter().zip(defaults).all(|(value, default)| is_default(value, default))
        }
        // One number is a padding for all sides.
        (Json::Number(_), Json::Array(defaults)) => {
            defaults.len() == 1 && is_default(value, &defaults[0])
        }
        (Json::Object(members), _) => {
            members.iter().all(|(name, value)| is_default(value, &default[name]))
        }
        _ => value == default,
    }
}
