//! Produces the bytes that turn what the terminal shows into the next frame.

use ratatui::layout::{Position, Rect};

use super::cells::Text;
use super::frame::{Budget, Controls, Frame, Pixels};
use super::grid::Grid;
use super::passthrough::Passthrough;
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

/// The result of encoding one frame.
pub(in crate::terminal) struct Encoded<'a> {
    /// The commands for the terminal that tmux runs in. They must be written before `bytes`.
    pub passthrough: &'a Passthrough,
    pub bytes: &'a [u8],
    /// For each status query in `bytes`, the number of bytes since the previous query.
    pub queries: &'a [usize],
    /// Whether the terminal will then show the frame exactly.
    pub is_complete: bool,
    /// The sequences that remove all images from the terminal after this frame, for use on exit.
    pub cleanup: String,
}

/// How much of a sixel picture a frame has to paint.
#[derive(Clone, Copy)]
pub(in crate::terminal) struct Repaint {
    pub pixels: usize,
    /// Whether the frame paints over most of a picture that is on the screen.
    pub replaces_most: bool,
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
        self.screen.cells = Grid::default();
    }

    /// Notes that the terminal has lost an image. Returns whether it is worth sending again.
    pub fn lose_image(&mut self, id: ImageId) -> bool {
        self.placements.forget_image(id);
        self.uploads.lose(id)
    }

    /// Makes the next frame send the images again that the last one sent through tmux.
    pub fn doubt_passthrough(&mut self) {
        for &id in &self.screen.passthrough.images {
            self.uploads.doubt(id);
        }
    }

    /// What it would take to send this frame's picture, if that is in sixel.
    pub fn sixel_repaint(&self, frame: Frame, controls: Controls) -> Option<Repaint> {
        let frame = frame.clipped();
        let Pixels { picture, protocol: Protocol::Sixel(terminal) } = frame.pixels? else {
            return None;
        };
        let pane_cells = frame.pane.area() as usize;
        if self.protocol.is_none() || self.must_clear(frame) {
            let pixels = pane_cells * terminal.cell.area();
            return Some(Repaint { pixels, replaces_most: false });
        }
        let pan = self.pan_to(frame, controls);
        let (_, cells) = self.sixels.best_shift(frame, picture, terminal, pan, &self.screen);
        Some(Repaint {
            pixels: cells * terminal.cell.area(),
            replaces_most: cells * 2 > pane_cells,
        })
    }

    /// Encodes as much of the frame as the budget allows. There are no bytes if nothing changed.
    pub fn encode(&mut self, frame: Frame, controls: Controls, budget: Budget) -> Encoded<'_> {
        self.screen.start_frame(controls);
        let is_complete =
            frame.cells.area.is_empty() || self.send_frame(frame.clipped(), controls, budget);
        let ScreenModel { passthrough, out: bytes, queries, .. } = &self.screen;
        Encoded { passthrough, bytes, queries, is_complete, cleanup: self.cleanup() }
    }

    fn send_frame(&mut self, frame: Frame, controls: Controls, budget: Budget) -> bool {
        let pan = self.pan_to(frame, controls);
        if self.must_clear(frame) {
            self.clear(frame.cells.area, frame.protocol());
        }
        self.corner = frame.corner;
        self.protocol = frame.protocol();
        let is_complete = self.send(frame, pan, budget);
        self.finish(frame.cursor, controls);
        is_complete
    }

    /// A change of protocol needs a cleared screen, since nothing else is sure to remove an image.
    /// The exception is going from characters to sixel, which paints over them.
    fn must_clear(&self, frame: Frame) -> bool {
        let protocol = frame.protocol();
        let is_start_of_sixel =
            matches!((self.protocol, protocol), (None, Some(Protocol::Sixel(_))));
        self.screen.cells.area != frame.cells.area
            || (protocol != self.protocol && !is_start_of_sixel)
    }

    /// The pan since the last frame in columns and rows, or no pan if the screen cannot follow it.
    fn pan_to(&self, frame: Frame, controls: Controls) -> [i32; 2] {
        let pan = [0, 1].map(|axis| frame.corner[axis].saturating_sub(self.corner[axis]));
        let keeps_some_cells = pan[0].unsigned_abs() < frame.pane.width.into()
            && pan[1].unsigned_abs() < frame.pane.height.into();
        let can_shift = controls.shifts
            && !self.must_clear(frame)
            && frame.pane.right() == frame.cells.area.right();
        if can_shift && keeps_some_cells { pan.map(|cells| cells as i32) } else { [0, 0] }
    }

    fn clear(&mut self, area: Rect, protocol: Option<Protocol>) {
        self.uploads.free_all(&mut self.screen);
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
            let text = Text::new(frame.cells);
            screen.shift_for_pan(&text.grid, pane, moved);
            screen.send_outside_pane(&text, pane);
            return screen.send_pane(&text, pane, budget);
        };
        if let Protocol::Sixel(terminal) = protocol {
            self.sixels.shift_for_pan(frame, picture, terminal, moved, screen);
            screen.send_outside_pane(&Text::new(frame.cells), pane);
            return self.sixels.send(frame, picture, terminal, budget, screen);
        }
        // Upload the images first, so that the text and the picture then move at the same moment.
        let is_complete = self.uploads.send(picture, budget, screen);
        let with_placeholders = (protocol == Protocol::Placeholders)
            .then(|| Placements::placeholders_of(frame, picture, &self.uploads));
        let text = Text::new(with_placeholders.as_ref().unwrap_or(frame.cells));
        if screen.shift_for_pan(&text.grid, pane, moved) {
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
