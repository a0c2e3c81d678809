//! One pass through the tiles of an area, which follows each cut feature into the next tiles.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::group::{Group, Member};
use super::layer::LayerInTiles;
use super::pieces::{Pieces, add_feature, read_layer};
use crate::features::source::{FeatureSource, Query, TakeBatch};
use crate::features::{Builder, FeatureSet};
use crate::text::clean;
use crate::text::number::grouped;
use crate::tiles::{TileArea, TileId, TileReader, TileState, TilesUnread};

const TILES_AT_ONCE: usize = 8;
/// A feature is followed through this many tiles outside the area that was asked for.
const MAX_EXTRA_TILES: usize = 64;
const MAX_REMOTE_EXTRA_TILES: usize = 8;
const TOO_LARGE_NOTE: &str = "a feature is too large to be joined, and counts as several";
/// The attribute that warns of a feature whose length or area is not that of the whole.
const CUT_ATTRIBUTE: [&str; 2] = ["(cut)", "it goes on in tiles that were not read"];

enum Stop {
    GivenUp,
    Failed(TilesUnread),
}

/// What one tile holds of the layer.
#[derive(Clone, Default)]
struct TileContent {
    whole: FeatureSet,
    pieces: Arc<Pieces>,
}

pub(super) struct Scan<'a> {
    layer: &'a LayerInTiles,
    reader: &'a TileReader,
    area: &'a TileArea,
    query: &'a Query,
    take: TakeBatch<'a>,
    /// The rows of the pieces that are part of a feature already.
    joined: HashSet<u64>,
    feature_count: u64,
    has_problems: bool,
}

impl<'a> Scan<'a> {
    pub fn new(
        layer: &'a LayerInTiles,
        reader: &'a TileReader,
        area: &'a TileArea,
        query: &'a Query,
        take: TakeBatch<'a>,
    ) -> Self {
        let joined = HashSet::new();
        Self { layer, reader, area, query, take, joined, feature_count: 0, has_problems: false }
    }

