//! The actions that change the view.

use crate::app::direction::Direction;
use crate::app::request::Destination;

#[derive(Clone, Debug)]
pub(crate) enum NavigationAction {
    Pan(Direction),
    /// Zooms in by this many levels. The mark stays in place if the crosshair has rested on it
    /// since the last jump, and otherwise the centre does.
    Zoom(f64),
    SetZoom(f64),
    SetScale(f64),
    /// Adds this many degrees to the bearing.
    Rotate(f64),
    NorthUp,
    /// Changes the world coordinate system to the one with this name, code or definition.
    SetCrs(String),
    /// Changes to the globe, or back to the flat map that came before it.
    ToggleGlobe,
    GoTo(Destination),
    ShowAll,
    Back,
    Forward,
    /// The metadata of every tile source has arrived, so the area that they cover is known.
    ExtentArrived,
}
