//! Reads the records of a text into a `Builder`, as documents or line by line. Only a window of the
//! text is in memory at a time.

use std::collections::HashMap;

use memchr::memchr2;

use super::long_document;
use super::sink::{Records, TextSink};
use super::skeleton::Skeleton;
use super::window::{LineCounter, Place, Window};
use crate::features::Builder;
use crate::formats::allowance::Allowance;
use crate::formats::error::ReadError;
use crate::formats::feature_service::note_on_saved_page;
use crate::formats::format::TableOptions;
use crate::formats::json::{Document, JsonError, skip_preamble};
use crate::formats::records::{Decoder, LineDecoder, Rest, Sink};

/// A long document that has to be read again is held whole, if it fits in this many windows.
const MAX_WINDOWS_HELD: u64 = 16;

/// How the records of a text are laid out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One JSON document, or several one after another.
    Documents,
    /// Each line stands alone, as in a stream.
    Lines,
}

/// How a later pass reads a long document.
enum Plan {
    /// The guess of the first pass was right.
    Guess,
    HoldWhole,
    FillIn(Skeleton),
}

struct FileReader {
    window: Window,
    /// The plans for the long documents, by their offsets.
    plans: HashMap<u64, Plan>,
    is_first_pass: bool,
    /// The note for a file that is one of a service's pages.
    page_note: Option<String>,
}

pub(super) fn read(
    mut window: Window,
    layout: Layout,
    options: &TableOptions,
    allowance: &Allowance,
    builder: &mut Builder,
) -> Result<(), ReadError> {
    if layout == Layout::Lines && options.crs.from.is_none() {
        window.forget_start();
    }
    let mut file =
        FileReader { window, plans: HashMap::new(), is_first_pass: true, page_note: None };
    let mut read_once = |file: &mut FileReader, decoder| {
        builder.start_over();
        file.read_once(layout, decoder, &mut Records::new(builder, allowance))
    };
    let mut decoder = read_once(&mut file, Decoder::new(options.clone())?)?;
    file.is_first_pass = false;
    if !file.plans.values().all(|plan| matches!(plan, Plan::Guess)) {
        decoder = read_once(&mut file, Decoder::new(options.clone())?)?;
    }
    if decoder.needs_second_pass() {
        decoder = read_once(&mut file, decoder)?;
    }
    if decoder.lacks_features() {
        builder.note("the server has more features than this answer holds".into());
    }
    if let Some(note) = file.page_note {
        builder.note(note);
    }
    Ok(())
}

impl FileReader {
    fn read_once(
        &mut self,
        layout: Layout,
        mut decoder: Decoder,
        records: &mut Records,
    ) -> Result<Decoder, ReadError> {
        self.window.go_to(0)?;
        match layout {
            Layout::Documents => self.read_documents(&mut decoder, records).map(|()| decoder),
            Layout::Lines => self.read_lines(LineDecoder::new(decoder), records),
        }
    }

    fn read_documents(
        &mut self,
        decoder: &mut Decoder,
        records: &mut Records,
    ) -> Result<(), ReadError> {
        let text = self.window.text();
        self.window.advance(text.len() - skip_preamble(text).len());
        let first_offset = self.window.place().offset;
        loop {
            let Place { offset, line, .. } = self.window.place();
            let text = self.window.text();
            let is_last = self.window.has_ended();
            if is_last && offset == first_offset {
                self.page_note = note_on_saved_page(text, None);
            }
            let mut lines = LineCounter::starting_at(line);
            let line_of = |at: &str| lines.line_of(text, at).unwrap_or(line);
            let mut sink = TextSink { records, line_of };
            let fault = match decoder.read_window(text, is_last, &mut sink)? {
                Rest::After("") => return Ok(()),
                Rest::After(other) => {
                    sink.problem(JsonError::NoValue.into(), other);
                    other
                }
                Rest::AtFault(fault) => fault,
                Rest::Incomplete(rest) => {
                    self.window.advance(text.len() - rest.len());
                    self.read_incomplete(first_offset, decoder, records)?;
                    continue;
                }
            };
            self.window.advance(text.len() - fault.len());
            self.skip_to_document()?;
        }
    }

    /// Reads the document that the window ends within, if it has a long list. Otherwise the window
    /// grows. The file's first document is at `first_offset`.
    fn read_incomplete(
        &mut self,
        first_offset: u64,
        decoder: &mut Decoder,
        records: &mut Records,
    ) -> Result<(), ReadError> {
        let window = &mut self.window;
        let offset = window.place().offset;
        let mut guessed = None;
        let skeleton = match self.plans.get(&offset) {
            Some(Plan::HoldWhole) => return Ok(window.grow()?),
            None if !self.is_first_pass => return Ok(window.grow()?),
            Some(Plan::FillIn(skeleton)) => {
                long_document::read_by_skeleton(skeleton, window, decoder, records)?;
                skeleton
            }
            Some(Plan::Guess) | None => {
                let Some(mut skeleton) = Skeleton::up_to_long_list(window) else {
                    return Ok(window.grow()?);
                };
                let is_right =
                    long_document::read_by_guess(&mut skeleton, window, decoder, records)?;
                &guessed.insert((skeleton, is_right)).0
            }
        };
        if offset == first_offset {
            let count = skeleton.gaps.first().map(|gap| gap.item_count);
            self.page_note = note_on_saved_page(&skeleton.text, count);
        }
        let is_broken = Document::parse(&skeleton.text).rest.is_err();
        if let Some((skeleton, is_right)) = guessed {
            let plan = if is_right {
                Plan::Guess
            } else if skeleton.end - offset <= MAX_WINDOWS_HELD * window.usual_bytes as u64 {
                Plan::HoldWhole
            } else {
                Plan::FillIn(skeleton)
            };
            self.plans.insert(offset, plan);
        }
        if is_broken { self.skip_to_document() } else { Ok(()) }
    }

    /// Moves from a fault to the next document. That may start at the fault itself, if the one
    /// before it was cut short.
    fn skip_to_document(&mut self) -> Result<(), ReadError> {
        loop {
            let mut starts_line = self.window.place().starts_line;
            let text = self.window.text();
            let start = text.bytes().position(|byte| {
                let starts_document = byte == b'\x1e' || starts_line && matches!(byte, b'{' | b'[');
                starts_line = matches!(byte, b'\n' | b'\r');
                starts_document
            });
            self.window.advance(start.unwrap_or(text.len()));
            if start.is_some() || self.window.has_ended() {
                return Ok(());
            }
            self.window.grow()?;
        }
    }

    fn read_lines(
        &mut self,
        mut decoder: LineDecoder,
        records: &mut Records,
    ) -> Result<Decoder, ReadError> {
        let mut line_number = 0;
        loop {
            let text = self.window.text();
            let mut rest = text;
            while let Some((line, after)) = split_line(rest, self.window.has_ended()) {
                line_number += 1;
                decoder.read(line, &mut TextSink { records, line_of: |_: &str| line_number })?;
                rest = after;
            }
            self.window.advance(text.len() - rest.len());
            if self.window.has_ended() {
                decoder.finish(&mut TextSink { records, line_of: |_: &str| line_number });
                return Ok(decoder.json);
            }
            self.window.grow()?;
        }
    }
}

/// Returns the first line and the text after its ending, unless more of that line may follow.
fn split_line(text: &str, is_last: bool) -> Option<(&str, &str)> {
    let (line, after) = text.split_at(memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()));
    if text.is_empty() || !is_last && matches!(after, "" | "\r") {
        return None;
    }
    Some((line, after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default()))
}
