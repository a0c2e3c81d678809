//! `TileState`: what is known of one tile itself, whatever is drawn in its place.

use std::sync::Arc;

use super::{Job, Lane, Ledger};
use crate::io::FetchError;
use crate::tiles::{Tile, TileId};

#[derive(Clone, Debug)]
pub(crate) enum TileState {
    Loading,
    /// The tile has not been asked for yet, because the server has failed with this error.
    Waiting(FetchError),
    /// The tile would have to be downloaded, but offline mode is on.
    NotCached,
    /// The tile lies outside the bounds that a server declares, so it is never asked for.
    OutOfBounds,
    /// The source has no such tile, or has answered 403 for it, as S3 does for a missing file.
    Missing {
        was_forbidden: bool,
    },
    Failed(FetchError),
    /// The source has the tile, which may be empty.
    Loaded(Arc<Tile>),
}

impl Ledger {
    pub fn state_of(&self, id: TileId) -> TileState {
        let Some(entry) = self.entries.peek(&Job::Tile(id)) else {
            let is_outside = self.info.is_some() && self.levels_to_try(id).is_none();
            return if is_outside { TileState::OutOfBounds } else { TileState::Loading };
        };
        if let Some(tile) = &entry.tile {
            return TileState::Loaded(tile.clone());
        }
        if let Some(backoff) = &entry.backoff {
            return TileState::Failed(backoff.error.clone());
        }
        match (entry.next, &self.server_backoff) {
            (None, _) => TileState::Missing { was_forbidden: entry.was_forbidden },
            (Some(Lane::Network), _) if self.offline => TileState::NotCached,
            (Some(Lane::Network), Some(backoff)) => TileState::Waiting(backoff.error.clone()),
            (Some(_), _) => TileState::Loading,
        }
    }
}
