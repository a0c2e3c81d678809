//! When to send how much of a frame.

use std::time::{Duration, Instant};

use super::capabilities::Capabilities;
use super::output::{Controls, Encoded, Encoder, Frame};
use super::pacer::Pacer;
use crate::graphics::kitty::ImageId;

/// The hand rests once the picture has not been moved for this long.
const REST: Duration = Duration::from_millis(120);

/// Encodes as much of each frame as the pacer allows, and knows when the rest is due.
#[derive(Default)]
pub(super) struct FrameSender {
    encoder: Encoder,
    pub pacer: Pacer,
    /// The terminal does not show the latest frame in full.
    is_behind: bool,
    /// Nothing more is to be sent before this, unless the frame changes.
    waits_until: Option<Instant>,
    rests_at: Option<Instant>,
    /// As the link was at the last movement. Measuring alone never has a picture sent again.
    is_fast: Option<bool>,
    /// The frame in hand is one of cells that pixels are to follow.
    owes_pixels: bool,
    /// The picture has moved, and cells have not yet shown where to.
    owes_sketch: bool,
}

impl FrameSender {
    pub fn forget_screen(&mut self) {
        self.encoder.forget();
    }

    pub fn note_movement(&mut self, now: Instant) {
        self.rests_at = Some(now + REST);
        self.owes_sketch = true;
        self.is_fast = Some(self.pacer.is_fast(self.is_fast));
    }

    pub fn is_fast(&self) -> bool {
        self.is_fast.unwrap_or_else(|| self.pacer.is_fast(None))
    }

    /// Whether pixels should wait for the hand to rest. If so, a frame is owed then.
    pub fn puts_off_pixels(&mut self, now: Instant) -> bool {
        let is_moving = self.owes_sketch || self.rests_at.is_some_and(|at| at > now);
        self.owes_pixels = is_moving && !self.is_fast();
        self.owes_pixels
    }

    /// The terminal has dropped an image. Returns whether it will be sent again.
    pub fn resend_image(&mut self, id: ImageId) -> bool {
        self.is_behind = true;
        self.waits_until = None;
        self.encoder.lose_image(id)
    }

    /// Whether a frame would be sent now. If not, one is owed.
    pub fn has_room(&mut self, now: Instant) -> bool {
        let has_room = self.pacer.budget(now, true).is_some();
        if !has_room {
            self.is_behind = true;
            self.waits_until = None;
        }
        has_room
    }

    /// `None` while the link is full.
    pub fn encode(
        &mut self,
        frame: Frame,
        capabilities: &Capabilities,
        now: Instant,
    ) -> Option<Encoded<'_>> {
        let rests_at = self.rests_at.filter(|&at| at > now);
        let Some(budget) = self.pacer.budget(now, rests_at.is_none() && !self.owes_pixels) else {
            self.is_behind = true;
            return None;
        };
        let controls = Controls {
            shifts: capabilities.shifts,
            synchronized: capabilities.synchronized,
            status: self.pacer.is_answered(),
        };
        let encoded = self.encoder.encode(frame, controls, budget);
        for &bytes in encoded.queries {
            self.pacer.sent(bytes, now);
        }
        self.is_behind = !encoded.is_complete | std::mem::take(&mut self.owes_pixels);
        self.owes_sketch &= !encoded.is_complete && !encoded.bytes.is_empty();
        self.waits_until = rests_at.filter(|_| encoded.bytes.is_empty());
        Some(encoded)
    }

    /// When what is owed can be sent, if no answer comes sooner.
    pub fn due(&mut self, now: Instant) -> Option<Instant> {
        match self.pacer.budget(now, true) {
            _ if !self.is_behind => None,
            Some(_) => Some(self.waits_until.unwrap_or(now)),
            None => self.pacer.gives_up_at(),
        }
    }
}
