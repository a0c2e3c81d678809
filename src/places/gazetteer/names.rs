//! Every name of every place, folded and sorted, in pages.

use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::NAMES;

/// Lower numbers are countries.
const FIRST_TOWN: usize = 256;
const FIRST_GEOGRAPHY: usize = 80_000;
const PAGE_SIZE: usize = 1024;

static INDEX: LazyLock<Vec<Slot>> = LazyLock::new(|| {
    let slot = |key: &str| Slot { last_key: key.to_owned(), page: OnceLock::new() };
    NAMES.text(0).lines().map(slot).collect()
});

struct Slot {
    last_key: String,
    page: OnceLock<Page>,
}

struct Page {
    keys: Vec<u8>,
    rows: Vec<Row>,
}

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

/// How a name stands to its place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// The name that it is shown by.
    Own,
    /// Another in everyday use: Bombay, Firenze.
    Usual,
    /// Much like its own, or in another script.
    Spelling,
    /// Without a word that may be left out: Everest.
    Short,
    /// An airport's, a state's or a country's.
    Code,
    /// Another name that something bears out.
    Likely,
    /// Means it only beside its kind: Munich for the airport.
    Bare,
    /// A nickname, or a name that nothing bears out.
    Obscure,
}

/// What else has a name without being in the gazetteer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Namesake {
    None,
    Village,
    Landmark,
}

#[derive(Clone, Copy)]
pub(super) struct Name {
    /// UTF-8.
    pub key: &'static [u8],
    pub id: Id,
    pub standing: Standing,
    pub namesake: Namesake,
}

impl Name {
    pub fn is_own(self) -> bool {
        self.standing == Standing::Own
    }

    fn unpack(key: &'static [u8], value: usize) -> Option<Self> {
        use Standing::*;
        let id = match value >> 5 {
            number @ FIRST_GEOGRAPHY.. => Id::Geography(number - FIRST_GEOGRAPHY),
            number @ FIRST_TOWN.. => Id::Town(number - FIRST_TOWN),
            number => Id::Country(number),
        };
        let standing = [Own, Usual, Spelling, Short, Code, Likely, Bare, Obscure][value & 7];
        let namesakes = [Namesake::None, Namesake::Village, Namesake::Landmark];
        Some(Self { key, id, standing, namesake: *namesakes.get(value >> 3 & 3)? })
    }
}

impl Page {
    fn decode(number: usize) -> Self {
        let bytes = NAMES.block(1 + number);
        let mut reader = Reader(&bytes);
        let count = reader.unsigned();
        let shared: Vec<_> = (0..count).map(|_| reader.unsigned()).collect();
        let [low, middle, high] = std::array::from_fn(|_| reader.bytes(count));
        let values = low.iter().zip(middle).zip(high);
        let endings = reader.0.split(|&byte| byte == b'\n');

        let mut keys = Vec::with_capacity(shared.iter().sum::<usize>() + reader.0.len());
        let mut rows = Vec::with_capacity(count);
        let mut start = 0;
        for ((shared, ending), ((&low, &middle), &high)) in shared.iter().zip(endings).zip(values) {
            let previous = std::mem::replace(&mut start, keys.len());
            keys.extend_from_within(previous..start.min(previous + shared));
            keys.extend_from_slice(ending);
            let value = u32::from_le_bytes([low, middle, high, 0]);
            rows.push(Row { start: start as u16, end: keys.len() as u16, value });
        }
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

/// A run of names that begin alike: in effect a node of a trie.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    start: usize,
    end: usize,
    /// The bytes that they share.
    depth: usize,
}

impl Branch {
    pub fn root() -> Self {
        Self { start: 0, end: INDEX.len() * PAGE_SIZE, depth: 0 }
    }

    /// The names that go on with `text`.
    pub fn followed_by(self, text: &str) -> Self {
        let next = |key: &[u8]| key.iter().skip(self.depth).take(text.len()).cmp(text.as_bytes());
        let start = self.partition_point(|key| next(key).is_lt());
        let is_there = start < self.end && name(start).is_some_and(|name| next(name.key).is_eq());
        let rest = Self { start, end: if is_there { self.end } else { start }, ..self };
        let end = rest.partition_point(|key| next(key).is_le());
        Self { start, end, depth: self.depth + text.len() }
    }

    /// Each letter with which some name goes on.
    pub fn forks(mut self) -> impl Iterator<Item = (char, Self)> {
        self.start += self.complete().count();
        std::iter::from_fn(move || {
            let rest = self.names().next()?.key.get(self.depth..)?;
            let letter = rest.utf8_chunks().next()?.valid().chars().next()?;
            let fork = self.followed_by(letter.encode_utf8(&mut [0; 4]));
            self.start = fork.end;
            Some((letter, fork))
        })
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn names(self) -> impl Iterator<Item = Name> {
        (self.start..self.end).map_while(name)
    }

    /// The names that end here. They sort first.
    pub fn complete(self) -> impl Iterator<Item = Name> {
        self.names().take_while(move |name| name.key.len() == self.depth)
    }

    /// The first name that is not `before`. Only its own page is decoded.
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

pub(super) fn starting_with(prefix: &str) -> Branch {
    Branch::root().followed_by(prefix)
}

pub(super) fn warm_up() {
    for number in 0..INDEX.len() {
        page(number);
    }
}
