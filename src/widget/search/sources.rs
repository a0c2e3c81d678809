//! `SourceSearches` lets a search treat a large layer like any other.
//!
//! Reading a text may take several look-ups, of which one depends on another, as in "café near
//! Central". Each gets at once the matches that are known so far, and is noted. The caller then has
//! the noted ones answered, and reads the text again when there are new matches.

use std::cell::RefCell;

use super::scanning::{self, Matches, Sought};
use crate::coords::Bounds;
use crate::features::source::ScanError;
use crate::features::{FeatureSet, Found};
use crate::layers::{Layer, Stack};
use crate::tiles::Waker;
use crate::widget::inquiry::{Inquiry, Reply, Unwatched};
use crate::widget::selection::Selection;

/// A view's own features give the first matches if they are few enough to search at each key.
const MAX_VIEW_FEATURES: usize = 20_000;

/// How much of a large layer has been searched.
#[derive(Clone)]
pub(crate) enum Searched {
    /// This many rows, and the search goes on.
    Partly(u64),
    /// All the rows that the source had when the search began, which are this many.
    Wholly(u64),
    Failed(ScanError),
}

struct LookUp {
    sought: Sought,
    found: Vec<Found>,
    /// Whether it has been asked for since `forget_wishes`.
    is_wanted: bool,
}

/// One pass over a source, which answers several look-ups.
struct Pass {
    layer_name: String,
    selection: Selection,
    look_ups: Vec<LookUp>,
    state: State,
    row_count: u64,
}

enum State {
    Noted,
    Running(Inquiry<Matches>),
    Ended(Option<ScanError>),
}

#[derive(Default)]
pub(crate) struct SourceSearches {
    passes: RefCell<Vec<Pass>>,
}

impl Pass {
    fn is_wanted(&self) -> bool {
        self.look_ups.iter().any(|look_up| look_up.is_wanted)
    }

    fn sought(&self) -> Vec<Sought> {
        self.look_ups.iter().map(|look_up| look_up.sought.clone()).collect()
    }

    fn receive(&mut self, reply: Reply<Matches>) {
        match reply {
            Reply::Partial(matches) => {
                for (look_up, found) in self.look_ups.iter_mut().zip(matches) {
                    if let Sought::Name(query) = &look_up.sought {
                        query.merge(&mut look_up.found, found);
                    }
                }
            }
            Reply::Final(Ok(matches)) => {
                for (look_up, found) in self.look_ups.iter_mut().zip(matches) {
                    look_up.found = found;
                }
                self.state = State::Ended(None);
            }
            Reply::Final(Err(error)) => self.state = State::Ended(Some(error)),
        }
    }
}

impl SourceSearches {
    /// The matches that are known so far. `in_view` is the set that the layer shows.
    pub(super) fn find(
        &self,
        layer: &Layer,
        selection: Selection,
        in_view: &FeatureSet,
        sought: Sought,
    ) -> Vec<Found> {
        let mut passes = self.passes.borrow_mut();
        let is_of_layer = |pass: &Pass| pass.selection.is_of_same_layer(&selection);
        let own_passes = passes.iter_mut().filter(|pass| is_of_layer(pass));
        let mut look_ups = own_passes.flat_map(|pass| &mut pass.look_ups);
        if let Some(look_up) = look_ups.find(|look_up| look_up.sought == sought) {
            look_up.is_wanted = true;
            return look_up.found.clone();
        }
        let found = match &sought {
            Sought::Name(query) if in_view.len() <= MAX_VIEW_FEATURES => query.search(in_view),
            _ => Vec::new(),
        };
        let look_up = LookUp { sought, found: found.clone(), is_wanted: true };
        match passes.iter_mut().find(|pass| is_of_layer(pass) && matches!(pass.state, State::Noted))
        {
            Some(pass) => pass.look_ups.push(look_up),
            None => passes.push(Pass {
                layer_name: layer.name().into(),
                row_count: selection.source().describe().count,
                selection,
                look_ups: vec![look_up],
                state: State::Noted,
            }),
        }
        found
    }

