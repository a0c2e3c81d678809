//! Reads the records of a whole text into a `Builder`, as documents or line by line.

use std::sync::Arc;

use memchr::{memchr_iter, memchr2};

use crate::coords::System;
use crate::features::{Builder, Feature};
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::json::{JsonError, skip_preamble};
use crate::formats::limits::{Limit, MAX_RECORD_MEMORY};
use crate::formats::records::{Decoder, LineDecoder, Record, Rest, Sink};

/// How the records of a text are laid out.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    /// One JSON document, or several one after another.
    Documents,
    /// Each line stands alone, as in a stream.
    Lines,
}

pub(super) fn read(
    text: &str,
    layout: Layout,
    options: &TableOptions,
    builder: &mut Builder,
) -> Result<(), ReadError> {
    let mut decoder = read_once(text, layout, Decoder::new(options.clone())?, builder)?;
    if decoder.needs_second_pass() {
        *builder = Builder::default();
        decoder = read_once(text, layout, decoder, builder)?;
    }
    if decoder.lacks_features() {
        builder.note("the server has more features than this answer holds".into());
    }
    Ok(())
}

fn read_once(
    text: &str,
    layout: Layout,
    mut decoder: Decoder,
    builder: &mut Builder,
) -> Result<Decoder, ReadError> {
    let lines = LineCounter { text, offset: 0, line: 1 };
    let mut sink = FileSink { builder, lines, line_number: None, system: None, bytes: 0 };
    match layout {
        Layout::Documents => read_documents(text, &mut decoder, &mut sink).map(|()| decoder),
        Layout::Lines => read_lines(text, LineDecoder::new(decoder), &mut sink),
    }
}

fn read_documents(text: &str, decoder: &mut Decoder, sink: &mut FileSink) -> Result<(), ReadError> {
    let mut rest = skip_preamble(text);
    while !rest.is_empty() {
        let fault = match decoder.read(rest, sink)? {
            Rest::After("") => break,
            Rest::After(other) => {
                sink.problem(JsonError::NoValue.into(), other);
                other
            }
            Rest::AtFault(fault) => fault,
        };
        // A fault may be the start of the next document, if the one before it was cut short.
        let offset = (text.len() - fault.len()).max(text.len() - rest.len() + 1);
        let starts_document = |&offset: &usize| {
            matches!(
                text.as_bytes()[offset - 1..],
                [b'\n' | b'\r', b'{' | b'[', ..] | [_, b'\x1e', ..]
            )
        };
        rest = (offset..text.len()).find(starts_document).map_or("", |offset| &text[offset..]);
    }
    Ok(())
}

fn read_lines(
    text: &str,
    mut decoder: LineDecoder,
    sink: &mut FileSink,
) -> Result<Decoder, ReadError> {
    let mut rest = text;
    let mut line_number = 0;
    while !rest.is_empty() {
        let (line, after) =
            rest.split_at(memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
        line_number += 1;
        sink.line_number = Some(line_number);
        decoder.read(line, sink)?;
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
    }
    decoder.finish(sink);
    Ok(decoder.json)
}

struct FileSink<'a> {
    builder: &'a mut Builder,
    lines: LineCounter<'a>,
    /// The line that is being read, if the text is read line by line.
    line_number: Option<u64>,
    /// The CRS of the last record.
    system: Option<Arc<System>>,
    /// About how much memory the features take.
    bytes: usize,
}

impl FileSink<'_> {
    fn line_of(&mut self, at: &str) -> u64 {
        self.line_number.unwrap_or_else(|| self.lines.line_of(at))
    }
}

impl Sink for FileSink<'_> {
    fn record(&mut self, record: Record, at: &str) -> Result<(), ReadError> {
        let Record { feature, traced, system, .. } = record;
        // Comparing the systems themselves would be slow.
        if system.as_ref().map(Arc::as_ptr) != self.system.as_ref().map(Arc::as_ptr) {
            self.builder.native.use_system(system.clone());
            self.system = system;
        }
        let geometry = traced.into_geometry(self.line_of(at), self.builder);
        let feature = Feature { parts: Feature::new(geometry).parts, ..feature };
        if !feature.parts.is_empty() {
            self.bytes = self.bytes.saturating_add(feature.estimated_bytes());
        }
        self.builder.add(feature);
        if self.bytes as u64 > MAX_RECORD_MEMORY { Err(Limit::RecordMemory.into()) } else { Ok(()) }
    }

    fn problem(&mut self, cause: ReadError, at: &str) {
        let line = self.line_of(at);
        self.builder.problem(line, cause);
    }

    fn note(&mut self, note: String) {
        self.builder.note(note);
    }
}

/// Finds the line numbers of slices of one text. It counts from the previous slice rather than from
/// the start, so a whole file takes linear time.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u64,
}

impl LineCounter<'_> {
    /// The line on which `slice` starts. `slice` must be a part of this counter's text.
    fn line_of(&mut self, slice: &str) -> u64 {
        let offset = slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let between = self.text.as_bytes().get(offset.min(self.offset)..offset.max(self.offset));
        let breaks = memchr_iter(b'\n', between.unwrap_or_default()).count() as u64;
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        self.line
    }
}
