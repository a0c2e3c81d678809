//! What a part wants done beyond its own state. No part changes another; it asks.

use super::prompt::{Choices, Prompt};
use super::tasks::Task;
use crate::coords::{Bounds, Crs, LatLon, Position};
use crate::layers::LayerId;
use crate::places::Location;
use crate::text::Description;

/// `A` is the action type of the part that asks.
pub(super) enum Request<A> {
    /// Shows a text until the next key.
    Notify(String),
    GoTo(Destination),
    /// Takes the pointer from the mouse, until that moves.
    RestPointer(Rest),
    /// The user has clicked the map.
    ChoosePointed,
    ClosePanel,
    /// Opens a menu with this text typed.
    Ask(Prompt, String),
    /// Replaces an open menu's text, unless the user has changed it since it was `typed`.
    Complete {
        typed: String,
        completed: String,
    },
    /// Replaces an open menu's choices, on the same condition.
    Answer {
        typed: String,
        choices: Choices<A>,
    },
    /// Has this menu's choices asked for again, if it is open.
    Refill(Prompt),
    /// The user has singled out this feature.
    Choose(FeatureAt),
    /// Opens the inspector.
    Describe(Vec<Description>, Subject),
    /// Runs on another thread; its result comes back as an action.
    Run(Task<A>),
    /// The same, but after earlier saves, and the program waits for it at its end.
    Save(Task<A>),
    Perform(A),
    Effect(Effect),
}

pub(super) type Requests<A> = Vec<Request<A>>;

/// One of the user's features.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FeatureAt {
    pub layer: LayerId,
    pub index: usize,
}

/// Where a jump goes. The back key undoes it.
#[derive(Clone, Debug)]
pub(crate) enum Destination {
    Place(Box<Location>),
    /// Marked, at the present zoom.
    Point(LatLon),
    /// Unmarked, at the present zoom.
    Center(LatLon),
    /// With a margin.
    Extent(Bounds),
    /// In the upper half of the pane.
    Above(Bounds),
    /// All that the base map has.
    Everything,
    Layer(LayerId),
    /// A world CS, with its area of use.
    System(Crs),
}

/// Where the crosshair goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rest {
    AtCenter,
    OnMark,
    /// To the centre if it is on the mark, which a pan leaves behind.
    AfterPan,
    /// To the centre unless it is on the mark: cells have new meanings.
    AfterResize,
}

/// What the inspector describes, and so must not cover.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Spot(LatLon),
    UpperHalf,
}

/// What only the event loop can do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Redraw,
    Suspend,
    Quit,
    Copy(String),
    Picked(Position),
}

impl<A: 'static> Request<A> {
    pub fn run(work: impl FnOnce() -> Result<A, String> + Send + 'static) -> Self {
        Self::Run(Box::new(work))
    }

    pub fn map<B: 'static>(self, wrap: fn(A) -> B) -> Request<B> {
        match self {
            Self::Notify(text) => Request::Notify(text),
            Self::GoTo(destination) => Request::GoTo(destination),
            Self::RestPointer(rest) => Request::RestPointer(rest),
            Self::ChoosePointed => Request::ChoosePointed,
            Self::ClosePanel => Request::ClosePanel,
            Self::Ask(prompt, text) => Request::Ask(prompt, text),
            Self::Complete { typed, completed } => Request::Complete { typed, completed },
            Self::Answer { typed, choices } => {
                Request::Answer { typed, choices: choices.map(wrap) }
            }
            Self::Refill(prompt) => Request::Refill(prompt),
            Self::Choose(feature) => Request::Choose(feature),
            Self::Describe(found, subject) => Request::Describe(found, subject),
            Self::Run(task) => Request::Run(Box::new(move || task().map(wrap))),
            Self::Save(task) => Request::Save(Box::new(move || task().map(wrap))),
            Self::Perform(action) => Request::Perform(wrap(action)),
            Self::Effect(effect) => Request::Effect(effect),
        }
    }
}

pub(super) fn notify<A>(text: impl Into<String>) -> Requests<A> {
    vec![Request::Notify(text.into())]
}

/// Tells the user why a change was refused, if it was.
pub(super) fn report<A>(outcome: Result<(), impl ToString>) -> Requests<A> {
    outcome.err().map(|error| notify(error.to_string())).unwrap_or_default()
}

/// The text is shown too, since a terminal may drop it without a word.
pub(super) fn copy<A>(text: String) -> Requests<A> {
    let notice = format!("{text}\noffered to the clipboard; Shift+drag also selects it");
    vec![Request::Notify(notice), Request::Effect(Effect::Copy(text))]
}
