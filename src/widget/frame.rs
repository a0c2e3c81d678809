//! One frame of a map: asking for its tiles, painting it, and naming things on it.

use std::time::Instant;

use euclid::vec2;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::picture::Picture;
use super::{Map, MapState};
use crate::cells::Colors;
use crate::coords::{LatLon, SheetBox};
use crate::paint::{Board, ChunkId, Detail, Label, Labeller, Palette, Theme, name_points};
use crate::tiles::{Cover, Progress, SourceInfo, TileSpot};

/// Labels are placed this far beyond the pane, so that what comes into view has
/// been allowed for.
const LABEL_MARGIN: [i64; 2] = [48, 16];

/// The view that tiles were last asked for.
#[derive(PartialEq)]
pub(super) struct Plan {
    window: SheetBox,
    infos: [Option<SourceInfo>; 2],
    detail: Detail,
}

/// The labels, and what they were placed for.
pub(super) struct Placement {
    made_for: (SheetBox, [u64; 2], Map, Palette),
    pub labels: Vec<Label>,
}

impl MapState {
    /// Lays out a frame and asks for its tiles, without painting it. Returns
    /// whether the view is a new one.
    pub(crate) fn prepare(&mut self, look: &Map, area: Rect) -> bool {
        self.set_area(area);
        let (sheet, window) = self.sheet();
        if self.picture.as_ref().is_some_and(|picture| picture.sheet != sheet) {
            self.forget_picture();
        }
        let plan = Plan {
            window,
            infos: self.feeds.each_ref().map(|feed| feed.info()),
            detail: look.detail,
        };
        let (camera, is_new) = (self.camera().clone(), self.plan.as_ref() != Some(&plan));
        let picture = self.picture.get_or_insert_with(|| Picture::new(sheet));
        if is_new {
            picture.show(window);
            self.spots = [0, 1]
                .map(|index| picture.request(&self.feeds[index], &camera, look.detail, index == 0));
            self.plan = Some(plan);
        }
        is_new
    }

    pub(crate) fn forget_picture(&mut self) {
        (self.picture, self.plan, self.placement) = (None, None, None);
    }

    /// Blocks while the tiles of the prepared frame are `is_busy`, or until the deadline.
    pub(crate) fn wait_while(
        &self,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Progress) -> bool,
    ) {
        self.feeds.iter().for_each(|feed| feed.wait_while(deadline, &is_busy));
    }

    /// Blocks until every tile of the present view has come or been given up.
    pub(crate) fn load_all(&mut self, look: &Map) {
        // The first round may only learn what a remote source holds.
        for _ in 0..2 {
            self.prepare(look, self.area());
            self.wait_while(None, |progress| progress.loading > 0 || progress.revalidating);
        }
    }

    /// The look as it is used. Ink on paper needs a light map; so does the built-in
    /// world where it stands in for raster tiles, or they would flash as they come.
    pub(super) fn palette(&self, look: &Map) -> Palette {
        let is_under_raster =
            self.info().is_some_and(|info| !info.is_vector) && !self.source().is_unreachable();
        let theme = if look.colors == Colors::None || is_under_raster {
            Theme::light()
        } else {
            look.theme.clone()
        };
        let zoom = self.picture.as_ref().map_or(0.0, |picture| picture.sheet.apparent_zoom());
        Palette { theme, grid: look.grid, zoom, overlays: self.overlays.clone() }
    }

    /// Draws the prepared frame, without its text.
    pub(super) fn draw(&mut self, look: &Map, buffer: &mut Buffer) {
        let (palette, area) = (self.palette(look), self.area());
        let Some(picture) = &mut self.picture else { return };
        picture.refresh(look, &palette, &self.feeds[0]);
        picture.copy_to(area, buffer);
        self.place_labels(look, &palette);
    }

    fn place_labels(&mut self, look: &Map, palette: &Palette) {
        let Some(Picture { sheet, window, .. }) = &self.picture else { return };
        let corners =
            [window.min, window.max - vec2(1, 1)].map(|corner| ChunkId::containing(corner).cells());
        let region = corners[0].union(&corners[1]).inflate(LABEL_MARGIN[0], LABEL_MARGIN[1]);
        let covers = [0, 1].map(|index| self.feeds[index].cover(&self.spots[index]));
        let made_for =
            (region, covers.each_ref().map(Cover::fingerprint), look.clone(), palette.clone());
        if self.placement.as_ref().is_some_and(|old| old.made_for == made_for) {
            return;
        }
        let mut board = Board::new(region);
        if look.shows_labels {
            name_points(&mut board, sheet, &palette.overlays);
            let named: Vec<TileSpot> = covers
                .iter()
                .flat_map(Cover::vectors)
                .filter(|(.., tile)| tile.has_background)
                .map(|(slot, ..)| slot)
                .collect();
            // Vector tiles bring their own towns; the gazetteer names the rest of the view.
            let is_all_named = (0..2).any(|index| {
                covers[index].slots.len() == covers[index].vectors().count()
                    && !self.spots[index].is_empty()
            });
            let is_unnamed = |at: LatLon| {
                !named.iter().any(|slot| slot.id().extent().contains(at.to_mercator()))
            };
            let extent = (named.is_empty() || !is_all_named).then(|| sheet.extent_of(region));
            let labeller = Labeller {
                sheet,
                theme: &palette.theme,
                zoom: palette.zoom,
                language: &look.language,
            };
            labeller.place(&mut board, &covers, extent, is_unnamed);
        }
        self.placement = Some(Placement { made_for, labels: board.labels });
    }
}
