//! The user's files as layers: showing them, and stepping through their features.

use super::{App, Panel};
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::layers::{LayerId, Role};
use crate::text::Description;

impl App {
    pub(super) fn toggle_file(&mut self, id: LayerId) {
        if let Some(layer) = self.map.layers_mut().get_mut(id) {
            layer.set_visible(!layer.is_visible());
        }
    }

    pub(super) fn show_file(&mut self, id: LayerId) {
        if let Some(layer) = self.map.layers_mut().get_mut(id) {
            layer.set_visible(true);
            self.jump(|app| app.attempt(|app| app.map.fit_layer(id)));
        }
    }

    /// Goes round all features of the files that are shown.
    pub(super) fn step_through_features(&mut self, step: isize) {
        let files = self.map.layers().shown().filter(|(_, layer)| layer.role == Role::Data);
        let sets: Vec<_> = files.filter_map(|(_, layer)| layer.feature_set()).collect();
        let total: usize = sets.iter().map(|set| set.len()).sum();
        if total == 0 {
            return self.notice = Some("no file is shown; name one on the command line".into());
        }
        let next = self.feature_at.map_or(step.min(0), |at| at as isize + step);
        let next = next.rem_euclid(total as isize) as usize;
        let mut indices = sets.iter().flat_map(|set| (0..set.len()).map(move |index| (set, index)));
        let Some((set, index)) = indices.nth(next) else { return };
        let feature = set.feature(index).into_owned();
        self.feature_at = Some(next);
        self.jump(|app| match (feature.parts(), feature.bounds()) {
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
    pub(super) fn features_at(&self, at: LatLon) -> Vec<Description> {
        let mut found = Vec::new();
        for hit in self.map.features_near(at) {
            let layer = self.map.layers().get(hit.layer).map(|layer| layer.name().to_owned());
            found.push(self.describe(&hit.feature, hit.tile_layer.or(layer).unwrap_or_default()));
        }
        found
    }

    fn describe(&self, feature: &Feature, source: String) -> Description {
        let (length, area) = measure::size_of(feature.parts());
        let sizes = [
            (length > 0.0).then(|| ("length".into(), self.units.length(length))),
            (area > 0.0).then(|| ("area".into(), self.units.area(area))),
        ];
        let attributes = sizes.into_iter().flatten().chain(feature.details()).collect();
        Description { name: feature.name().into(), source, attributes }
    }
}
