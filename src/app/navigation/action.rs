//! The ways to change the view.

use crate::app::direction::Direction;
use crate::app::request::Destination;

#[derive(Clone, Debug)]
pub(crate) enum NavigationAction {
    Pan(Direction),
    /// By this many levels, about the mark if the pointer rests on it, and else the centre.
    Zoom(f64),
    SetZoom(f64),
    SetScale(f64),
    /// By this many degrees of bearing.
    Rotate(f64),
    NorthUp,
    SetCrs(String),
    GoTo(Destination),
    ShowAll,
    Back,
    Forward,
    /// Every server has told what its tiles cover.
    ExtentArrived,
}
