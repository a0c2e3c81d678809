//! Produces the bytes that turn what the terminal shows into the next frame.

use ratatui::layout::{Position, Rect};

use super::frame::{Budget, Controls, Frame, Pixels};
use super::pixels::{Placements, Sixels, Uploads};
use super::screen_model::ScreenModel;
use crate::graphics::kitty::ImageId;
use crate::terminal::protocol::Protocol;

const HIDE_CURSOR: &[u8] = b"\x1b[?25l";
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";
/// Begins a synchronized update, which the terminal shows only when it is complete.
const BEGIN_UPDATE: &[u8] = b"\x1b[?2026h";
const END_UPDATE: &[u8] = b"\x1b[?2026l";
const ERASE_SCREEN: &str = "\x1b[m\x1b[2J";
/// A frame of fewer bytes arrives in one packet, so it cannot be seen half drawn.
const BIG_FRAME_BYTES: usize = 1024;
/// A pan is clamped to this many cells so that it fits an `i32`. No screen is nearly as large.
const MAX_PAN: i64 = 99_999;

/// The result of encoding one frame.
#[derive(Default)]
pub(in crate::terminal) struct Encoded<'a> {
    pub bytes: &'a [u8],
    /// For each status query in `bytes`, the number of bytes since the previous query.
    pub queries: &'a [usize],
    /// Whether the terminal will then show the frame exactly.
    pub is_complete: bool,
    /// The sequences that remove all images from the terminal after this frame, for use on exit.
    pub cleanup: String,
}

/// Remembers what the terminal shows, so that each frame is sent as a difference from the last.
#[derive(Default)]
pub(in crate::terminal) struct Encoder {
    screen: ScreenModel,
    cursor_visible: bool,
    /// The last frame's [`Frame::corner`].
    corner: [i64; 2],
    /// The last frame's graphics protocol.
    protocol: Option<Protocol>,
    uploads: Uploads,
    placements: Placements,
    sixels: Sixels,
}

impl Encoder {
    /// Makes the next frame clear the screen and repaint everything.
    pub fn forget(&mut self) {
        self.screen.cells.resize(Rect::ZERO);
    }

    /// Notes that the terminal has lost an image. Returns whether it is worth sending again.
    pub fn lose_image(&mut self, id: ImageId) -> bool {
        self.placements.forget_image(id);
        self.uploads.lose(id)
    }

    /// Encodes as much of the frame as the budget allows. There are no bytes if nothing changed.
    pub fn encode(&mut self, frame: Frame, controls: Controls, budget: Budget) -> Encoded<'_> {
        let area = frame.cells.area;
        let frame = Frame { pane: frame.pane.intersection(area), ..frame };
        self.screen.start_frame(controls);
        if area.is_empty() {
            return Encoded { is_complete: true, cleanup: self.cleanup(), ..Encoded::default() };
        }
        let pan = |axis: usize| (frame.corner[axis] - self.corner[axis]).clamp(-MAX_PAN, MAX_PAN);
        let moved = [pan(0) as i32, pan(1) as i32];
        self.corner = frame.corner;
        let protocol = frame.pixels.map(|pixels| pixels.protocol);
        // A change of protocol needs a cleared screen, since nothing else is sure to remove an
        // image. The exception is going from characters to sixel, which paints over them.
        let is_start_of_sixel =
            matches!((self.protocol, protocol), (None, Some(Protocol::Sixel(_))));
        let must_clear =
            self.screen.cells.area != area || (protocol != self.protocol && !is_start_of_sixel);
        if must_clear {
            self.clear(area, protocol);
        }
        self.protocol = protocol;
        let can_shift = controls.shifts && !must_clear && frame.pane.right() == area.right();
        let is_complete = self.send(frame, if can_shift { moved } else { [0, 0] }, budget);
        self.finish(frame.cursor, controls);
        let bytes = &self.screen.out;
        let queries = &self.screen.queries;
        Encoded { bytes, queries, is_complete, cleanup: self.cleanup() }
    }

    fn clear(&mut self, area: Rect, protocol: Option<Protocol>) {
        self.screen.out.extend(self.uploads.cleanup().bytes());
        self.screen.out.extend_from_slice(HIDE_CURSOR);
        self.screen.clear(area);
        self.uploads = Uploads::new(protocol == Some(Protocol::Placeholders));
        self.placements = Placements::default();
        self.sixels = Sixels::default();
        self.cursor_visible = false;
    }

    fn cleanup(&self) -> String {
        self.protocol.map_or(String::new(), |_| self.uploads.cleanup() + ERASE_SCREEN)
    }

    /// Sends the text and the picture. `moved` is the pan since the last frame, in columns and
    /// rows. Returns whether the frame was sent completely.
    fn send(&mut self, frame: Frame, moved: [i32; 2], budget: Budget) -> bool {
        let screen = &mut self.screen;
        let pane = frame.pane;
        let Some(Pixels { picture, protocol }) = frame.pixels else {
            screen.shift_for_pan(frame.cells, pane, moved);
            screen.send_outside_pane(frame.cells, pane);
            return screen.send_pane(frame.cells, pane, budget);
        };
        // With sixel nothing is shifted, because terminals disagree on what that does to an image.
        if let Protocol::Sixel(terminal) = protocol {
            screen.send_outside_pane(frame.cells, pane);
            return self.sixels.send(frame, picture, terminal, budget, screen);
        }
        // Upload the images first, so that the text and the picture then move at the same moment.
        let is_complete = self.uploads.send(picture, budget, screen);
        let text = match protocol {
            Protocol::Placeholders => Placements::placeholders_of(frame, picture, &self.uploads),
            _ => Placements::text_of(frame),
        };
        if screen.shift_for_pan(&text, pane, moved) {
            self.placements.note_scrolling();
        }
        screen.send_outside_pane(&text, pane);
        screen.send_pane(&text, pane, Budget::Unlimited);
        if let Protocol::Kitty(stacking) = protocol {
            self.placements.update(frame, picture, stacking, &mut self.uploads, screen);
        } else {
            self.uploads.retire(picture, screen);
        }
        is_complete
    }

    /// Places the cursor and adds the last status query. A big frame is also wrapped so that it
    /// does not flicker: the cursor is hidden while it is drawn, and the update is synchronized.
    fn finish(&mut self, cursor: Option<Position>, controls: Controls) {
        let area = self.screen.cells.area;
        let is_big = self.screen.out.len() >= BIG_FRAME_BYTES;
        if self.cursor_visible && (is_big || cursor.is_none()) {
            self.screen.out.splice(..0, HIDE_CURSOR.iter().copied());
            self.cursor_visible = false;
        }
        if let Some(Position { x, y }) = cursor {
            self.screen.move_to(Position::new(x.min(area.width - 1), y.min(area.height - 1)));
            if !self.cursor_visible {
                self.cursor_visible = true;
                self.screen.out.extend_from_slice(SHOW_CURSOR);
            }
        }
        if is_big && controls.synchronized {
            self.screen.out.splice(..0, BEGIN_UPDATE.iter().copied());
            self.screen.out.extend_from_slice(END_UPDATE);
        }
        self.screen.query_after(1);
    }
}