    pub fn run(mut self) -> Result<(), TilesUnread> {
        match self.read_area() {
            Ok(()) | Err(Stop::GivenUp) => Ok(()),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn read_area(&mut self) -> Result<(), Stop> {
        let mut walk = self.area.walk();
        let mut first_failure = None;
        let mut has_read_any = false;
        while let Some(run) = walk.next_run(self.reader).map_err(Stop::Failed)? {
            for ids in run.chunks(TILES_AT_ONCE) {
                let contents = self.contents_of(ids)?;
                for (&id, content) in ids.iter().zip(contents) {
                    let batch = match content {
                        Ok(content) => {
                            has_read_any = true;
                            self.features_of(id, content)?
                        }
                        Err(failure) => {
                            first_failure.get_or_insert_with(|| failure.clone());
                            self.problem_with(failure)?
                        }
                    };
                    self.send(batch)?;
                }
            }
        }
        match first_failure {
            Some(failure) if !has_read_any => Err(Stop::Failed(failure)),
            _ => self.send(self.last_batch()),
        }
    }

    /// A batch without features.
    fn new_batch(&self) -> FeatureSet {
        let description = &self.layer.description;
        let mut batch = FeatureSet::with_schema(&description.schema, Default::default());
        batch.provenance.tile_zoom = Some(self.area.z);
        batch
    }

    /// Says how the features were read, and whether the metadata has another count of them.
    fn last_batch(&self) -> FeatureSet {
        let mut batch = self.new_batch();
        let z = self.area.z;
        batch.provenance.read_as = Some(format!("the tiles of zoom {z}, joined at their edges"));
        let has_read_all =
            Query { columns: Default::default(), ..self.query.clone() } == Query::default();
        if let Some(count) = self.layer.stated_count.filter(|&count| count != self.feature_count)
            && has_read_all
            && !self.has_problems
        {
            batch.provenance.note(format!(
                "its metadata counts {} features; tiles may drop or merge features, and parts \
                 that lie apart in different tiles count separately",
                grouped(count as f64)
            ));
        }
        batch
    }

    fn send(&mut self, batch: FeatureSet) -> Result<(), Stop> {
        self.feature_count += batch.len() as u64;
        (self.take)(batch).continue_value().ok_or(Stop::GivenUp)
    }

    /// A damaged tile is left out like a bad record of a file. A server's failure may pass, so it
    /// ends any query but that of a view.
    fn problem_with(&mut self, failure: TilesUnread) -> Result<FeatureSet, Stop> {
        if self.layer.description.is_remote && !self.query.accepts_cut_features {
            return Err(Stop::Failed(failure));
        }
        self.has_problems = true;
        let mut batch = self.new_batch();
        batch.provenance.problems.push(clean(&failure.to_string()));
        batch.provenance.problem_count = 1;
        Ok(batch)
    }

    fn contents_of(
        &mut self,
        ids: &[TileId],
    ) -> Result<Vec<Result<TileContent, TilesUnread>>, Stop> {
        let layer = self.layer;
        let cached = |&id: &TileId| {
            Some(TileContent {
                whole: layer.whole_features.get(id)?,
                pieces: layer.pieces.get(id)?,
            })
        };
        let known: Vec<_> = ids.iter().map(cached).collect();
        let unknown = ids.iter().zip(&known).filter(|(_, content)| content.is_none());
        let unknown: Vec<_> = unknown.map(|(&id, _)| id).collect();
        let mut loaded = self.load(&unknown)?.into_iter();
        Ok(known
            .into_iter()
            .filter_map(|content| content.map(Ok).or_else(|| loaded.next()))
            .collect())
    }

    /// Reads tiles, and puts what they hold into the caches.
    fn load(&mut self, ids: &[TileId]) -> Result<Vec<Result<TileContent, TilesUnread>>, Stop> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let Self { layer, reader, .. } = *self;
        let empty = self.new_batch();
        self.send(empty.clone())?;
        let states = reader.read(ids, || (self.take)(empty.clone()));
        let content_of = |(&id, state): (&TileId, TileState)| {
            if let Some(failure) = state.failure(id) {
                return Err(failure);
            }
            let mut content = TileContent::default();
            if let TileState::Loaded(tile) = state
                && let Some(tile) = tile.vector()
            {
                tile.for_each_layer(|stored| {
                    if clean(stored.name()) == layer.name() {
                        let (whole, pieces) = read_layer(id, &stored);
                        content = TileContent { whole, pieces: pieces.into() };
                    }
                });
            }
            layer.whole_features.put(id, content.whole.clone(), content.whole.bytes());
            layer.pieces.put(id, content.pieces.clone(), content.pieces.bytes());
            Ok(content)
        };
        let states = states.continue_value().ok_or(Stop::GivenUp)?;
        Ok(ids.iter().zip(states).map(content_of).collect())
    }

    /// The wanted features of a tile, including those that go on in other tiles.
    fn features_of(&mut self, tile: TileId, content: TileContent) -> Result<FeatureSet, Stop> {
        // For a view, it costs less to keep all of a tile's features than to pick some.
        let bounds = if self.query.accepts_cut_features { None } else { self.query.bounds };
        let query = Query { bounds, ..self.query.clone() };
        let mut builder = Builder::for_records();
        for (index, piece) in content.pieces.list.iter().enumerate() {
            let is_wanted = bounds.is_none_or(|bounds| bounds.overlaps(&piece.bounds))
                && query.rows.as_ref().is_none_or(|rows| rows.contains(&piece.row));
            if !is_wanted || !self.joined.insert(piece.row) {
                continue;
            }
            let group = self.follow(Member { tile, pieces: content.pieces.clone(), index })?;
            // A whole feature has the same row, from whichever piece it is reached.
            let rows = group.members.iter().map(|member| member.piece().row);
            let row = if group.is_cut { piece.row } else { rows.fold(piece.row, u64::min) };
            if !query.picks(row, false) {
                continue;
            }
            let mut feature = piece.feature.clone();
            if group.is_cut && query.rows.is_some() {
                feature.push_attribute(CUT_ATTRIBUTE[0], CUT_ATTRIBUTE[1]);
            }
            if group.is_too_large() {
                builder.note(TOO_LARGE_NOTE.into());
            }
            add_feature(&mut builder, row, feature, (piece.form, group.paths()), tile.z);
        }
        let mut batch = self.new_batch();
        batch.append(builder.finish(""));
        batch.provenance.merge(&content.whole.provenance);
        // A set in memory always answers.
        _ = content.whole.scan(&query, &mut |whole| {
            batch.append(whole);
            ControlFlow::Continue(())
        });
        Ok(batch)
    }

    /// Collects the pieces that are connected with the first one.
    fn follow(&mut self, first: Member) -> Result<Group, Stop> {
        let mut extra_tiles = HashSet::new();
        let mut own_rows = HashSet::from([first.piece().row]);
        let mut group = Group::default();
        group.add(first);
        let mut next = 0;
        while let Some(member) = group.members.get(next).cloned() {
            next += 1;
            if group.is_too_large() {
                group.is_cut = true;
                break;
            }
            for &crossing in &member.piece().crossings {
                let own = &member.pieces.crossings.all()[crossing];
                let Some(tile) = neighbour(member.tile, own.step) else { continue };
                let Some(pieces) = self.pieces_if_in_reach(tile, &mut extra_tiles)? else {
                    group.is_cut = true;
                    continue;
                };
                let Some(other) = member.pieces.crossings.continuation(own, &pieces.crossings)
                else {
                    continue;
                };
                let row = pieces.list[other.piece].row;
                let is_over_date_line =
                    i64::from(tile.x) - i64::from(member.tile.x) != i64::from(own.step[0]);
                if own.is_exit && !other.is_exit && !is_over_date_line {
                    // Near a corner, the way through a tile beside it goes before the diagonal one.
                    let sequel = group.sequels.entry((member.piece().row, own.path));
                    if own.step.contains(&0) {
                        sequel.insert_entry((row, other.path));
                    } else {
                        sequel.or_insert((row, other.path));
                    }
                }
                if self.joined.insert(row) {
                    own_rows.insert(row);
                    group.add(Member { tile, index: other.piece, pieces });
                } else {
                    group.is_cut |= !own_rows.contains(&row);
                }
            }
        }
        Ok(group)
    }

    /// Returns `None` if the tile cannot be read, or if too many outside the area have been.
    fn pieces_if_in_reach(
        &mut self,
        id: TileId,
        extra_tiles: &mut HashSet<TileId>,
    ) -> Result<Option<Arc<Pieces>>, Stop> {
        let max_extra_tiles = if self.query.accepts_cut_features {
            0
        } else if self.layer.description.is_remote {
            MAX_REMOTE_EXTRA_TILES
        } else {
            MAX_EXTRA_TILES
        };
        // A range of rows may cover most of a level, although only its first features are wanted.
        let is_extra = self.query.rows.is_some() || !self.area.contains(id);
        if is_extra && !extra_tiles.contains(&id) {
            if extra_tiles.len() == max_extra_tiles {
                return Ok(None);
            }
            extra_tiles.insert(id);
        }
        if let Some(pieces) = self.layer.pieces.get(id) {
            return Ok(Some(pieces));
        }
        Ok(self.load(&[id])?.pop().and_then(Result::ok).map(|content| content.pieces))
    }
}

/// The columns go on across the date line, but the rows end.
fn neighbour(id: TileId, [east, south]: [i8; 2]) -> Option<TileId> {
    let side = 1 << id.z;
    let y = id.y.checked_add_signed(south.into()).filter(|&y| y < side)?;
    Some(TileId { z: id.z, x: id.x.wrapping_add_signed(east.into()) % side, y })
}
