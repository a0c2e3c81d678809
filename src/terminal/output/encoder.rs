//! The bytes that turn what the terminal shows into the next frame.

use ratatui::layout::{Position, Rect};

use super::frame::{Budget, Controls, Frame, Pixels};
use super::pixels::{Placements, Sixels, Uploads};
use super::screen_model::ScreenModel;
use crate::graphics::kitty::ImageId;
use crate::terminal::protocol::Protocol;

const HIDE_CURSOR: &[u8] = b"\x1b[?25l";
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";
const HOLD_FRAME: &[u8] = b"\x1b[?2026h";
const SHOW_FRAME: &[u8] = b"\x1b[?2026l";
const ERASE_SCREEN: &str = "\x1b[m\x1b[2J";
/// A smaller frame arrives in one packet and cannot be seen half drawn.
const BIG_FRAME: usize = 1024;

#[derive(Default)]
pub(in crate::terminal) struct Encoded<'a> {
    pub bytes: &'a [u8],
    /// For each status query, the bytes since the one before.
    pub queries: &'a [usize],
    /// Whether the terminal will then show the frame exactly.
    pub is_complete: bool,
    /// What takes all images off the terminal, once it has these bytes.
    pub farewell: String,
}

#[derive(Default)]
pub(in crate::terminal) struct Encoder {
    screen: ScreenModel,
    cursor_visible: bool,
    corner: [i64; 2],
    /// Of the last frame.
    protocol: Option<Protocol>,
    uploads: Uploads,
    placements: Placements,
    sixels: Sixels,
}

impl Encoder {
    pub fn forget(&mut self) {
        self.screen.cells.resize(Rect::ZERO);
    }

    /// The terminal has dropped an image. Returns whether sending it again is worth trying.
    pub fn lose_image(&mut self, id: ImageId) -> bool {
        self.placements.forget_image(id);
        self.uploads.lose(id)
    }

    /// No bytes when nothing changed.
    pub fn encode(&mut self, frame: Frame, controls: Controls, budget: Budget) -> Encoded<'_> {
        let area = frame.cells.area;
        let frame = Frame { pane: frame.pane.intersection(area), ..frame };
        self.screen.start_frame(controls);
        if area.is_empty() {
            return Encoded { is_complete: true, farewell: self.farewell(), ..Encoded::default() };
        }
        let moved = [0, 1]
            .map(|axis| (frame.corner[axis] - self.corner[axis]).clamp(-99_999, 99_999) as i32);
        self.corner = frame.corner;
        let protocol = frame.pixels.map(|pixels| pixels.protocol);
        // Sixel replaces cells bit by bit. Nothing but erasing is sure to remove an image.
        let is_gradual = matches!((self.protocol, protocol), (None, Some(Protocol::Sixel(_))));
        let must_clear = self.screen.cells.area != area || protocol != self.protocol && !is_gradual;
        if must_clear {
            self.clear(area, protocol);
        }
        self.protocol = protocol;
        let can_shift = controls.shifts && !must_clear && frame.pane.right() == area.right();
        let is_complete = self.send(frame, if can_shift { moved } else { [0, 0] }, budget);
        self.finish(frame.cursor, controls);
        let bytes = &self.screen.out;
        let queries = &self.screen.queries;
        Encoded { bytes, queries, is_complete, farewell: self.farewell() }
    }

    fn clear(&mut self, area: Rect, protocol: Option<Protocol>) {
        self.screen.out.extend(self.uploads.farewell().bytes());
        self.screen.out.extend_from_slice(HIDE_CURSOR);
        self.screen.clear(area);
        self.uploads = Uploads::new(protocol == Some(Protocol::Placeholders));
        (self.placements, self.sixels, self.cursor_visible) = Default::default();
    }

    fn farewell(&self) -> String {
        self.protocol.map_or(String::new(), |_| self.uploads.farewell() + ERASE_SCREEN)
    }

    fn send(&mut self, frame: Frame, moved: [i32; 2], budget: Budget) -> bool {
        let screen = &mut self.screen;
        let pane = frame.pane;
        let Some(Pixels { picture, protocol }) = frame.pixels else {
            screen.follow(frame.cells, pane, moved);
            screen.send_beside(frame.cells, pane);
            return screen.send_pane(frame.cells, pane, budget);
        };
        // Terminals disagree on what shifting text does to a sixel image.
        if let Protocol::Sixel(terminal) = protocol {
            screen.send_beside(frame.cells, pane);
            return self.sixels.send(frame, picture, terminal, budget, screen);
        }
        // Images go first, so that the text and the picture then move together.
        let is_complete = self.uploads.send(picture, budget, screen);
        let text = match protocol {
            Protocol::Placeholders => Placements::placeholders_of(frame, picture, &self.uploads),
            _ => Placements::text_of(frame),
        };
        if screen.follow(&text, pane, moved) {
            self.placements.note_scrolling();
        }
        screen.send_beside(&text, pane);
        screen.send_pane(&text, pane, Budget::Unlimited);
        match protocol {
            Protocol::Kitty(stacking) => {
                self.placements.update(frame, picture, stacking, &mut self.uploads, screen);
            }
            _ => _ = self.uploads.retire(picture, screen),
        }
        is_complete
    }

    fn finish(&mut self, cursor: Option<Position>, controls: Controls) {
        let area = self.screen.cells.area;
        let is_big = self.screen.out.len() >= BIG_FRAME;
        if self.cursor_visible && (is_big || cursor.is_none()) {
            self.screen.out.splice(..0, HIDE_CURSOR.iter().copied());
            self.cursor_visible = false;
        }
        if let Some(Position { x, y }) = cursor {
            self.screen.move_to(Position::new(x.min(area.width - 1), y.min(area.height - 1)));
            if !std::mem::replace(&mut self.cursor_visible, true) {
                self.screen.out.extend_from_slice(SHOW_CURSOR);
            }
        }
        if is_big && controls.synchronized {
            self.screen.out.splice(..0, HOLD_FRAME.iter().copied());
            self.screen.out.extend_from_slice(SHOW_FRAME);
        }
        self.screen.query_after(1);
    }
}
