//! Reads the standard input of `locate -`, which is either a list with a place on each line, or one
//! text with a position somewhere in it.

use std::io::{self, BufRead, Read};

use crate::coords::Crs;
use crate::notation;
use crate::places::{Lookup, PlainPair};

/// This is more than the longest text that the parser accepts. An overlong line is therefore
/// rejected by the parser, and is never cut down to something that parses.
const MAX_TEXT_BYTES: usize = 64 << 10;

pub(super) enum Queries<'a> {
    /// The whole input is one query.
    One(String),
    /// Each line is a query. The lines are read as they are needed, so that a pipe can stay open.
    Lines(Box<dyn Iterator<Item = io::Result<String>> + 'a>),
}

/// What the lines so far say about the kind of input.
#[derive(Default)]
struct Tally {
    bytes: usize,
    lines: usize,
    filled_lines: usize,
    /// The lines that are a place on their own. In the output of exiftool, few are.
    places: usize,
    /// Whether the first line opens a JSON value, a WKT geometry or an XML element that goes on.
    is_nested: bool,
}

impl Tally {
    fn add(&mut self, line: &str, is_place: bool) {
        if self.filled_lines == 0 && !is_place {
            let is_open =
                line.matches(['{', '[', '(']).count() > line.matches(['}', ']', ')']).count();
            self.is_nested = is_open || line.starts_with('<');
        }
        self.bytes += line.len() + 1;
        self.lines += 1;
        self.filled_lines += usize::from(!line.is_empty());
        self.places += usize::from(is_place);
    }

    fn is_mostly_places(&self) -> bool {
        !self.is_nested && 2 * self.places >= self.filled_lines
    }

    fn is_surely_a_list(&self) -> bool {
        let starts_with_a_place = self.lines == 1 && self.places == 1;
        starts_with_a_place || self.places > 1 && self.is_mostly_places()
    }
}

/// Reads as much of the input as it takes to tell which kind it is. `crs` is that of `--crs`.
pub(super) fn read<'a>(mut input: impl BufRead + 'a, crs: &Crs) -> io::Result<Queries<'a>> {
    let is_place = |line: &str| {
        Lookup::new(line, crs, PlainPair::World, None).is_ok_and(|lookup| lookup.answer.is_some())
    };
    let mut lines = std::iter::from_fn(move || next_line(&mut input).transpose()).fuse();
    let mut first_lines = Vec::new();
    let mut tally = Tally::default();
    // A single overlong line is not a list.
    while (tally.bytes < MAX_TEXT_BYTES || tally.lines == 1) && !tally.is_surely_a_list() {
        let Some(line) = lines.next().transpose()? else {
            let whole = first_lines.join("\n");
            if tally.filled_lines <= 1
                || !tally.is_mostly_places() && notation::read(&whole).is_ok()
            {
                return Ok(Queries::One(whole.trim().into()));
            }
            break;
        };
        tally.add(&line, is_place(&line));
        first_lines.push(line);
    }
    Ok(Queries::Lines(Box::new(first_lines.into_iter().map(Ok).chain(lines))))
}

/// The next line without the space around it, or `None` at the end of the input.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    if input.take(MAX_TEXT_BYTES as u64).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() == MAX_TEXT_BYTES && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok(Some(String::from_utf8_lossy(&bytes).trim().into()))
}
