//! [`Source`]: the bytes of a file, read in few steps and never beyond its end.

use std::sync::{Mutex, PoisonError};

use crate::arrays::ArrayError;
use crate::arrays::concurrent::for_each_at_once;
use crate::io::SharedBytes;

/// No sound header, heap or node of an index is as large as this.
pub(super) const MAX_METADATA_BYTES: usize = 64 << 20;
const METADATA_BYTES_AHEAD: u64 = 256 << 10;
/// Reading over a gap of this size costs about as much as another read.
const MAX_LOCAL_GAP: u64 = 4 << 10;
const MAX_REMOTE_GAP: u64 = 32 << 10;
const MAX_JOINED_BYTES: u64 = 1 << 20;
/// These two bound the memory that a read takes beside its result.
const PIECES_AT_ONCE: usize = 1 << 16;
const SPANS_AT_ONCE: usize = 64;
const REQUESTS_AT_ONCE: usize = 16;

#[derive(Clone)]
pub(super) struct Source {
    values: SharedBytes,
    metadata: SharedBytes,
    is_remote: bool,
}

/// Bytes of the file that belong at the place `target` of a buffer.
pub(super) struct Piece {
    pub offset: u64,
    pub length: usize,
    pub target: usize,
}

/// Pieces that one read covers.
struct Span<'a> {
    start: u64,
    end: u64,
    pieces: &'a [Piece],
}

impl Source {
    pub fn new(values: SharedBytes) -> Self {
        let metadata = values.for_lookups(METADATA_BYTES_AHEAD).unwrap_or_else(|| values.clone());
        Self { is_remote: values.server().is_some(), values, metadata }
    }

    pub fn length(&self) -> u64 {
        self.values.length()
    }

    /// How many reads should wait at the same time.
    pub fn at_once(&self) -> usize {
        if self.is_remote { REQUESTS_AT_ONCE } else { 1 }
    }

    pub fn check_range(&self, offset: u64, length: usize) -> Result<(), ArrayError> {
        if offset.saturating_add(length as u64) > self.length() {
            return Err(ArrayError::CutShort);
        }
        Ok(())
    }

    pub fn metadata(&self, offset: u64, length: usize) -> Result<Vec<u8>, ArrayError> {
        self.check_range(offset, length)?;
        self.metadata_up_to(offset, length)
    }

    /// There are fewer bytes than `length` only at the end of the file.
    pub fn metadata_up_to(&self, offset: u64, length: usize) -> Result<Vec<u8>, ArrayError> {
        if length > MAX_METADATA_BYTES {
            return Err(ArrayError::TooLarge { what: "a header", limit: MAX_METADATA_BYTES });
        }
        Ok(self.metadata.read_up_to(offset, length as u64)?)
    }

    pub fn values(&self, offset: u64, length: usize) -> Result<Vec<u8>, ArrayError> {
        self.check_range(offset, length)?;
        let mut bytes = vec![0; length];
        self.values.read_only(offset, &mut bytes)?;
        Ok(bytes)
    }

    /// Copies pieces into `target`. Those that are close together in the file share a read.
    pub fn gather(
        &self,
        mut pieces: impl Iterator<Item = Piece>,
        target: &mut [u8],
    ) -> Result<(), ArrayError> {
        loop {
            let mut batch: Vec<_> = pieces.by_ref().take(PIECES_AT_ONCE).collect();
            if batch.is_empty() {
                return Ok(());
            }
            batch.sort_unstable_by_key(|piece| piece.offset);
            let spans = self.join(&batch)?;
            for spans in spans.chunks(if self.is_remote { SPANS_AT_ONCE } else { 1 }) {
                self.read_spans(spans, target)?;
            }
        }
    }

    fn join<'a>(&self, sorted: &'a [Piece]) -> Result<Vec<Span<'a>>, ArrayError> {
        let max_gap = if self.is_remote { MAX_REMOTE_GAP } else { MAX_LOCAL_GAP };
        let mut spans: Vec<Span> = Vec::new();
        for (index, piece) in sorted.iter().enumerate() {
            self.check_range(piece.offset, piece.length)?;
            let start = piece.offset;
            let end = start + piece.length as u64;
            match spans.last_mut() {
                Some(span)
                    if start <= span.end + max_gap && end - span.start <= MAX_JOINED_BYTES =>
                {
                    span.end = span.end.max(end);
                    span.pieces = &sorted[index - span.pieces.len()..=index];
                }
                _ => spans.push(Span { start, end, pieces: &sorted[index..=index] }),
            }
        }
        Ok(spans)
    }

    fn read_spans(&self, spans: &[Span], target: &mut [u8]) -> Result<(), ArrayError> {
        if let [Span { pieces: [piece], .. }] = spans {
            let target = &mut target[piece.target..][..piece.length];
            return Ok(self.values.read_only(piece.offset, target)?);
        }
        let read = |span: &Span| self.values(span.start, (span.end - span.start) as usize);
        for (span, bytes) in spans.iter().zip(self.read_each(spans, read)?) {
            for piece in span.pieces {
                let bytes = &bytes[(piece.offset - span.start) as usize..][..piece.length];
                target[piece.target..][..piece.length].copy_from_slice(bytes);
            }
        }
        Ok(())
    }

    /// Calls `read` for each item. If the file is on a server, several calls run at once.
    pub fn read_each<I: Sync, T: Send>(
        &self,
        items: &[I],
        read: impl Fn(&I) -> Result<T, ArrayError> + Sync,
    ) -> Result<Vec<T>, ArrayError> {
        let results = Mutex::new(Vec::new());
        for_each_at_once(
            items.iter().enumerate(),
            items.len().min(self.at_once()),
            |(index, item)| {
                let result = read(item)?;
                results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
                Ok(())
            },
        )?;
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.sort_unstable_by_key(|&(index, _)| index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
