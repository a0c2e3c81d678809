//! Loads the pieces of a raster through the pool of workers. A tile's address here is a square of
//! the raster's own quadtree, and has nothing to do with Web Mercator.

use super::backend::Backend;
use super::decode::Content;
use super::{SourceInfo, Tile, TileId};
use crate::io::{Answer, CachePolicy, Cancel, FetchError, Host};
use crate::raster::{BlockError, PieceId, RasterView, ReadContext};

pub(super) fn info_of(view: &RasterView) -> SourceInfo {
    SourceInfo {
        credit: view.raster.credit.clone(),
        levels: 0..=view.quadtree().depth,
        found: Some(view.raster.bounds()),
        has_own_grid: true,
        has_no_labels: true,
        ..SourceInfo::default()
    }
}

impl Backend for RasterView {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(info_of(self)))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.tile_unless_cancelled(id, policy, &Cancel::default())
    }

    fn tile_unless_cancelled(
        &self,
        id: TileId,
        policy: &CachePolicy,
        cancel: &Cancel,
    ) -> Result<Answer<Option<Tile>>, FetchError> {
        let context = ReadContext { policy: policy.clone(), cancel: cancel.clone() };
        match self.read_piece(PieceId { level: id.z, column: id.x, row: id.y }, &context) {
            Ok(piece) => Ok(Answer::Fresh(piece.map(|piece| Tile::new(Content::Piece(piece))))),
            Err(BlockError::Remote) => Ok(Answer::Remote),
            Err(BlockError::FetchError(error)) => Err(error),
        }
    }

    fn host(&self) -> Option<Host> {
        self.raster.image.host()
    }
}
