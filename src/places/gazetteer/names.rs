//! The search index: every name of every place, as sorted keys.
//!
//! A key is a name that has been folded: put in lower case, without accents, spaces or punctuation.
//! The keys are stored in pages that are decoded on demand. Because they are sorted, all the keys
//! with one prefix are adjacent, so [`TrieNode`] can walk the index as if it were a trie.

use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::NAMES;

/// All places share one numbering: countries from 0, then towns, then the geography table.
const FIRST_TOWN: usize = 256;
const FIRST_GEOGRAPHY: usize = 80_000;
const PAGE_SIZE: usize = 2048;
/// The low bits of a row's value, which hold the kind of name and the namesake.
const KIND_BITS: u32 = 5;

static INDEX: LazyLock<Vec<Slot>> = LazyLock::new(|| {
    let slot = |key: &str| Slot { last_key: key.to_owned(), page: OnceLock::new() };
    NAMES.text(0).lines().map(slot).collect()
});

/// A page and its last key, which lets a binary search choose a page without decoding any.
struct Slot {
    last_key: String,
    page: OnceLock<Page>,
}

struct Page {
    /// All the keys of the page, one after another.
    keys: Vec<u8>,
    rows: Vec<Row>,
}

/// One name: the range of its key in `Page::keys`, and the value that `Name::unpack` decodes.
struct Row {
    start: u16,
    end: u16,
    value: u32,
}

/// A place, by its number in its table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Id {
    Country(usize),
    Town(usize),
    Geography(usize),
}

/// What kind of name this is for its place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NameKind {
    /// The name that the place is shown with.
    Own,
    /// Another name in everyday use, such as Bombay or Firenze.
    Usual,
    /// A variant spelling of the place's own name, or a name in another script.
    Spelling,
    /// The name without a generic word that may be left out, such as Everest.
    Short,
    /// The code of an airport, a state or a country.
    Code,
    /// Another name for which the data has supporting evidence.
    Likely,
    /// A name that means this place only together with its kind, such as Munich for Munich Airport.
    Bare,
    /// A nickname, or another name with no supporting evidence.
    Obscure,
}

/// The kind of place, if any, that has the same name but is not in the gazetteer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Namesake {
    None,
    Village,
    Landmark,
}

/// One entry of the index.
#[derive(Clone, Copy)]
pub(super) struct Name {
    /// The folded name, in UTF-8.
    pub key: &'static [u8],
    pub id: Id,
    pub kind: NameKind,
    pub namesake: Namesake,
}

impl Name {
    pub fn is_own(self) -> bool {
        self.kind == NameKind::Own
    }

    /// Decodes a stored value. Bits 0 to 2 hold the kind of name, bits 3 and 4 the namesake, and
    /// the higher bits the number of the place.
    fn unpack(key: &'static [u8], value: usize) -> Option<Self> {
        use NameKind::*;
        let id = match value >> KIND_BITS {
            number @ FIRST_GEOGRAPHY.. => Id::Geography(number - FIRST_GEOGRAPHY),
            number @ FIRST_TOWN.. => Id::Town(number - FIRST_TOWN),
            number => Id::Country(number),
        };
        let kind = [Own, Usual, Spelling, Short, Code, Likely, Bare, Obscure][value & 7];
        let namesakes = [Namesake::None, Namesake::Village, Namesake::Landmark];
        Some(Self { key, id, kind, namesake: *namesakes.get(value >> 3 & 3)? })
    }
}

