//! Decides when to send a frame and how much of it, by combining the [`Pacer`] with the
//! [`Encoder`]. On a slow link a moving map is sent coarsely, and the detail follows once it stops.

use std::mem;
use std::time::{Duration, Instant};

use super::capabilities::Capabilities;
use super::output::{Controls, Encoded, Encoder, Frame};
use super::pacer::Pacer;
use super::receipt::Receipt;
use super::stand_in::StandIn;
use super::system::Tty;
use crate::graphics::kitty::ImageId;

/// The map counts as at rest once it has not moved for this long.
const REST_DELAY: Duration = Duration::from_millis(120);
/// Images that tmux has dropped are sent again after the first of these delays. The delay doubles
/// with each further attempt, up to the second.
const FIRST_RETRY_DELAY: Duration = Duration::from_millis(50);
const MAX_RETRY_DELAY: Duration = Duration::from_secs(2);
/// After this many doubtful receipts the images are taken to have arrived. Another pane that prints
/// all the time makes every receipt doubtful.
const MAX_DOUBTS: u8 = 2;

/// Encodes as much of each frame as the pacer allows, and knows when the rest is due.
#[derive(Default)]
pub(super) struct FrameSender {
    encoder: Encoder,
    pub pacer: Pacer,
    /// The terminal does not show the latest frame in full, so another draw is needed.
    is_behind: bool,
    /// Nothing more needs to be sent before this time, unless the frame changes.
    waits_until: Option<Instant>,
    /// When the map will count as at rest, if it does not move again.
    rests_at: Option<Instant>,
    /// Whether the link was fast at the last movement. It is not updated in between, so that a new
    /// measurement alone never causes the picture to be sent again at another resolution.
    is_fast: Option<bool>,
    /// The current frame is drawn in characters, and a frame in pixels has to follow.
    owes_pixels: bool,
    pub stand_in: StandIn,
    /// The delay before the latest attempt to get images through tmux, if that was a retry.
    retry_delay: Option<Duration>,
    /// The number of doubtful receipts for those images.
    doubts: u8,
}

impl FrameSender {
    pub fn forget_screen(&mut self) {
        self.encoder.forget();
    }

    pub fn note_movement(&mut self, now: Instant) {
        self.rests_at = Some(now + REST_DELAY);
        self.stand_in.note_movement(now);
        self.is_fast = Some(self.pacer.is_fast(self.is_fast));
    }

    pub fn is_fast(&self) -> bool {
        self.is_fast.unwrap_or_else(|| self.pacer.is_fast(None))
    }

    /// Whether this frame should be drawn in characters instead of sixel. If so, a frame in pixels
    /// becomes due later.
    pub fn defers_pixels(&mut self, now: Instant) -> bool {
        self.owes_pixels = self.stand_in.continues(now);
        self.owes_pixels
    }

    /// Handles the terminal's report that it lost an image. Returns whether the image will be sent
    /// again.
    pub fn resend_image(&mut self, id: ImageId) -> bool {
        self.is_behind = true;
        self.waits_until = None;
        self.encoder.lose_image(id)
    }

    /// Handles what became of the images that the last frame sent through tmux.
    pub fn note_receipt(&mut self, receipt: Receipt, now: Instant) {
        self.doubts += u8::from(receipt == Receipt::Doubtful);
        if receipt == Receipt::Passed || self.doubts > MAX_DOUBTS {
            self.retry_delay = None;
            self.doubts = 0;
            return;
        }
        let delay =
            self.retry_delay.map_or(FIRST_RETRY_DELAY, |last| MAX_RETRY_DELAY.min(last * 2));
        self.retry_delay = Some(delay);
        self.encoder.doubt_passthrough();
        self.is_behind = true;
        self.waits_until = Some(now + delay);
    }

    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// Whether a frame could be sent now. If not, a frame becomes due as soon as there is room.
    pub fn has_room(&mut self, now: Instant) -> bool {
        let has_room = self.pacer.budget(now, true).is_some();
        if !has_room {
            self.is_behind = true;
            self.waits_until = None;
        }
        has_room
    }

    /// Encodes as much of the frame as the link can take. Returns `None` while the link is full,
    /// and if the frame is to be drawn again in characters.
    pub fn encode(
        &mut self,
        frame: Frame,
        capabilities: &Capabilities,
        now: Instant,
    ) -> Option<Encoded<'_>> {
        let rests_at = self.rests_at.filter(|&moment| moment > now);
        let may_refine = rests_at.is_none() && !self.owes_pixels;
        let Some(budget) = self.pacer.budget(now, may_refine) else {
            self.is_behind = true;
            return None;
        };
        let controls = Controls {
            shifts: capabilities.shifts,
            line_feeds: Tty::HAS_BARE_LINE_FEEDS,
            synchronized: capabilities.synchronized,
            status: self.pacer.is_answered(),
        };
        if self.stand_in.has_unseen_move()
            && let Some(repaint) = self.encoder.sixel_repaint(frame, controls)
            && self.stand_in.begins(repaint, budget, now)
        {
            self.is_behind = true;
            self.waits_until = None;
            return None;
        }
        let encoded = self.encoder.encode(frame, controls, budget);
        for &bytes in encoded.queries {
            self.pacer.sent(bytes, now);
        }
        self.is_behind = !encoded.is_complete || self.owes_pixels;
        let pixels_due_at =
            if mem::take(&mut self.owes_pixels) { self.stand_in.ends_at() } else { None };
        // No bytes for an incomplete frame means that only detail is left, which has to wait until
        // the map is at rest.
        let sent_nothing = encoded.bytes.is_empty() && encoded.passthrough.bytes.is_empty();
        self.waits_until = None;
        if encoded.is_complete || sent_nothing {
            self.stand_in.note_shown();
            self.waits_until = pixels_due_at.or(rests_at);
        }
        Some(encoded)
    }

    /// When to draw again in order to finish the last frame, or `None` if it is finished. An answer
    /// from the terminal may make room sooner.
    pub fn due(&mut self, now: Instant) -> Option<Instant> {
        // Always ask, since that is when the pacer gives up on a terminal that stopped answering.
        let has_room = self.pacer.budget(now, true).is_some();
        if !self.is_behind {
            None
        } else if has_room {
            Some(self.waits_until.unwrap_or(now))
        } else {
            self.pacer.gives_up_at()
        }
    }
}
