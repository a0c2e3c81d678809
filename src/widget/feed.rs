//! A source with its store of tiles.

use std::time::Instant;

use crate::tiles::{Cover, Progress, Source, SourceInfo, TileSpot, TileStore, Waker};

#[derive(Default)]
pub(super) struct Feed {
    pub source: Source,
    /// `None` for the built-in world.
    pub store: Option<TileStore>,
}

impl Feed {
    pub fn new(source: Source, waker: Option<Waker>) -> Self {
        Self { store: TileStore::new(&source, waker), source }
    }

    pub fn info(&self) -> Option<SourceInfo> {
        self.store.as_ref().and_then(TileStore::info)
    }

    pub fn progress(&self) -> Progress {
        self.store.as_ref().map(TileStore::progress).unwrap_or_default()
    }

    pub fn generation(&self) -> u64 {
        self.store.as_ref().map_or(0, TileStore::generation)
    }

    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        self.store.as_ref().map(|store| store.cover(spots)).unwrap_or_default()
    }

    pub fn wait_while(&self, deadline: Option<Instant>, is_busy: impl Fn(&Progress) -> bool) {
        self.store.iter().for_each(|store| store.wait_while(deadline, &is_busy));
    }

    /// `None` where nothing of the source is or will be shown.
    pub fn credit(&self) -> Option<String> {
        let progress = self.progress();
        let is_unseen =
            progress.shown + progress.loading + progress.failed == 0 && progress.absent > 0;
        let info = self.info().filter(|_| !is_unseen)?;
        Some(if info.credit.is_empty() { self.source.name().into() } else { info.credit })
    }
}
