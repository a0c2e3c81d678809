//! Finds the names within a typo or two of a key.
//!
//! The sorted names are walked as if they were a trie, with one row of the edit
//! distance table for each letter. A branch ends once it is too far from the key.

use super::names::{Branch, Name};

/// Shorter keys are one letter away from too many names.
const LETTERS_FOR_ONE_TYPO: usize = 4;
const LETTERS_FOR_TWO_TYPOS: usize = 9;
/// From this length a key may be both mistyped and unfinished.
const LETTERS_FOR_UNFINISHED: usize = 7;
const MOST_LETTERS: usize = 47;
/// Two typos this early, or after a wrong first letter, would lead through most of the index.
const OPENING_LETTERS: usize = 3;

/// The edits between the path and each beginning of the key.
type Row = [u8; MOST_LETTERS + 1];

/// Calls `found` with each name and its number of typos, where being unfinished counts as one.
/// A typo is a wrong, missing or extra letter, or two letters swapped. Only a `lenient`
/// search, which takes several times as long, goes beyond one.
pub(super) fn search(key: &str, lenient: bool, found: impl FnMut(Name, u8)) {
    let key: Vec<char> = key.chars().collect();
    if (LETTERS_FOR_ONE_TYPO..=MOST_LETTERS).contains(&key.len()) {
        let rows = vec![std::array::from_fn(|length| length as u8)];
        Walk { key, lenient, path: Vec::new(), rows, found }.descend(Branch::root());
    }
}

struct Walk<F> {
    key: Vec<char>,
    lenient: bool,
    path: Vec<char>,
    /// One for the empty path and one for each of its letters.
    rows: Vec<Row>,
    found: F,
}

impl<F: FnMut(Name, u8)> Walk<F> {
    /// The typos allowed once the path has one more letter.
    fn allowance(&self) -> u8 {
        let began_well =
            self.path.len() >= OPENING_LETTERS && self.path.first() == self.key.first();
        1 + u8::from(self.lenient && began_well && self.key.len() >= LETTERS_FOR_TWO_TYPOS)
    }

    fn least(&self, row: &Row) -> u8 {
        row.iter().take(self.key.len() + 1).copied().min().unwrap_or(u8::MAX)
    }

    fn descend(&mut self, branch: Branch) {
        let depth = self.path.len();
        let allowance = self.allowance();
        // Other scripts have thousands of letters to begin with.
        let too_many = depth == 0 && !self.key[0].is_ascii();
        if self.least(&self.rows[depth]) < allowance && !too_many {
            let forks = branch.forks().take_while(|(letter, _)| depth > 0 || letter.is_ascii());
            forks.for_each(|(letter, fork)| self.step(letter, || fork));
            return;
        }
        // With no typo to spare, only the key's own letters around here can follow.
        let slack = usize::from(allowance);
        let near = depth.saturating_sub(slack)..self.key.len().min(depth + slack + 1);
        for index in near.clone() {
            let letter = self.key[index];
            if !self.key[near.start..index].contains(&letter) {
                self.step(letter, || branch.followed_by(letter.encode_utf8(&mut [0; 4])));
            }
        }
    }

    fn step(&mut self, letter: char, branch: impl FnOnce() -> Branch) {
        let row = self.row_after(letter);
        let allowance = self.allowance();
        let branch = (self.least(&row) <= allowance).then(branch);
        let Some(branch) = branch.filter(|branch| !branch.is_empty()) else { return };
        let typos = row[self.key.len()];
        if (1..=allowance).contains(&typos) {
            branch.complete().for_each(|name| (self.found)(name, typos));
        }
        if self.lenient && typos == 1 && self.key.len() >= LETTERS_FOR_UNFINISHED {
            branch.names().for_each(|name| (self.found)(name, 2));
        }
        self.path.push(letter);
        self.rows.push(row);
        self.descend(branch);
        self.rows.pop();
        self.path.pop();
    }

    fn row_after(&self, letter: char) -> Row {
        let depth = self.path.len();
        let above = &self.rows[depth];
        let previous = self.path.last().copied();
        let mut row = [depth as u8 + 1; MOST_LETTERS + 1];
        for (index, &wanted) in self.key.iter().enumerate() {
            let replaced = above[index] + u8::from(wanted != letter);
            row[index + 1] = replaced.min(above[index + 1] + 1).min(row[index] + 1);
            if index > 0 && previous == Some(wanted) && self.key[index - 1] == letter {
                row[index + 1] = row[index + 1].min(self.rows[depth - 1][index - 1] + 1);
            }
        }
        row
    }
}
