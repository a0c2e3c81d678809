//! Decides when a moving map is drawn in characters instead of sixel.
//!
//! A whole sixel picture takes up to a megabyte. Characters take a tenth of that, and every
//! terminal can shift them. So they stand in while one frame after another would replace most of the
//! picture, and the pixels return when the map stops.

use std::time::{Duration, Instant};

use super::output::{Budget, Repaint};

/// Movements belong to one run if they are less than this apart.
const RUN_GAP: Duration = Duration::from_millis(250);
/// The same while a mouse button is held, because a slow drag pauses between cells.
const DRAG_GAP: Duration = Duration::from_millis(600);
/// What a street map takes in the few colours that a slow link gets.
const BYTES_PER_PIXEL: f64 = 0.5;

#[derive(Default)]
pub(super) struct StandIn {
    is_active: bool,
    pub is_dragging: bool,
    moved_at: Option<Instant>,
    /// The map has moved, and no frame has yet shown its new position.
    has_unseen_move: bool,
    /// When a movement last replaced most of the picture.
    replaced_at: Option<Instant>,
}

impl StandIn {
    pub fn note_movement(&mut self, now: Instant) {
        self.moved_at = Some(now);
        self.has_unseen_move = true;
    }

    /// Notes that the screen shows the map's position, if only coarsely.
    pub fn note_shown(&mut self) {
        self.has_unseen_move = false;
    }

    pub fn has_unseen_move(&self) -> bool {
        self.has_unseen_move
    }

    /// When the pixels return, unless the map moves again.
    pub fn ends_at(&self) -> Option<Instant> {
        Some(self.moved_at? + if self.is_dragging { DRAG_GAP } else { RUN_GAP })
    }

    /// Whether the next frame is to be drawn in characters.
    pub fn continues(&mut self, now: Instant) -> bool {
        self.is_active &= self.has_unseen_move || self.ends_at().is_some_and(|end| end > now);
        self.is_active
    }

    /// Judges a sixel frame that shows a movement. Returns whether characters take over, in which
    /// case the frame must not be sent.
    ///
    /// On a fast link a single step, such as a zoom, goes straight to pixels. A drag is known to be
    /// a run from its first step.
    pub fn begins(&mut self, repaint: Repaint, budget: Budget, now: Instant) -> bool {
        let is_in_run = self.is_dragging || self.replaced_at.is_some_and(|at| now < at + RUN_GAP);
        self.is_active = match budget {
            Budget::Unlimited => repaint.replaces_most && is_in_run,
            Budget::Rows(bytes) | Budget::Sketch { bytes, .. } => {
                repaint.pixels as f64 * BYTES_PER_PIXEL > bytes as f64
            }
        };
        if repaint.replaces_most {
            self.replaced_at = Some(now);
        }
        self.has_unseen_move = self.is_active;
        self.is_active
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHOLE: Repaint = Repaint { pixels: 800_000, replaces_most: true };
    const STRIP: Repaint = Repaint { pixels: 6000, replaces_most: false };
    const SLOW: Budget = Budget::Sketch { bytes: 25_000, refines: false };

    /// Whether characters take over at the last of some movements, whose times are in milliseconds.
    fn takes_over(times: &[u64], repaint: Repaint, budget: Budget, is_dragging: bool) -> bool {
        let start = Instant::now();
        let mut stand_in = StandIn { is_dragging, ..StandIn::default() };
        let mut has_begun = false;
        for &time in times {
            let now = start + Duration::from_millis(time);
            stand_in.note_movement(now);
            has_begun = stand_in.begins(repaint, budget, now);
        }
        has_begun
    }

    #[test]
    fn characters_take_over_for_a_run_of_whole_pictures_or_for_one_on_a_slow_link() {
        assert!(takes_over(&[0, 100], WHOLE, Budget::Unlimited, false));
        assert!(takes_over(&[0], WHOLE, Budget::Unlimited, true));
        assert!(takes_over(&[0], WHOLE, SLOW, false));
        assert!(!takes_over(&[0, 1000], WHOLE, Budget::Unlimited, false));
        assert!(!takes_over(&[0, 20], STRIP, Budget::Unlimited, true));
        assert!(!takes_over(&[0, 20], STRIP, SLOW, true));
    }

    #[test]
    fn the_pixels_return_once_the_map_has_been_shown_at_rest() {
        let now = Instant::now();
        let mut stand_in = StandIn::default();
        stand_in.note_movement(now);
        stand_in.begins(WHOLE, SLOW, now);
        assert!(stand_in.continues(now + RUN_GAP));
        stand_in.note_shown();
        assert!(stand_in.continues(now) && !stand_in.continues(now + RUN_GAP));
    }
}
