//! Reads chosen tiles of a source and waits for them, for work that needs the tiles' content rather
//! than a picture. The tiles go through the pool, and so obey the same limits as those of a view.

mod area;
mod sample;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

pub(crate) use self::area::TileArea;
pub(crate) use self::sample::{SamplePlan, Sampled};
use super::backend::Listing;
use super::{Progress, Source, SourceInfo, TileId, TileState, TileStore};
use crate::io::{Answer, CachePolicy, Cancel, FetchError};

/// While tiles are loading, the caller is asked this often whether it still wants them.
const PATIENCE: Duration = Duration::from_millis(25);

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum TilesUnread {
    #[error("this source is built into mapglass; `mapglass sources` describes it")]
    BuiltIn,
    #[error("offline, and not in the cache")]
    Offline,
    /// The metadata could not be read, and this is what the status line would say.
    #[error("{0}")]
    Metadata(String),
    #[error("tile {0}: {1}")]
    Tile(TileId, #[source] FetchError),
    #[error(transparent)]
    Listing(FetchError),
}

pub(crate) struct TileReader {
    /// Its `info` is always known.
    pub source: Source,
    pub info: SourceInfo,
    store: TileStore,
}

impl TileReader {
    /// For a remote source, this waits for the metadata.
    pub fn new(source: &Source) -> Result<Self, TilesUnread> {
        let store = TileStore::new(source, None).ok_or(TilesUnread::BuiltIn)?;
        store.set_exact(true);
        store.wait_while(None, |progress| progress.loading > 0);
        let Some(info) = store.info() else {
            let error = store.progress().error;
            return Err(
                error.map_or(TilesUnread::Offline, |(cause, _)| TilesUnread::Metadata(cause))
            );
        };
        Ok(Self { source: source.with_info(info.clone()), info, store })
    }

    /// Whether the tiles are downloaded, as they also are if a local TileJSON file points to them.
    pub fn is_remote(&self) -> bool {
        self.source.backend.as_ref().is_some_and(|backend| backend.host().is_some())
    }

    /// Waits until each of the tiles has loaded or failed, unless `watch` gives up before that.
    pub fn read(
        &self,
        ids: &[TileId],
        mut watch: impl FnMut() -> ControlFlow<()>,
    ) -> ControlFlow<(), Vec<TileState>> {
        let is_busy = |progress: &Progress| progress.loading > 0 || progress.revalidating;
        self.store.want(ids.to_vec());
        loop {
            self.store.wait_while(Some(Instant::now() + PATIENCE), is_busy);
            if !is_busy(&self.store.progress()) {
                return ControlFlow::Continue(
                    ids.iter().map(|&id| self.store.state_of(id)).collect(),
                );
            }
            watch()?;
        }
    }

    /// The tiles of level `z` that the source has within a coarser tile, in Z order.
    pub fn list(&self, within: TileId, z: u8, limit: usize) -> Result<Contents, TilesUnread> {
        let Some(backend) = &self.source.backend else { return Ok(Contents::Unknown) };
        let listing = Listing { within, z, limit: limit + 1 };
        let mut answer = backend.list(listing, &CachePolicy::LocalOnly);
        if matches!(answer, Ok(Answer::Remote)) && !self.source.offline {
            answer = backend.list(listing, &CachePolicy::AllowNetwork(Cancel::default()));
        }
        let listed = answer.map_err(TilesUnread::Listing)?.into_value();
        let Some(mut ids) = listed.ok_or(TilesUnread::Offline)? else {
            return Ok(Contents::Unknown);
        };
        let is_all = ids.len() <= limit;
        ids.sort_by_cached_key(|id| id.z_order());
        ids.dedup();
        Ok(if is_all { Contents::All(ids) } else { Contents::Part(ids) })
    }
}

/// Which tiles a source has.
pub(crate) enum Contents {
    All(Vec<TileId>),
    /// There are more than the limit, and these are some of them.
    Part(Vec<TileId>),
    /// A server of single tiles cannot tell.
    Unknown,
}

impl TileState {
    /// Why it is not known what the tile holds, if that is so.
    pub fn failure(&self, id: TileId) -> Option<TilesUnread> {
        match self {
            Self::Failed(error) | Self::Waiting(error) => {
                Some(TilesUnread::Tile(id, error.clone()))
            }
            Self::NotCached => Some(TilesUnread::Offline),
            Self::Loading => Some(TilesUnread::Tile(id, FetchError::Cancelled)),
            Self::OutOfBounds | Self::Missing { .. } | Self::Loaded(_) => None,
        }
    }
}
