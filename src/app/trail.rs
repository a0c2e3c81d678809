//! Jumps to places, and the way back through them.

use super::App;
use crate::coords::{Camera, LatLon};
use crate::places::Location;

struct Stop {
    camera: Camera,
    mark: Option<LatLon>,
}

#[derive(Default)]
pub(super) struct Trail {
    behind: Vec<Stop>,
    ahead: Vec<Stop>,
}

impl App {
    pub(super) fn go_to(&mut self, place: &Location) {
        self.jump(|app| {
            app.mark = Some(place.position);
            app.notice = app.map.show_place(place).unwrap_or_else(|error| Some(error.to_string()));
        });
    }

    /// Makes a move that the back key undoes, and puts the crosshair in the middle.
    pub(super) fn jump(&mut self, go: impl FnOnce(&mut Self)) {
        self.trail.behind.push(self.here());
        self.trail.ahead.clear();
        go(self);
        (self.pointer, self.shows_crosshair) = (None, true);
    }

    pub(super) fn go_back(&mut self) {
        let Some(stop) = self.trail.behind.pop() else {
            return self.notice = Some("no earlier place".into());
        };
        self.trail.ahead.push(self.here());
        self.return_to(stop);
    }

    pub(super) fn go_forward(&mut self) {
        let Some(stop) = self.trail.ahead.pop() else {
            return self.notice = Some("no later place".into());
        };
        self.trail.behind.push(self.here());
        self.return_to(stop);
    }

    fn here(&self) -> Stop {
        Stop { camera: self.map.camera().clone(), mark: self.mark }
    }

    fn return_to(&mut self, stop: Stop) {
        (*self.map.camera_mut(), self.mark) = (stop.camera, stop.mark);
        (self.pointer, self.shows_crosshair) = (None, true);
    }
}
