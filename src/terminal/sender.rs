//! When to send how much of a frame.

use std::time::{Duration, Instant};

use super::capabilities::Capabilities;
use super::output::{Controls, Encoder, Frame};
use super::pacer::Pacer;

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
}

impl FrameSender {
    pub fn forget_screen(&mut self) {
        self.encoder.forget();
    }

    pub fn note_movement(&mut self, now: Instant) {
        self.rests_at = Some(now + REST);
    }

    /// Whether a frame would be sent now. If not, one is owed.
    pub fn has_room(&mut self, now: Instant) -> bool {
        let has_room = self.pacer.budget(now, true).is_some();
        if !has_room {
            (self.is_behind, self.waits_until) = (true, None);
        }
        has_room
    }

    pub fn bytes_for(&mut self, frame: Frame, capabilities: &Capabilities, now: Instant) -> &[u8] {
        let rests_at = self.rests_at.filter(|&at| at > now);
        let Some(budget) = self.pacer.budget(now, rests_at.is_none()) else {
            self.is_behind = true;
            return &[];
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
        self.is_behind = !encoded.is_complete;
        self.waits_until = rests_at.filter(|_| encoded.bytes.is_empty());
        encoded.bytes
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
