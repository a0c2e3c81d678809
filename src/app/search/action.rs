//! The actions of the "Go to" prompt.

use crate::places::Location;
use crate::widget::FoundPlace;

#[derive(Clone, Debug)]
pub(crate) enum SearchAction {
    /// Opens the prompt with this text typed.
    Open(String),
    /// Brings back the search before the one shown.
    Recall {
        shown: String,
    },
    /// Goes there if the text has one meaning, and lists the choices if not.
    Paste(String),
    /// Goes to a place that was found for the text `typed`.
    Choose {
        typed: String,
        place: Box<FoundPlace>,
    },
    /// Adds a text to the earlier searches.
    Remember(String),
    QueryGeocoder(String),
    /// Shows these places in the prompt, for example the geocoder's results.
    Found(Matches),
    /// Decodes the built-in place names around the map's centre, in the background.
    LoadGazetteer,
    GazetteerLoaded,
    /// A background task has added more names from vector tiles to the search index.
    NamesRead,
    /// Shows what has been found in large layers, and how far their search has got.
    PollSources,
    /// This text was typed a moment ago.
    PausedAfter(String),
}

/// The places that were found for a typed text, and a message to show under them.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub typed: String,
    pub places: Vec<Location>,
    pub message: String,
}
