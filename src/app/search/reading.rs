//! Keeps the search index of each layer of vector tiles up to date while the prompt is open, and
//! says what area has been searched.

use std::sync::Arc;

use super::vantage::Vantage;
use crate::layers::{Layer, TileSet};
use crate::text::units::Units;
use crate::tiles::{Coverage, Ring};
use crate::widget::{MapState, search_limit};

/// Tiles are downloaded only for a text that has a word this long, so a typed position costs none.
const MIN_WORD_LETTERS: usize = 3;

pub(super) struct Reading {
    language: Arc<str>,
    is_task_running: bool,
    /// Whether the indexes have been prepared for the view at which the prompt was opened.
    is_aimed: bool,
    wants_rings: bool,
    /// The generation of each layer's tiles when they were last indexed.
    generations: Option<Vec<u64>>,
}

impl Reading {
    /// `language` is the one in which the map is labelled.
    pub fn new(language: Arc<str>) -> Self {
        Self {
            language,
            is_task_running: false,
            is_aimed: false,
            wants_rings: false,
            generations: None,
        }
    }

    /// Asks for the tiles that the text needs. Returns the work that indexes more tiles, unless
    /// there are none or such work is under way. Call [`Self::finish_task`] when it is done.
    pub fn next_task(
        &mut self,
        text: &str,
        vantage: &Vantage,
    ) -> Option<impl FnOnce() + Send + use<>> {
        let center = vantage.center();
        let tile_sets = || vector_layers(vantage.map).map(|(_, tiles)| tiles);
        if !self.wants_rings && has_word(text) && vantage.shows_one_town() {
            self.wants_rings = true;
            self.generations = None;
        }
        if self.wants_rings {
            for tiles in tile_sets().filter(|tiles| tiles.names.coverage() == Coverage::LoadedTiles)
            {
                let Some((store, info)) = tiles.store.as_ref().zip(tiles.info()) else { continue };
                store.want_for_search(Ring::around(center, &info).tiles);
            }
        }
        let generations = generations(vantage.map);
        let is_growing = tile_sets().any(|tiles| tiles.names.coverage() == Coverage::Growing);
        let is_current = self.generations.as_ref() == Some(&generations) && !is_growing;
        if self.is_task_running || is_current || generations.is_empty() {
            return None;
        }
        self.is_task_running = true;
        self.generations = Some(generations);
        let must_aim = !std::mem::replace(&mut self.is_aimed, true);
        let language = self.language.clone();
        let work: Vec<_> = tile_sets()
            .filter_map(|tiles| Some((tiles.names.clone(), tiles.store.as_ref()?.loaded())))
            .collect();
        Some(move || {
            for (names, loaded) in work {
                if must_aim {
                    names.aim_at(center, &language);
                }
                names.add_tiles(loaded);
                if names.coverage() == Coverage::Growing {
                    names.scan_next_batch(center);
                }
            }
        })
    }

    pub fn finish_task(&mut self) {
        self.is_task_running = false;
    }

    /// Cancels the downloads, because the prompt has closed.
    pub fn stop(&mut self, map: &MapState) {
        self.is_aimed = false;
        self.generations = None;
        if std::mem::take(&mut self.wants_rings) {
            let tile_sets = map.layers().iter().filter_map(|(_, layer)| layer.tile_set());
            for store in tile_sets.filter_map(|tiles| tiles.store.as_ref()) {
                store.want_for_search(Vec::new());
            }
        }
    }

    /// Says how much of the vector tiles has been searched. Of several layers, it reports the
    /// topmost that has not been searched whole.
    pub fn coverage(&self, text: &str, vantage: &Vantage, units: Units) -> Option<String> {
        let layers = || vector_layers(vantage.map).rev();
        let partial = layers().find(|(_, tiles)| tiles.names.coverage() != Coverage::Whole);
        let (layer, tiles) = partial.or_else(|| layers().next())?;
        let within =
            |metres| format!("Searched {} around the map's centre.", units.rough_length(metres));
        match tiles.names.coverage() {
            Coverage::Growing => search_limit(layer),
            Coverage::Whole => Some(format!("Searched all of {}.", layer.name())),
            Coverage::NearestTiles => Some(within(tiles.names.scanned_radius_m(vantage.center()))),
            Coverage::LoadedTiles if !vantage.shows_one_town() => {
                Some("Zoom in on a town to search its streets and shops.".into())
            }
            Coverage::LoadedTiles if !self.wants_rings && !has_word(text) => None,
            Coverage::LoadedTiles => {
                let ring = Ring::around(vantage.center(), &tiles.info()?);
                Some(self.ring_shortfall(tiles, vantage.map).unwrap_or(within(ring.radius_m)))
            }
        }
    }

    /// Says why a server's ring has not been searched whole, if it has not.
    fn ring_shortfall(&self, tiles: &TileSet, map: &MapState) -> Option<String> {
        let progress = tiles.store.as_ref()?.search_progress();
        let total = progress.shown + progress.loading + progress.failed + progress.absent;
        let is_indexed = !self.is_task_running && self.generations == Some(generations(map));
        if !self.wants_rings || progress.loading > 0 || !is_indexed {
            Some("Searching around the map's centre…".into())
        } else if progress.failed > 0 {
            let cause = progress.error.map(|(cause, _)| format!(": {cause}")).unwrap_or_default();
            Some(format!("{} of {total} tiles nearby were not searched{cause}", progress.failed))
        } else if progress.offline {
            Some("Offline, so only cached tiles were searched.".into())
        } else if progress.shown == 0 {
            Some("The map has no detailed tiles here to search.".into())
        } else {
            None
        }
    }
}

/// The shown layers of vector tiles, from the bottom up.
pub(super) fn vector_layers(map: &MapState) -> impl DoubleEndedIterator<Item = (&Layer, &TileSet)> {
    let tiled = map.layers().shown().filter_map(|(_, layer)| Some((layer, layer.tile_set()?)));
    tiled.filter(|(_, tiles)| tiles.info().is_some_and(|info| info.is_vector))
}

fn generations(map: &MapState) -> Vec<u64> {
    vector_layers(map).filter_map(|(_, tiles)| Some(tiles.store.as_ref()?.generation())).collect()
}

/// Whether the text has a word in it, and is not a link. One Chinese character is a word.
fn has_word(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphabetic());
    !text.contains("://") && words.any(|word| word.len() >= MIN_WORD_LETTERS)
}
