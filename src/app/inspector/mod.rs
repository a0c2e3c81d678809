//! The inspector, which shows the attributes of the features under the pointer, or steps through
//! the user's features one by one. It also words the card of a found place.

mod card;
mod describing;
mod page;
mod spot;
mod stepping;
mod tile;

pub(super) use self::card::card;
pub(super) use self::page::{area_card_room, card_page, page};
use self::spot::Spot;
use self::stepping::{Context, Stepper};
use super::pointer::{Pointed, PositionFormat};
use super::request::{Request, Requests, Subject};
use crate::text::units::Units;
use crate::tiles::Waker;
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum InspectorAction {
    /// Describes the features under the pointer, and names the place.
    Inspect,
    /// Like `Inspect`, but opens nothing if there is no feature, so a stray click is harmless.
    InspectFeatures,
    /// Selects the topmost of the user's features under the pointer, without describing it.
    Choose,
    /// Moves forward by this many of the user's features, or back if negative.
    Step(isize),
}

/// A spot whose features are still being read.
struct Awaited {
    spot: Spot,
    action: InspectorAction,
    /// Whether the inspector has been opened on it.
    is_shown: bool,
}

pub(super) struct Inspector {
    stepper: Stepper,
    awaited: Option<Awaited>,
    waker: Waker,
}

impl Inspector {
    pub fn new(waker: Waker) -> Self {
        Self { stepper: Stepper::default(), awaited: None, waker }
    }

    pub fn update(
        &mut self,
        action: InspectorAction,
        map: &MapState,
        pointed: &Pointed,
        units: Units,
    ) -> Requests<InspectorAction> {
        self.awaited = None;
        if let InspectorAction::Step(steps) = action {
            let context = Context { stack: map.layers(), units, waker: &self.waker };
            return self.stepper.step(steps, context);
        }
        let Some(at) = pointed.place() else { return Vec::new() };
        let spot = Spot::new(at, pointed.text_in(PositionFormat::default()), map, &self.waker);
        self.show(Awaited { spot, action, is_shown: false }, map, units)
    }

    /// Drops what would open the inspector or move the view later, because the user has gone on to
    /// something else. An inspector that is open is still completed.
    pub fn give_up(&mut self) {
        self.stepper.give_up();
        self.awaited.take_if(|awaited| !awaited.is_shown);
    }

    /// Shows what the sources of large layers have answered.
    pub fn settle(
        &mut self,
        is_open: bool,
        map: &MapState,
        units: Units,
    ) -> Requests<InspectorAction> {
        self.awaited.take_if(|awaited| awaited.is_shown && !is_open);
        match self.awaited.take_if(|awaited| awaited.spot.take_replies(map)) {
            Some(awaited) => self.show(awaited, map, units),
            None => {
                self.stepper.take_reply(Context { stack: map.layers(), units, waker: &self.waker })
            }
        }
    }

    fn show(
        &mut self,
        mut awaited: Awaited,
        map: &MapState,
        units: Units,
    ) -> Requests<InspectorAction> {
        let spot = &awaited.spot;
        let mut requests = Vec::new();
        if spot.is_complete() {
            requests.extend(spot.topmost(map).map(Request::Choose));
        }
        awaited.is_shown |= match awaited.action {
            InspectorAction::Inspect => true,
            InspectorAction::InspectFeatures => spot.has_content(),
            InspectorAction::Choose | InspectorAction::Step(_) => false,
        };
        if awaited.is_shown {
            requests.push(Request::Describe(spot.descriptions(map, units), Subject::Spot(spot.at)));
        }
        if !spot.is_complete() {
            self.awaited = Some(awaited);
        }
        requests
    }
}
