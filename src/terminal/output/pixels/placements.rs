//! Tells a terminal with kitty's protocol where to show the images that it has stored. A placement
//! shows one rectangle of an image in one rectangle of cells, so a pan needs only new placements
//! and no new pixels.

use euclid::vec2;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::uploads::Uploads;
use crate::graphics::kitty::{self, ImageId, Placement};
use crate::graphics::{Picture, rectangles};
use crate::terminal::output::frame::{CellRole, Frame, picture_cell_at};
use crate::terminal::output::screen_model::ScreenModel;
use crate::terminal::protocol::Stacking;

impl Stacking {
    /// The z-index. kitty draws an image under the text if this is negative, and also under the
    /// cells' backgrounds if it is below `i32::MIN / 2`.
    fn z(self) -> i32 {
        match self {
            Self::UnderText => -1,
            Self::UnderBackgrounds => i32::MIN / 2 - 1,
            Self::OnTop => 0,
        }
    }

    /// Whether the image has to be cropped around a cell with this role.
    fn must_avoid(self, role: CellRole) -> bool {
        role == CellRole::Panel || (role == CellRole::Label && self == Self::OnTop)
    }
}

/// The placements that are on the screen.
#[derive(Default)]
pub(in crate::terminal::output) struct Placements {
    /// Each placement, with the number that identifies it among the placements of its image.
    shown: Vec<(Placement, u32)>,
    /// The screen has been scrolled, which moved the placements, so all must be made again.
    were_scrolled: bool,
}

impl Placements {
    /// The frame's text, with placeholders where the picture shows.
    pub fn placeholders_of(frame: Frame, picture: &Picture, uploads: &Uploads) -> Buffer {
        let mut cells = frame.cells.clone();
        for position in frame
            .pane
            .positions()
            .filter(|&position| CellRole::of(&frame.cells[position]) == CellRole::Picture)
        {
            let cell = picture_cell_at(position, frame.pane, picture);
            if let Some(id) = uploads.coverage.image_at(cell)
                && let Some(batch) = uploads.store.batch(id)
            {
                let within = (cell - batch.cells.min).to_point().to_usize();
                let (symbol, color) = kitty::placeholder(id, within);
                cells[position].reset();
                cells[position].set_symbol(&symbol).set_fg(color);
            }
        }
        cells
    }

    pub fn note_scrolling(&mut self) {
        self.were_scrolled = true;
    }

    pub fn forget_image(&mut self, id: ImageId) {
        self.shown.retain(|(placement, _)| placement.image != id);
    }

    /// Places the picture wherever it hides no text, removes the old placements, and frees the
    /// images that are no longer needed.
    pub fn update(
        &mut self,
        frame: Frame,
        picture: &Picture,
        stacking: Stacking,
        uploads: &mut Uploads,
        screen: &mut ScreenModel,
    ) {
        let mut wanted = placements_for(frame, picture, stacking, uploads);
        let were_scrolled = std::mem::take(&mut self.were_scrolled);
        let is_stale = |(shown, _): &mut (Placement, u32)| were_scrolled || !wanted.contains(shown);
        let mut stale: Vec<_> = self.shown.extract_if(.., is_stale).collect();
        wanted.retain(|placement| !self.shown.iter().any(|(shown, _)| shown == placement));
        for placement in wanted {
            let number = self.unused_number(placement.image);
            // Reusing the number of an old placement replaces it, so it need not be removed.
            stale.retain(|&(old, old_number)| old.image != placement.image || old_number != number);
            screen.move_to(placement.cells.as_position());
            screen.out.extend(placement.command(number).bytes());
            self.shown.push((placement, number));
        }
        // Freeing an image also removes its placements.
        let freed = uploads.retire(picture, screen);
        for (old, number) in stale.into_iter().filter(|(old, _)| !freed.contains(&old.image)) {
            screen.out.extend(kitty::delete_placement(old.image, number).bytes());
        }
    }

    fn unused_number(&self, image: ImageId) -> u32 {
        let is_used = |number| {
            self.shown.iter().any(|&(placement, used)| placement.image == image && used == number)
        };
        (1..).find(|&number| !is_used(number)).unwrap_or(1)
    }
}

/// The placements that show the picture: one for each rectangle of cells that come from the same
/// image and are not blocked by text.
fn placements_for(
    frame: Frame,
    picture: &Picture,
    stacking: Stacking,
    uploads: &Uploads,
) -> Vec<Placement> {
    let areas = rectangles(frame.pane, |position| {
        let is_blocked = stacking.must_avoid(CellRole::at_position(frame.cells, position));
        if is_blocked {
            return None;
        }
        uploads.coverage.image_at(picture_cell_at(position, frame.pane, picture))
    });
    let place = |(cells, image): (Rect, ImageId)| {
        let batch = uploads.store.batch(image)?;
        let first = picture_cell_at(cells.as_position(), frame.pane, picture) - batch.cells.min;
        let size = [cells.width, cells.height].map(usize::from);
        let crop = kitty::Crop::from_origin_and_size(first.to_point().to_usize(), size.into());
        // Convert from cells to pixels, and skip the border of one pixel that was added on upload.
        let crop = crop.scale(batch.cell.width, batch.cell.height).translate(vec2(1, 1));
        Some(Placement { image, crop, cells, z: stacking.z() })
    };
    areas.into_iter().filter_map(place).collect()
}
