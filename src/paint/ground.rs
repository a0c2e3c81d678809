//! The built-in world, which lies under every source.

use std::array::from_fn;

use super::canvas::in_eighths;
use super::mesh::Mesh;
use super::surface::Surface;
use super::{Canvas, Theme, sampler, vector};
use crate::coords::{MercatorPoint, Sheet, SheetBox};
use crate::tiles::{BuiltIn, Class, Cover};

pub(super) struct Ground<'a> {
    pub sheet: &'a Sheet,
    pub cells: SheetBox,
    pub mercator: &'a Mesh,
    pub plate: &'a Mesh,
}

impl Ground<'_> {
    pub fn paint(&self, canvas: &mut Canvas, theme: &Theme, zoom: f64) {
        let (whole, levels) = (in_eighths(self.cells, self.cells), BuiltIn::Relief.levels());
        let matching =
            self.plate.patches.iter().filter_map(|patch| patch.level(self.sheet.cell_size()));
        // A cell shows nothing finer than four pixels, so a coarser level does.
        let z = ((matching.fold(0.0, f64::max) - 0.4) as u8).clamp(*levels.start(), *levels.end());
        let relief = Cover::built_in(BuiltIn::Relief, self.plate.spots(whole, z));
        sampler::draw(canvas, self.plate, &relief, sampler::Grain::Smooth);
        let [dark, light] = theme.relief_tones().map(|tone| tone.map(i32::from));
        let [reds, greens, blues]: [[u8; 256]; 3] = from_fn(|channel| {
            from_fn(|value| {
                (dark[channel] + (light[channel] - dark[channel]) * value as i32 / 255) as u8
            })
        });
        for [red, green, blue, _] in canvas.pixels.iter_mut().filter(|pixel| pixel[3] == 255) {
            (*red, *green, *blue) =
                (reds[usize::from(*red)], greens[usize::from(*green)], blues[usize::from(*blue)]);
        }
        // By the frame's zoom, so that neighbouring chunks have the same coast.
        let z = ((zoom - 1.5).max(0.0) as u8).min(*BuiltIn::Atlas.levels().end());
        let atlas = Cover::built_in(BuiltIn::Atlas, self.mercator.spots(whole, z));
        let [red, green, blue] = theme.color_of(Class::Water);
        Surface::for_each(canvas, self.mercator, self.sheet.cell_size(), |surface| {
            // North of the tiles there is only sea; the overlap hides the joint.
            let (reach, edge) = (surface.reach(0.0), surface.margin(0.0));
            if reach.min.y < 0.0 {
                let corners = [
                    (reach.min.x, reach.min.y),
                    (reach.max.x, reach.min.y),
                    (reach.max.x, edge),
                    (reach.min.x, edge),
                ];
                surface.add_ring(corners.into_iter().map(MercatorPoint::from), reach, false);
                surface.fill([red, green, blue, 255], tiny_skia::FillRule::Winding);
            }
            vector::draw(surface, &atlas, theme, zoom, false);
        });
    }
}
