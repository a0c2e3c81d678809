//! The rows that the table lists of a large layer. They are read from its source in the background,
//! because the features on the map may be a sample and lack most columns.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use crate::coords::Camera;
use crate::features::source::ScanError;
use crate::features::{Column, FeatureSet};
use crate::memory::{self, Claim};
use crate::tiles::Waker;
use crate::widget::{Inquiry, MapState, Replier, Reply, Selection, Viewport};

/// Nobody scrolls through more rows than these, and a server's cost a download.
const MAX_ROWS: usize = 10_000;
const MAX_REMOTE_ROWS: usize = 1_000;
const MAX_BYTES: u64 = 32 << 20;
/// The share of the free memory budget that the rows may take.
const BUDGET_DIVISOR: u64 = 4;
/// The top rows of a sorted table lie all over the file, so each takes a read of its own.
const MAX_TOP_ROWS: usize = 500;
/// This many of them fill the dock, and are shown first.
const FIRST_TOP_ROWS: usize = 30;
/// A source that is still growing is listed again at most this often.
const GROWTH_INTERVAL: Duration = Duration::from_secs(1);

/// Which of the rows that the table stands for are listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    /// None have been read yet.
    Nothing,
    All,
    /// The first ones in the file's order, of this many if that is known.
    First(Option<u64>),
    /// The first ones in the sorted order, of this many.
    Top(u64),
}

#[derive(Clone)]
pub(super) struct Order {
    pub column: Column,
    pub is_descending: bool,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        self.column.name() == other.column.name() && self.is_descending == other.is_descending
    }
}

#[derive(Clone)]
struct Question {
    selection: Selection,
    /// Set only while the table lists just the features in view.
    view: Option<(Camera, Rect)>,
    order: Option<Order>,
}

struct Answer {
    set: Arc<FeatureSet>,
    part: Part,
    _claim: Claim,
}

pub(crate) struct Listing {
    answer: Answer,
    /// Counts the answers.
    pub(super) revision: u64,
    question: Option<Question>,
    inquiry: Option<Inquiry<Answer>>,
    /// When the question was asked, if the source was still growing then.
    asked_while_growing: Option<Instant>,
    pub error: Option<ScanError>,
}

impl Answer {
    fn new(set: FeatureSet, part: Part) -> Self {
        let mut claim = Claim::default();
        claim.resize(set.bytes());
        Self { set: Arc::new(set), part, _claim: claim }
    }
}

impl Listing {
    pub(super) fn new(selection: &Selection) -> Self {
        Self {
            answer: Answer::new(selection.empty_set(), Part::Nothing),
            revision: 0,
            question: None,
            inquiry: None,
            asked_while_growing: None,
            error: None,
        }
    }

    pub fn set(&self) -> &Arc<FeatureSet> {
        &self.answer.set
    }

    pub fn part(&self) -> Part {
        self.answer.part
    }

    /// How many rows have been read for the next answer. `None` if the listed rows are up to date.
    pub fn rows_read(&self) -> Option<u64> {
        self.inquiry.as_ref().map(Inquiry::rows_read)
    }

    /// Whether the file was still being read when the rows were asked for.
    pub fn is_provisional(&self) -> bool {
        self.asked_while_growing.is_some()
    }

    /// All the features that the table stands for.
    pub(super) fn selection(&self) -> Option<&Selection> {
        self.question.as_ref().map(|question| &question.selection)
    }

    /// Takes over the rows that have arrived, and asks for others if they are out of date.
    pub(super) fn refresh(
        &mut self,
        selection: Selection,
        is_only_in_view: bool,
        order: Option<Order>,
        map: &MapState,
        waker: &Waker,
    ) {
        match self.inquiry.as_ref().and_then(Inquiry::take_reply) {
            None => {}
            Some(Reply::Partial(answer)) => self.show(answer),
            Some(Reply::Final(outcome)) => {
                self.inquiry = None;
                self.error = outcome.as_ref().err().cloned();
                self.show(outcome.unwrap_or(Answer::new(selection.empty_set(), Part::Nothing)));
            }
        }
        let view = is_only_in_view.then(|| (map.camera().clone(), map.view.area));
        let selection =
            if is_only_in_view { selection.within(Viewport::of(map)) } else { selection };
        let question = Question { selection, view, order };
        let Some(asked) = &self.question else { return self.ask(question, waker) };
        let has_all_rows = self.part() == Part::All && self.inquiry.is_none();
        if asked.order != question.order && !has_all_rows {
            // Sorting only the listed rows would pass them off as the top ones.
            self.show(Answer::new(question.selection.empty_set(), Part::Nothing));
            return self.ask(question, waker);
        }
        let has_other_tiles = asked.selection.zoom_in_view() != question.selection.zoom_in_view();
        let has_moved =
            (asked.view != question.view || has_other_tiles) && !map.gestures.is_grabbed();
        let has_grown = self.inquiry.is_none()
            && self.asked_while_growing.is_some_and(|then| then.elapsed() >= GROWTH_INTERVAL);
        if has_moved || has_grown || !asked.selection.is_of_same_layer(&question.selection) {
            self.ask(question, waker);
        } else if let Some(asked) = &mut self.question {
            asked.order = question.order;
        }
    }

    fn show(&mut self, answer: Answer) {
        self.answer = answer;
        self.revision += 1;
    }

    fn ask(&mut self, question: Question, waker: &Waker) {
        let is_growing = question.selection.source().describe().is_growing;
        self.asked_while_growing = is_growing.then(Instant::now);
        self.error = None;
        self.question = Some(question.clone());
        self.inquiry = Some(Inquiry::start(waker, move |replier| question.answer(replier)));
    }
}

impl Question {
    fn answer(&self, replier: &Replier<Answer>) -> Result<Answer, ScanError> {
        let source = self.selection.source().describe();
        let max_rows = if source.is_remote { MAX_REMOTE_ROWS } else { MAX_ROWS };
        let max_bytes = MAX_BYTES.min(memory::available() / BUDGET_DIVISOR);
        let (first, is_all) = self.selection.first(max_rows, max_bytes, replier)?;
        if is_all {
            return Ok(Answer::new(first, Part::All));
        }
        let Some(Order { column, is_descending }) = &self.order else {
            let is_whole_source = self.view.is_none() && !self.selection.is_filtered();
            let is_counted = is_whole_source && source.tiling.is_none();
            return Ok(Answer::new(first, Part::First(is_counted.then_some(source.count))));
        };
        // About as many rows fit the memory as did in the file's order.
        let limit = first.len().min(MAX_TOP_ROWS);
        drop(first);
        let (rows, count) = self.selection.top_rows(column, *is_descending, limit, replier)?;
        let read = |rows| {
            let set = self.selection.read_rows(rows, replier)?;
            Ok(Answer::new(set, Part::Top(count)))
        };
        if rows.len() > FIRST_TOP_ROWS {
            replier.send_partial(read(&rows[..FIRST_TOP_ROWS])?);
        }
        read(&rows)
    }
}
