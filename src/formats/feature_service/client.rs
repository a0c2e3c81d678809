//! Sends the requests of one feature service, and chooses among the layers that it lists.

use reqwest::Url;
use serde_json::Value;

use super::error::FeatureServiceError;
use crate::formats::error::ReadError;
use crate::formats::format::{OpenOptions, Part};
use crate::formats::input::Input;
use crate::io::{Access, IoError, Location, Remote};

pub(super) struct Client<'a> {
    /// The URL that the user gave.
    pub remote: &'a Remote,
    pub options: &'a OpenOptions,
}

/// The answer to a request.
pub(super) struct Reply {
    pub url: Url,
    pub text: String,
}

/// A layer that a service lists.
pub(super) struct Listed {
    /// The identifier that requests use.
    pub name: String,
    pub title: String,
}

impl Client<'_> {
    pub fn url(&self) -> &Url {
        &self.remote.url
    }

    pub fn part(&self) -> &Part {
        &self.options.part
    }

    pub fn get(&self, url: Url) -> Result<Reply, ReadError> {
        let location = Location::Remote(self.remote.at(url.clone()));
        let input = Input::new(location, Access::Stream, self.options.progress.as_ref());
        Ok(Reply { url, text: input.into_text()? })
    }

    /// Requests a description that the features can do without. Returns `None` if the server objects.
    pub fn get_if_there(&self, url: Url) -> Result<Option<Reply>, ReadError> {
        match self.get(url) {
            Err(error) if is_objection(&error) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Requests `preferred`, or `fallback` if the server objects to that request.
    pub fn get_or(&self, preferred: Url, fallback: Url) -> Result<Reply, ReadError> {
        let is_other = preferred != fallback;
        match self.get(preferred) {
            Err(error) if is_other && is_objection(&error) => self.get(fallback),
            outcome => outcome,
        }
    }

    /// The index of the layer that `--layer` names, or of the only layer.
    pub fn choose(&self, layers: &[Listed]) -> Result<usize, FeatureServiceError> {
        let names = || layers.iter().map(Listed::label).collect();
        let wanted = self.part().layer.as_deref();
        match (wanted.and_then(|wanted| find_layer(layers, wanted)), wanted, layers.len()) {
            (Some(index), ..) => Ok(index),
            (None, _, 0) => Err(FeatureServiceError::NoLayers),
            // The name may be meant for another of the inputs.
            (None, _, 1) if wanted.is_none() || self.part().has_other_inputs => Ok(0),
            (None, Some(wanted), _) => {
                Err(FeatureServiceError::NoSuchLayer { wanted: wanted.into(), names: names() })
            }
            (None, None, _) => Err(FeatureServiceError::LayerNotChosen { names: names() }),
        }
    }
}

/// Whether the server has answered that it does not accept the request, rather than having failed.
pub(super) fn is_objection(error: &ReadError) -> bool {
    matches!(error, ReadError::Io(error) if IoError::means_missing(error))
}

impl Reply {
    /// The answer as JSON, or null if it is something else.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_default()
    }
}

impl Listed {
    /// The name, with the title if the name is only a number.
    fn label(&self) -> String {
        let Self { name, title } = self;
        if name.parse::<u64>().is_ok() { format!("{name} ({title})") } else { name.clone() }
    }
}

/// The layer with exactly this name or, failing that, with this name or title in any case. The name
/// may lack its prefix, as `states` does for `topp:states`.
pub(super) fn find_layer(layers: &[Listed], wanted: &str) -> Option<usize> {
    let is_wanted = |text: &str| text.to_lowercase() == wanted.to_lowercase();
    let matches_loosely = |Listed { name, title }: &Listed| {
        is_wanted(name)
            || is_wanted(title)
            || name.split_once(':').is_some_and(|(_, rest)| is_wanted(rest))
    };
    let exact = layers.iter().position(|layer| layer.name == wanted);
    exact.or_else(|| layers.iter().position(matches_loosely))
}

/// The segments of a URL's path that are not empty.
pub(super) fn segments(url: &Url) -> Vec<&str> {
    url.path().split('/').filter(|segment| !segment.is_empty()).collect()
}

/// Appends a segment to a URL's path, keeping its query.
pub(super) fn with_segment(url: &Url, segment: &str) -> Url {
    let mut url = url.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().push(segment);
    }
    url
}
