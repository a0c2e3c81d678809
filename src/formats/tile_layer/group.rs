//! `Group`: the pieces of one feature, and the paths that they make together.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::clipping::Path;
use super::joining::dissolve;
use super::pieces::{Piece, Pieces, without_copies};
use crate::tiles::{GeometryType, TileId};

/// A larger feature than this, such as an ocean, stays in several parts.
const MAX_JOINED_PIECES: usize = 50_000;
const MAX_JOINED_VERTICES: usize = 2_000_000;

/// One piece, with its tile.
#[derive(Clone)]
pub(super) struct Member {
    pub tile: TileId,
    pub pieces: Arc<Pieces>,
    pub index: usize,
}

impl Member {
    pub fn piece(&self) -> &Piece {
        &self.pieces.list[self.index]
    }
}

/// A path of a line, as the row of its piece and its index there.
type PathId = (u64, usize);

/// The pieces of one feature.
#[derive(Default)]
pub(super) struct Group {
    pub members: Vec<Member>,
    /// For each path that leaves its tile, the path that continues it.
    pub sequels: HashMap<PathId, PathId>,
    /// Whether the feature may go on in a tile that was not read.
    pub is_cut: bool,
    vertex_count: usize,
}

impl Group {
    pub fn add(&mut self, member: Member) {
        self.vertex_count += member.piece().paths.iter().map(Vec::len).sum::<usize>();
        self.members.push(member);
    }

    pub fn is_too_large(&self) -> bool {
        self.members.len() > MAX_JOINED_PIECES || self.vertex_count > MAX_JOINED_VERTICES
    }

    /// The joined paths of the feature.
    pub fn paths(&self) -> Vec<Path> {
        let first = &self.members[0];
        let all = || self.members.iter().flat_map(|member| member.piece().paths.clone());
        match first.piece().form {
            GeometryType::Point => vec![without_copies(all().flatten().collect(), first.tile.z)],
            GeometryType::Line => self.lines(),
            GeometryType::Area => dissolve(all().collect()),
        }
    }

    /// Links each path to its sequel.
    fn lines(&self) -> Vec<Path> {
        let mut unused = HashMap::new();
        for piece in self.members.iter().map(Member::piece) {
            unused.extend(
                piece.paths.iter().enumerate().map(|(index, path)| ((piece.row, index), path)),
            );
        }
        // A closed line has no first path, and is started anywhere once the others are done.
        let sequels: HashSet<_> = self.sequels.values().collect();
        let mut starts: Vec<PathId> = unused.keys().copied().collect();
        starts.sort_by_key(|id| (sequels.contains(id), *id));
        let mut lines = Vec::new();
        for start in starts {
            let ids = std::iter::successors(Some(start), |id| self.sequels.get(id).copied());
            let mut line: Path =
                ids.map_while(|id| unused.remove(&id)).flatten().copied().collect();
            line.dedup();
            if !line.is_empty() {
                lines.push(line);
            }
        }
        lines
    }
}