impl Page {
    /// Decodes a page. The keys are front-coded: each is stored as the number of bytes that it
    /// shares with the key before, plus its remaining letters as numbers in the page's alphabet. A
    /// row has its place's number only if no row shortly before it has the same place. The numbers
    /// of the places are stored as three columns of bytes.
    fn decode(number: usize) -> Self {
        let bytes = NAMES.block(1 + number);
        let mut reader = Reader(&bytes);
        let count = reader.unsigned();
        let shared: Vec<_> = (0..count).map(|_| reader.unsigned()).collect();
        let kinds = reader.bytes(count);
        let rows_back = reader.bytes(count);
        let number_count = rows_back.iter().filter(|&&back| back == 0).count();
        let [low, middle, high] = std::array::from_fn(|_| reader.bytes(number_count));
        let mut numbers =
            (0..number_count).map(|at| u32::from_le_bytes([low[at], middle[at], high[at], 0]));
        let letter_count = reader.unsigned();
        let to_letter = |code| char::from_u32(code as u32).unwrap_or_default();
        let alphabet: Vec<_> = reader.deltas(letter_count).into_iter().map(to_letter).collect();

        let mut keys = Vec::with_capacity(shared.iter().sum::<usize>() + reader.0.len());
        let mut rows: Vec<Row> = Vec::with_capacity(count);
        let mut start = 0;
        for (index, shared) in shared.iter().enumerate() {
            let previous = std::mem::replace(&mut start, keys.len());
            keys.extend_from_within(previous..start.min(previous + shared));
            // Letters are numbered from 1, and a 0 ends the key.
            while let Some(letter) = reader.unsigned().checked_sub(1) {
                match alphabet[letter] {
                    ascii @ ..='\x7f' => keys.push(ascii as u8),
                    other => keys.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
            let number = match rows_back[index] {
                0 => numbers.next().unwrap_or_default(),
                back => rows[index - usize::from(back)].value >> KIND_BITS,
            };
            let value = number << KIND_BITS | u32::from(kinds[index]);
            rows.push(Row { start: start as u16, end: keys.len() as u16, value });
        }
        keys.shrink_to_fit();
        Self { keys, rows }
    }

    fn key(&self, row: &Row) -> &[u8] {
        self.keys.get(row.start.into()..row.end.into()).unwrap_or_default()
    }
}

fn page(number: usize) -> Option<&'static Page> {
    Some(INDEX.get(number)?.page.get_or_init(|| Page::decode(number)))
}

fn name(index: usize) -> Option<Name> {
    let page = page(index / PAGE_SIZE)?;
    let row = page.rows.get(index % PAGE_SIZE)?;
    Name::unpack(page.key(row), row.value as usize)
}

/// The range of the index whose keys share one prefix. It serves as a node of a trie.
#[derive(Clone, Copy)]
pub(super) struct TrieNode {
    start: usize,
    end: usize,
    /// The length of the shared prefix, in bytes.
    depth: usize,
}

impl TrieNode {
    pub fn root() -> Self {
        Self { start: 0, end: INDEX.len() * PAGE_SIZE, depth: 0 }
    }

    /// The node for this node's prefix followed by `text`. It is empty if no key starts like that.
    pub fn followed_by(self, text: &str) -> Self {
        let compare_next =
            |key: &[u8]| key.iter().skip(self.depth).take(text.len()).cmp(text.as_bytes());
        let start = self.partition_point(|key| compare_next(key).is_lt());
        let has_match =
            start < self.end && name(start).is_some_and(|name| compare_next(name.key).is_eq());
        let rest = Self { start, end: if has_match { self.end } else { start }, ..self };
        let end = rest.partition_point(|key| compare_next(key).is_le());
        Self { start, end, depth: self.depth + text.len() }
    }

    /// The child nodes, each with the letter that leads to it.
    pub fn children(mut self) -> impl Iterator<Item = (char, Self)> {
        self.start += self.exact_names().count();
        std::iter::from_fn(move || {
            let rest = self.names().next()?.key.get(self.depth..)?;
            let letter = rest.utf8_chunks().next()?.valid().chars().next()?;
            let child = self.followed_by(letter.encode_utf8(&mut [0; 4]));
            self.start = child.end;
            Some((letter, child))
        })
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// All the names that start with the prefix.
    pub fn names(self) -> impl Iterator<Item = Name> {
        (self.start..self.end).map_while(name)
    }

    /// The names that equal the prefix. They sort before the longer ones.
    pub fn exact_names(self) -> impl Iterator<Item = Name> {
        self.names().take_while(move |name| name.key.len() == self.depth)
    }

    /// The index of the first name in this node for which `before` is false. Only the page that
    /// holds that name is decoded.
    fn partition_point(self, before: impl Fn(&[u8]) -> bool) -> usize {
        let within = || {
            let first = self.start / PAGE_SIZE;
            let slots = INDEX.get(first..self.end.checked_sub(1)? / PAGE_SIZE)?;
            let number = first + slots.partition_point(|slot| before(slot.last_key.as_bytes()));
            let page = page(number)?;
            let offset = number * PAGE_SIZE;
            let from = self.start.saturating_sub(offset);
            let rows = page.rows.get(from..page.rows.len().min(self.end - offset))?;
            Some(offset + from + rows.partition_point(|row| before(page.key(row))))
        };
        within().unwrap_or(self.start)
    }
}

pub(super) fn starting_with(prefix: &str) -> TrieNode {
    TrieNode::root().followed_by(prefix)
}

pub(super) fn warm_up() {
    for number in 0..INDEX.len() {
        page(number);
    }
}
