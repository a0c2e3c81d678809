//! `Window`: the part of a long text that is in memory.

use std::io;

use memchr::memchr_iter;

use crate::formats::encoding::read_more;
use crate::formats::limits::MAX_BYTES;
use crate::formats::replay::Replay;
use crate::io::IoError;

/// A position in the text.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub offset: u64,
    /// The line, counted from 1.
    pub line: u64,
    /// Whether a line has just ended.
    pub starts_line: bool,
}

const START: Place = Place { offset: 0, line: 1, starts_line: false };

pub(super) struct Window {
    input: Replay,
    buffer: String,
    /// How much of `buffer` has been passed.
    passed: usize,
    /// The first bytes of a character that the last read cut in two.
    undecoded: Vec<u8>,
    place: Place,
    has_ended: bool,
    /// How many bytes the window holds, unless one value needs more.
    pub usual_bytes: usize,
}

impl Window {
    pub fn new(input: Replay, usual_bytes: usize) -> io::Result<Self> {
        let mut window = Self {
            input,
            buffer: String::new(),
            passed: 0,
            undecoded: Vec::new(),
            place: START,
            has_ended: false,
            usual_bytes,
        };
        window.grow()?;
        Ok(window)
    }

    pub fn text(&self) -> &str {
        &self.buffer[self.passed..]
    }

    /// Where the window starts.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Whether the window reaches to the end of the text.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Promises that the window will never be moved backwards.
    pub fn forget_start(&mut self) {
        self.input.stop_recording();
    }

    /// Moves the start of the window forwards.
    pub fn advance(&mut self, bytes: usize) {
        let bytes = self.text().floor_char_boundary(bytes);
        let passed = &self.text().as_bytes()[..bytes];
        let Some(last) = passed.last() else { return };
        self.place = Place {
            offset: self.place.offset + bytes as u64,
            line: self.place.line + memchr_iter(b'\n', passed).count() as u64,
            starts_line: matches!(last, b'\n' | b'\r'),
        };
        self.passed += bytes;
    }

    /// Reads on. The window at least doubles, so that parsing it again each time takes linear time.
    pub fn grow(&mut self) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.passed));
        if self.buffer.len() as u64 >= MAX_BYTES {
            return Err(IoError::TOO_LARGE.into());
        }
        let wanted = (2 * self.buffer.len()).clamp(self.usual_bytes, MAX_BYTES as usize);
        while self.buffer.len() < wanted && !self.has_ended {
            self.has_ended = read_more(&mut self.input, &mut self.undecoded)? == 0;
            let text = match str::from_utf8(&self.undecoded) {
                Ok(text) => text,
                // The input is UTF-8, so only its last character can be incomplete.
                Err(_) => self.undecoded.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
            };
            self.buffer.push_str(text);
            self.undecoded.drain(..text.len());
        }
        Ok(())
    }

    /// Moves to an offset. Going backwards reads the text again from its start.
    pub fn go_to(&mut self, offset: u64) -> io::Result<()> {
        if offset < self.place.offset {
            self.rewind()?;
        }
        loop {
            let distance = offset - self.place.offset;
            let length = self.text().len();
            self.advance(distance.min(length as u64) as usize);
            if distance <= length as u64 || self.has_ended {
                return Ok(());
            }
            self.grow()?;
        }
    }

    fn rewind(&mut self) -> io::Result<()> {
        let holds_start = self.place.offset == self.passed as u64;
        self.passed = 0;
        self.place = START;
        if holds_start {
            return Ok(());
        }
        self.input.rewind()?;
        self.buffer.clear();
        self.undecoded.clear();
        self.has_ended = false;
        self.grow()
    }
}

/// Finds the line numbers of slices of one text. It counts from the previous slice rather than from
/// the start, so a whole text takes linear time.
pub(super) struct LineCounter {
    offset: usize,
    line: u64,
}

impl LineCounter {
    pub fn starting_at(line: u64) -> Self {
        Self { offset: 0, line }
    }

    /// The line on which `slice` starts, if it is a part of `text`.
    pub fn line_of(&mut self, text: &str, slice: &str) -> Option<u64> {
        let offset = offset_in(text, slice)?;
        let between = &text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)];
        let breaks = memchr_iter(b'\n', between).count() as u64;
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        Some(self.line)
    }
}

/// Where `slice` starts, if it is a part of `text`.
pub(super) fn offset_in(text: &str, slice: &str) -> Option<usize> {
    let offset = slice.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    (offset + slice.len() <= text.len()).then_some(offset)
}
