//! `Target`: the word after `--for`, and the layers that it names.

use crate::layers::{Layer, Role};

/// A file or a source among the arguments.
#[derive(Clone, Copy)]
pub(crate) struct Argument<'a> {
    /// Counted from 1.
    pub number: usize,
    pub spec: &'a str,
}

/// A file, a layer, or `FILE:LAYER`. A file is named by its path, its name with or without the
/// extension, or its number as in `#2`. Case does not matter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Target(pub String);

impl Target {
    const BASE_MAP: [&str; 2] = ["base", "base map"];
    pub const WORLD: &str = "built-in world";

    /// Whether it names all layers of this argument.
    pub fn names_argument(&self, argument: Argument) -> bool {
        names_argument(&self.0, argument)
    }

    pub fn names_layer(&self, layer: &Layer, argument: Option<Argument>) -> bool {
        let is_base = layer.role == Role::Base && Self::BASE_MAP.contains(&self.0.as_str());
        is_base || self.names(layer.name(), argument)
    }

    /// Whether it names the layer that has this name and comes from this argument.
    pub(super) fn names(&self, layer: &str, argument: Option<Argument>) -> bool {
        let names_both = |(colon, _)| {
            argument.is_some_and(|argument| names_argument(&self.0[..colon], argument))
                && is_name_of(&self.0[colon + 1..], layer)
        };
        is_name_of(&self.0, layer)
            || argument.is_some_and(|argument| self.names_argument(argument))
            || self.0.match_indices(':').any(names_both)
    }
}

fn names_argument(word: &str, argument: Argument) -> bool {
    word == format!("#{}", argument.number) || is_name_of(word, argument.spec)
}

/// The last part of a path or a URL.
pub(crate) fn file_name(spec: &str) -> &str {
    let path = if spec.contains("://") { spec.split('?').next().unwrap_or(spec) } else { spec };
    path.trim_end_matches('/').rsplit('/').next().unwrap_or(path)
}

fn is_name_of(word: &str, path: &str) -> bool {
    let plain =
        |path: &str| path.trim().trim_start_matches("./").trim_end_matches('/').to_lowercase();
    let name = file_name(path);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    [path, name, stem].into_iter().any(|own| plain(own) == plain(word))
}
