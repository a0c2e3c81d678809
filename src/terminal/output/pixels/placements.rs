//! Where on the screen the terminal shows the images that it holds.

use euclid::vec2;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use super::uploads::Uploads;
use crate::graphics::kitty::{self, ImageId, Placement, Stored};
use crate::graphics::{Picture, rectangles};
use crate::terminal::output::frame::{Frame, Role, cell_of};
use crate::terminal::output::screen_model::ScreenModel;
use crate::terminal::protocol::Stacking;

impl Stacking {
    fn z(self) -> i32 {
        match self {
            Self::UnderText => -1,
            Self::UnderBackgrounds => i32::MIN / 2 - 1,
            Self::OnTop => 0,
        }
    }

    fn must_avoid(self, role: Role) -> bool {
        role == Role::Panel || role == Role::Label && self == Self::OnTop
    }
}

#[derive(Default)]
pub(in crate::terminal::output) struct Placements {
    /// Each with its number among those of its image.
    shown: Vec<(Placement, u32)>,
    /// Scrolling has moved them.
    are_astray: bool,
}

impl Placements {
    /// The frame's text, with blanks where the picture shows.
    pub fn text_of(frame: Frame) -> Buffer {
        let mut cells = frame.cells.clone();
        for at in frame.pane.positions().filter(|&at| Role::of(&frame.cells[at]) == Role::Picture) {
            cells[at] = Cell::EMPTY;
        }
        cells
    }

    /// The frame's text, with placeholders where the picture shows.
    pub fn placeholders_of(frame: Frame, picture: &Picture, uploads: &Uploads) -> Buffer {
        let mut cells = Self::text_of(frame);
        let homes = homes(picture, uploads);
        for at in frame.pane.positions().filter(|&at| Role::of(&frame.cells[at]) == Role::Picture) {
            let cell = cell_of(at, frame.pane, picture);
            if let Some(image) = picture.piece_at(cell).and_then(|piece| homes[piece]) {
                let within = (cell - image.batch.cells.min).to_point().to_usize();
                let (symbol, color) = kitty::placeholder(image.id, within);
                cells[at].set_symbol(&symbol).set_fg(color);
            }
        }
        cells
    }

    pub fn note_scrolling(&mut self) {
        self.are_astray = true;
    }

    pub fn forget_image(&mut self, id: ImageId) {
        self.shown.retain(|(placement, _)| placement.image != id);
    }

    /// Shows the picture wherever it hides no text, and frees what is no longer needed.
    pub fn update(
        &mut self,
        frame: Frame,
        picture: &Picture,
        stacking: Stacking,
        uploads: &mut Uploads,
        screen: &mut ScreenModel,
    ) {
        let mut wanted = of_picture(frame, picture, stacking, uploads);
        let are_astray = std::mem::take(&mut self.are_astray);
        let is_stale = |(shown, _): &mut (Placement, u32)| are_astray || !wanted.contains(shown);
        let mut stale: Vec<_> = self.shown.extract_if(.., is_stale).collect();
        wanted.retain(|placement| !self.shown.iter().any(|(shown, _)| shown == placement));
        for placement in wanted {
            let number = self.unused_number(placement.image);
            stale.retain(|&(old, its)| (old.image, its) != (placement.image, number));
            screen.move_to(placement.cells.as_position());
            screen.out.extend(placement.command(number).bytes());
            self.shown.push((placement, number));
        }
        let freed = uploads.retire(picture, screen);
        for (old, number) in stale.into_iter().filter(|(old, _)| !freed.contains(&old.image)) {
            screen.out.extend(kitty::withdraw(old.image, number).bytes());
        }
    }

    fn unused_number(&self, image: ImageId) -> u32 {
        let is_used =
            |number| self.shown.iter().any(|&(it, its)| (it.image, its) == (image, number));
        (1..).find(|&number| !is_used(number)).unwrap_or(1)
    }
}

/// For each piece, its image.
fn homes<'a>(picture: &Picture, uploads: &'a Uploads) -> Vec<Option<&'a Stored>> {
    picture.pieces().iter().map(|piece| uploads.store.image_of(piece.key())).collect()
}

fn of_picture(
    frame: Frame,
    picture: &Picture,
    stacking: Stacking,
    uploads: &Uploads,
) -> Vec<Placement> {
    let homes = homes(picture, uploads);
    let image_at = |at| homes[picture.piece_at(cell_of(at, frame.pane, picture))?];
    let is_open = |at| !stacking.must_avoid(Role::at(frame.cells, at));
    let areas = rectangles(frame.pane, |at| Some(image_at(at).filter(|_| is_open(at))?.id));
    let place = |cells: Rect| {
        let Stored { id, batch, .. } = image_at(cells.as_position())?;
        let first = cell_of(cells.as_position(), frame.pane, picture) - batch.cells.min;
        let size = [cells.width, cells.height].map(usize::from);
        let crop = kitty::Crop::from_origin_and_size(first.to_point().to_usize(), size.into());
        // Past the apron.
        let crop = crop.scale(batch.cell.width, batch.cell.height).translate(vec2(1, 1));
        Some(Placement { image: *id, crop, cells, z: stacking.z() })
    };
    areas.into_iter().filter_map(|(cells, _)| place(cells)).collect()
}
