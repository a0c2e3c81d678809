//! Finds the names that are within a typo or two of a key.
//!
//! The sorted index is walked depth first as if it were a trie. Each letter on the path adds one
//! row to the edit distance table (Damerau-Levenshtein), and a branch is abandoned as soon as every
//! entry in its row exceeds the number of typos allowed.

use super::names::{Name, TrieNode};

/// Shorter keys are one letter away from too many names.
const LETTERS_FOR_ONE_TYPO: usize = 4;
/// From this length a lenient search allows two typos.
const LETTERS_FOR_TWO_TYPOS: usize = 9;
/// From this length a key may be a prefix of the name as well as having a typo.
const LETTERS_FOR_PREFIX: usize = 7;
/// Longer keys are not corrected, which lets a row have a fixed size.
const MAX_LETTERS: usize = 47;
/// A second typo is allowed only after this many letters, and only if the first letter is right.
/// Otherwise the walk would visit most of the index.
const OPENING_LETTERS: usize = 3;

/// A row of the edit distance table. Entry n is the distance between the path and the first n
/// letters of the key.
type Row = [u8; MAX_LETTERS + 1];

/// Calls `found` with each name and its number of typos, where matching only a prefix counts as
/// one. A typo is a wrong, missing or extra letter, or two letters swapped. Only a `lenient`
/// search, which takes several times as long, goes beyond one.
pub(super) fn search(key: &str, lenient: bool, found: impl FnMut(Name, u8)) {
    let key: Vec<char> = key.chars().collect();
    if (LETTERS_FOR_ONE_TYPO..=MAX_LETTERS).contains(&key.len()) {
        let rows = vec![std::array::from_fn(|length| length as u8)];
        Walk { key, lenient, path: Vec::new(), rows, found }.descend(TrieNode::root());
    }
}

/// The state of the depth-first walk.
struct Walk<F> {
    key: Vec<char>,
    lenient: bool,
    /// The letters from the root of the trie to the current node.
    path: Vec<char>,
    /// One row for the empty path, and one for each letter of the path.
    rows: Vec<Row>,
    found: F,
}

impl<F: FnMut(Name, u8)> Walk<F> {
    /// The typos allowed once the path has one more letter.
    fn allowed_typos(&self) -> u8 {
        let began_well =
            self.path.len() >= OPENING_LETTERS && self.path.first() == self.key.first();
        1 + u8::from(self.lenient && began_well && self.key.len() >= LETTERS_FOR_TWO_TYPOS)
    }

    /// The fewest typos that any name below this row's node can have.
    fn min_distance(&self, row: &Row) -> u8 {
        row.iter().take(self.key.len() + 1).copied().min().unwrap_or(u8::MAX)
    }

    /// Visits the children of `node` that can still lead to a match.
    fn descend(&mut self, node: TrieNode) {
        let depth = self.path.len();
        let allowed_typos = self.allowed_typos();
        // At the root, trying every letter of every script would mean thousands of branches. So a
        // wrong first letter is corrected only within ASCII.
        let is_non_ascii_start = depth == 0 && !self.key[0].is_ascii();
        if self.min_distance(&self.rows[depth]) < allowed_typos && !is_non_ascii_start {
            let children = node.children().take_while(|(letter, _)| depth > 0 || letter.is_ascii());
            for (letter, child) in children {
                self.step(letter, || child);
            }
            return;
        }
        // No typo is left to spend, or the key starts outside ASCII. Only the key's own letters
        // near this depth are tried.
        let slack = usize::from(allowed_typos);
        let near = depth.saturating_sub(slack)..self.key.len().min(depth + slack + 1);
        for index in near.clone() {
            let letter = self.key[index];
            if !self.key[near.start..index].contains(&letter) {
                self.step(letter, || node.followed_by(letter.encode_utf8(&mut [0; 4])));
            }
        }
    }

    /// Extends the path by `letter`, reports the names that match there, and goes deeper. `node`
    /// finds the child node, and is called only if the letter can lead to a match.
    fn step(&mut self, letter: char, node: impl FnOnce() -> TrieNode) {
        let row = self.row_after(letter);
        let allowed_typos = self.allowed_typos();
        if self.min_distance(&row) > allowed_typos {
            return;
        }
        let node = node();
        if node.is_empty() {
            return;
        }
        let typos = row[self.key.len()];
        if (1..=allowed_typos).contains(&typos) {
            for name in node.exact_names() {
                (self.found)(name, typos);
            }
        }
        // Longer names that start like this have one typo, and one more for being only a prefix.
        if self.lenient && typos == 1 && self.key.len() >= LETTERS_FOR_PREFIX {
            for name in node.names() {
                (self.found)(name, 2);
            }
        }
        self.path.push(letter);
        self.rows.push(row);
        self.descend(node);
        self.rows.pop();
        self.path.pop();
    }

    /// The next row of the table if `letter` is added to the path.
    fn row_after(&self, letter: char) -> Row {
        let depth = self.path.len();
        let above = &self.rows[depth];
        let previous = self.path.last().copied();
        let mut row = [depth as u8 + 1; MAX_LETTERS + 1];
        for (index, &wanted) in self.key.iter().enumerate() {
            let replaced = above[index] + u8::from(wanted != letter);
            row[index + 1] = replaced.min(above[index + 1] + 1).min(row[index] + 1);
            // Two swapped letters count as one typo.
            if index > 0 && previous == Some(wanted) && self.key[index - 1] == letter {
                row[index + 1] = row[index + 1].min(self.rows[depth - 1][index - 1] + 1);
            }
        }
        row
    }
}
