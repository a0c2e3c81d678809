//! The user's files as layers: showing them, and stepping through their features.

use super::{App, Panel};
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::paint::Overlay;
use crate::text::Description;

pub(crate) struct File {
    pub path: String,
    pub overlay: Overlay,
    pub is_shown: bool,
}

impl App {
    /// Hands the map all that lies over it: files, then pins, then the ruler.
    pub fn restack(&mut self) {
        let files = self.files.iter().filter(|file| file.is_shown).map(|file| file.overlay.clone());
        self.map.overlays = files
            .chain(self.pins.overlay.clone())
            .chain(self.ruler.as_ref().and_then(|ruler| ruler.overlay.clone()))
            .collect();
    }

    pub(super) fn toggle_file(&mut self, index: usize) {
        self.files[index].is_shown ^= true;
        self.restack();
    }

    pub(super) fn show_file(&mut self, index: usize) {
        self.files[index].is_shown = true;
        self.restack();
        if let Some(bounds) = self.files[index].overlay.layer.bounds() {
            self.jump(|app| app.attempt(|app| app.map.show_data(bounds)));
        }
    }

    /// Goes round all features of the files that are shown.
    pub(super) fn step_through_features(&mut self, step: isize) {
        let layers: Vec<_> = self
            .files
            .iter()
            .filter(|file| file.is_shown)
            .map(|file| file.overlay.layer.clone())
            .collect();
        let total: usize = layers.iter().map(|layer| layer.len()).sum();
        if total == 0 {
            return self.notice = Some("no file is shown; name one on the command line".into());
        }
        let next =
            self.feature_at.map_or(step.min(0), |at| at as isize + step).rem_euclid(total as isize)
                as usize;
        let mut index = next;
        let Some(layer) = layers
            .iter()
            .find(|layer| index.checked_sub(layer.len()).inspect(|rest| index = *rest).is_none())
        else {
            return;
        };
        let feature = layer.feature(index);
        self.feature_at = Some(next);
        self.jump(|app| match (&feature.parts[..], feature.bounds()) {
            ([Geometry::Point(at)], _) => {
                let zoom = app.map.camera().zoom();
                app.mark = Some(*at);
                app.attempt(|app| app.map.camera_mut().look_near(*at, zoom));
            }
            (_, Some(bounds)) => app.attempt(|app| app.map.show_data(bounds)),
            (_, None) => {}
        });
        let found = vec![self.describe(&feature, format!("{} of {total}", next + 1))];
        self.panel = Some(Panel::Inspect { found, scroll: 0 });
    }

    /// The uppermost layer's first.
    pub(super) fn own_features_at(&self, at: LatLon, reach_m: f64) -> Vec<Description> {
        let in_layer = |Overlay { layer, .. }: &Overlay| {
            let found = layer.features_near(at, reach_m).into_iter();
            found
                .map(|index| self.describe(&layer.feature(index), layer.name.clone()))
                .collect::<Vec<_>>()
        };
        self.map.overlays.iter().rev().flat_map(in_layer).collect()
    }

    fn describe(&self, feature: &Feature, source: String) -> Description {
        let (length, area) = measure::size_of(&feature.parts);
        let sizes = [
            (length > 0.0).then(|| ("length".into(), self.units.length(length))),
            (area > 0.0).then(|| ("area".into(), self.units.area(area))),
        ];
        let attributes = sizes.into_iter().flatten().chain(feature.details()).collect();
        Description { name: feature.name.clone(), source, attributes }
    }
}
