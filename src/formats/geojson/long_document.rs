//! Decodes a JSON document that is too long to hold, such as a large `FeatureCollection`.
//!
//! The first long list is decoded as it arrives, on the guess that nothing after it changes its
//! meaning. A `crs` member after the features makes that guess wrong. The file is then read again,
//! with the whole [`Skeleton`] of the document known beforehand.

use std::rc::Rc;

use super::sink::Records;
use super::skeleton::{ListCursor, Skeleton};
use super::window::{LineCounter, Window};
use crate::features::MAX_LISTED;
use crate::formats::error::ReadError;
use crate::formats::json::Document;
use crate::formats::records::{Decoder, LongLists, Record, Sink};

/// Decodes the document of which `skeleton` holds the start, and completes the skeleton. Returns
/// whether the records are right.
pub(super) fn read_by_guess(
    skeleton: &mut Skeleton,
    window: &mut Window,
    decoder: &mut Decoder,
    records: &mut Records,
) -> Result<bool, ReadError> {
    let head = skeleton.text.clone();
    let mut sink = LongSink::new(skeleton, window, records);
    let start = Document::parse(&skeleton.text).value;
    let outcome = decoder.read_object(&start, &skeleton.text, &mut sink);
    let LongSink { list, has_failed, .. } = sink;
    if has_failed {
        return outcome;
    }
    let has_read_list = list.is_some();
    skeleton.complete(window, list.unwrap_or_default())?;
    let whole = Document::parse(&skeleton.text);
    let is_right = has_read_list
        && skeleton.gaps.len() == 1
        && decoder.ignores_end(&Document::parse(&head), &whole);
    // Even an error stands only if the guess does. A later CRS may be what the numbers lacked.
    if !is_right || !outcome? {
        return Ok(false);
    }
    decoder.read_end(&whole, &mut LongSink::new(skeleton, window, records))?;
    Ok(true)
}

/// Decodes the document at the start of the window, whose skeleton is known.
pub(super) fn read_by_skeleton(
    skeleton: &Skeleton,
    window: &mut Window,
    decoder: &mut Decoder,
    records: &mut Records,
) -> Result<(), ReadError> {
    let document = Document::parse(&skeleton.text);
    decoder.read_parsed(
        &document,
        &skeleton.text,
        &mut LongSink::new(skeleton, window, records),
    )?;
    Ok(window.go_to(skeleton.end)?)
}

/// Receives the records of a skeleton, and supplies the items of its long lists.
struct LongSink<'s, 'a> {
    skeleton: &'s Skeleton,
    skeleton_lines: LineCounter,
    window: &'s mut Window,
    records: &'s mut Records<'a>,
    /// The long list that was started last.
    list: Option<ListCursor>,
    piece: Rc<str>,
    piece_lines: LineCounter,
    /// The lines of the first few items that have been set aside.
    lines_set_aside: Vec<u64>,
    count_set_aside: usize,
    /// Whether there was an error that nothing later in the document could explain.
    has_failed: bool,
}

impl<'s, 'a> LongSink<'s, 'a> {
    fn new(skeleton: &'s Skeleton, window: &'s mut Window, records: &'s mut Records<'a>) -> Self {
        Self {
            skeleton,
            skeleton_lines: LineCounter::starting_at(skeleton.start.line),
            window,
            records,
            list: None,
            piece: "".into(),
            piece_lines: LineCounter::starting_at(0),
            lines_set_aside: Vec::new(),
            count_set_aside: 0,
            has_failed: false,
        }
    }

    fn line_of(&mut self, at: &str) -> u64 {
        self.piece_lines.line_of(&self.piece, at).unwrap_or_else(|| {
            let line = self.skeleton_lines.line_of(&self.skeleton.text, at);
            line.unwrap_or(self.skeleton.start.line) + self.skeleton.line_breaks_before(at)
        })
    }
}

impl Sink for LongSink<'_, '_> {
    fn collection(&mut self, members: Vec<(String, String)>) {
        self.records.builder.members = Some(members);
    }

    fn record(&mut self, record: Record, at: &str) -> Result<(), ReadError> {
        let line = self.line_of(at);
        self.records.add(record, line).inspect_err(|_| self.has_failed = true)
    }

    fn problem(&mut self, cause: ReadError, at: &str) {
        let line = self.line_of(at);
        self.records.builder.problem(line, cause);
    }

    fn note(&mut self, note: String) {
        self.records.builder.note(note);
    }

    fn long_lists(&mut self) -> Option<&mut dyn LongLists> {
        Some(self)
    }
}

impl LongLists for LongSink<'_, '_> {
    fn start(&mut self, list: &str) -> Result<bool, ReadError> {
        let Some(gap) = self.skeleton.gap_at(list) else { return Ok(false) };
        self.window.go_to(gap.start.offset).inspect_err(|_| self.has_failed = true)?;
        self.list = Some(ListCursor::default());
        self.lines_set_aside.clear();
        self.count_set_aside = 0;
        Ok(true)
    }

    fn next_piece(&mut self) -> Result<Option<Rc<str>>, ReadError> {
        let Some(list) = &mut self.list else { return Ok(None) };
        let piece = list.next_piece(self.window, |text, place| {
            self.piece = text.into();
            self.piece_lines = LineCounter::starting_at(place.line);
            self.piece.clone()
        });
        piece.inspect_err(|_| self.has_failed = true)
    }

    fn set_aside(&mut self, item: &str) {
        self.count_set_aside += 1;
        if self.lines_set_aside.len() < MAX_LISTED {
            let line = self.line_of(item);
            self.lines_set_aside.push(line);
        }
    }

    fn report_set_aside(&mut self, cause: ReadError) {
        let builder = &mut *self.records.builder;
        builder.problem_count += self.count_set_aside - self.lines_set_aside.len();
        for line in self.lines_set_aside.drain(..) {
            builder.problem(line, &cause);
        }
        self.count_set_aside = 0;
    }
}