    /// Call this before a text is read. The look-ups that it does not repeat are then given up.
    pub fn forget_wishes(&self) {
        for look_up in self.passes.borrow_mut().iter_mut().flat_map(|pass| &mut pass.look_ups) {
            look_up.is_wanted = false;
        }
    }

    fn wanted_passes(&mut self) -> &mut Vec<Pass> {
        let passes = self.passes.get_mut();
        passes.retain(Pass::is_wanted);
        passes
    }

    /// Starts answering the noted look-ups in the background.
    pub fn start(&mut self, surroundings: Bounds, waker: &Waker) {
        for pass in self.wanted_passes() {
            if matches!(pass.state, State::Noted) {
                let selection = pass.selection.clone();
                let sought = pass.sought();
                pass.state = State::Running(Inquiry::start(waker, move |replier| {
                    scanning::search_nearby_first(&selection, &sought, surroundings, replier)
                }));
            }
        }
    }

    /// Whether any wanted look-up has yet to be answered in full.
    pub fn is_busy(&self) -> bool {
        let passes = self.passes.borrow();
        passes.iter().any(|pass| pass.is_wanted() && !matches!(pass.state, State::Ended(_)))
    }

    /// Takes over what has been found. Returns whether the text should be read again, because a
    /// search was under way or a large layer has not been searched yet.
    pub fn take_replies(&mut self, stack: &Stack) -> bool {
        let passes = self.passes.get_mut();
        let is_new =
            |layer: Selection| !passes.iter().any(|pass| pass.selection.is_of_same_layer(&layer));
        let has_new_layer = stack.shown().filter_map(|(_, layer)| Selection::of(layer)).any(is_new);
        let is_gone = |pass: &Pass| {
            let mut layers = stack.shown().filter_map(|(_, layer)| Selection::of(layer));
            !layers.any(|layer| layer.is_of_same_layer(&pass.selection))
        };
        let mut has_news = has_new_layer || passes.iter().any(is_gone);
        for pass in passes {
            let State::Running(inquiry) = &pass.state else { continue };
            has_news = true;
            if let Some(reply) = inquiry.take_reply() {
                pass.receive(reply);
            }
        }
        has_news
    }

    /// Calls `read` until all its look-ups have been answered, and returns its last result. This
    /// waits for the sources. An error comes with the name of its layer.
    pub fn answer<T>(read: impl Fn(&Self) -> T) -> Result<T, (String, ScanError)> {
        let mut searches = Self::default();
        loop {
            let result = read(&searches);
            let mut passes = searches.passes.get_mut().iter_mut();
            let Some(pass) = passes.find(|pass| matches!(pass.state, State::Noted)) else {
                return Ok(result);
            };
            let matches = scanning::search(&pass.selection, &pass.sought(), &Unwatched)
                .map_err(|error| (pass.layer_name.clone(), error))?;
            pass.receive(Reply::Final(Ok(matches)));
        }
    }

    /// How far the least advanced search of this layer has got. `None` if there is none.
    pub fn searched(&self, selection: &Selection) -> Option<Searched> {
        let passes = self.passes.borrow();
        let own = passes
            .iter()
            .filter(|pass| pass.selection.is_of_same_layer(selection) && pass.is_wanted());
        let states = own.map(|pass| match &pass.state {
            State::Noted => Searched::Partly(0),
            State::Running(inquiry) => Searched::Partly(inquiry.rows_read()),
            State::Ended(None) => Searched::Wholly(pass.row_count),
            State::Ended(Some(error)) => Searched::Failed(error.clone()),
        });
        states.min_by_key(|state| match state {
            Searched::Failed(_) => (0, 0),
            Searched::Partly(rows) => (1, *rows),
            Searched::Wholly(rows) => (2, *rows),
        })
    }
}
