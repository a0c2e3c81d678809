//! The requests with which a part of the explorer asks for something outside its own state. No part
//! changes another directly: it returns requests, and `App` carries them out.

use std::sync::Arc;

use super::copying;
use super::prompt::{Choices, Prompt};
use super::tasks::{Task, TaskError};
use crate::coords::{Bounds, Crs, LatLon, Position};
use crate::features::Feature;
use crate::layers::LayerId;
use crate::places::Location;
use crate::text::Description;
use crate::widget::FoundPlace;

/// `A` is the action type of the part that makes the request.
pub(super) enum Request<A> {
    /// Shows a notice until the next key or click.
    Notify(String),
    GoTo(Destination),
    /// Moves the crosshair, which then is the pointer until the mouse moves again.
    ResetPointer(PointerReset),
    /// The user has clicked the map.
    ChoosePointed,
    ClosePanel,
    /// Opens the style panel for the selected layer.
    ShowStyle,
    /// Opens a menu with this text typed.
    OpenPrompt(Prompt, String),
    /// Replaces an open menu's text, unless the user has changed it since it was `typed`.
    Complete {
        typed: String,
        completed: String,
    },
    /// Replaces the search prompt's choices, unless its text is no longer `typed`.
    SetChoices {
        typed: String,
        choices: Choices<A>,
    },
    /// Computes this menu's choices again, if it is open.
    Refill(Prompt),
    /// The user has selected this feature. The table, the profile and the live view follow it.
    Choose(Chosen),
    /// Names the place that the mark has just been put on, and shows its card.
    Present(Box<FoundPlace>),
    /// An input of the command line has become the base map.
    NoteBaseMap,
    /// Opens the inspector.
    Describe(Vec<Description>, Subject),
    /// Runs a task on another thread. Its result comes back as an action.
    Run(Task<A>),
    /// Like `Run`, but it waits for earlier saves, and the program waits for it before exiting.
    Save(Task<A>),
    /// Performs another action at once.
    Perform(A),
    Effect(Effect),
}

pub(super) type Requests<A> = Vec<Request<A>>;

/// The notice for an action that needs features when no layer of features is visible.
pub(super) const NO_FEATURES_NOTICE: &str =
    "No layer of features is shown. Press o to show one, or o and then a to open a file.";

/// Identifies one of the user's features by its layer and its index there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FeatureAt {
    pub layer: LayerId,
    pub index: usize,
}

/// A feature that the user has selected.
#[derive(Clone, Debug)]
pub(crate) enum Chosen {
    /// It is in a layer that is held whole.
    Held(FeatureAt),
    /// It has been read from the source of a large layer, whose indices change with the view.
    Read { layer: LayerId, row: u64, feature: Arc<Feature> },
}

impl Chosen {
    pub fn layer(&self) -> LayerId {
        match *self {
            Self::Held(FeatureAt { layer, .. }) | Self::Read { layer, .. } => layer,
        }
    }
}

/// Where a jump goes. The back key undoes it.
#[derive(Clone, Debug)]
pub(crate) enum Destination {
    /// A search result or a pin, which gets the mark.
    Place(Box<Location>),
    /// Centres on this position at the current zoom, and puts the mark on it.
    Point(LatLon),
    /// Centres on this position and puts the mark on it, at a zoom that fits these bounds.
    PointOn(LatLon, Bounds),
    /// Centres on this position at the current zoom, and leaves the mark alone.
    Center(LatLon),
    /// Fits these bounds into the pane, with a margin.
    Extent(Bounds),
    /// Fits a route with these bounds. A globe is turned to the position halfway, so that the route looks straight.
    Route(Bounds, LatLon),
    /// Fits these bounds into the upper half of the pane, which leaves room for the inspector.
    Above(Bounds),
    /// The whole extent of the base map.
    Everything,
    Layer(LayerId),
    /// Switches to this world coordinate system and shows its area of use.
    System(Crs),
}

/// Where the crosshair goes after the view has changed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PointerReset {
    AtCenter,
    OnMark,
    /// To the centre if it is on the mark, because a pan moves the mark away.
    AfterPan,
    /// To the centre unless it is on the mark, because its cell now shows another place.
    AfterResize,
}

/// What the inspector describes, and so must not cover.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Spot(LatLon),
    UpperHalf,
}

/// A side effect that needs the terminal or ends the program, so the event loop carries it out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Redraw,
    Suspend,
    Quit,
    Copy(String),
    /// Prints the last copied text where the mouse can select it.
    OfferCopiedText,
    Picked(Position),
}

impl<A: 'static> Request<A> {
    /// A request to run `work` on another thread. An error becomes a notice.
    pub fn run(work: impl FnOnce() -> Result<A, TaskError> + Send + 'static) -> Self {
        Self::Run(Box::new(work))
    }

    /// Wraps any action that the request carries in another action type.
    pub fn map<B: 'static>(self, wrap: fn(A) -> B) -> Request<B> {
        match self {
            Self::Notify(text) => Request::Notify(text),
            Self::GoTo(destination) => Request::GoTo(destination),
            Self::ResetPointer(reset) => Request::ResetPointer(reset),
            Self::ChoosePointed => Request::ChoosePointed,
            Self::NoteBaseMap => Request::NoteBaseMap,
            Self::ClosePanel => Request::ClosePanel,
            Self::ShowStyle => Request::ShowStyle,
            Self::OpenPrompt(prompt, text) => Request::OpenPrompt(prompt, text),
            Self::Complete { typed, completed } => Request::Complete { typed, completed },
            Self::SetChoices { typed, choices } => {
                Request::SetChoices { typed, choices: choices.map(wrap) }
            }
            Self::Refill(prompt) => Request::Refill(prompt),
            Self::Choose(feature) => Request::Choose(feature),
            Self::Present(place) => Request::Present(place),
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
    match outcome {
        Ok(()) => Vec::new(),
        Err(error) => notify(error.to_string()),
    }
}

/// Shows the text and copies it. `Action::CopyDelivered` later adds where it has arrived.
pub(super) fn copy<A>(text: String) -> Requests<A> {
    vec![Request::Notify(copying::preview(&text)), Request::Effect(Effect::Copy(text))]
}
