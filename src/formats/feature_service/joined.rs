//! Joins the features of several pages into one document, without repeating any.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use serde_json::{Value, json};

use super::page::Page;

pub(super) struct Joined {
    /// The members besides the features, each with its value as JSON.
    members: Vec<(String, String)>,
    /// The features, one on each line.
    features: String,
    count: usize,
    hasher: RandomState,
    /// The hashes of the features of earlier pages.
    seen: HashSet<u64>,
}

/// What a page has added.
pub(super) struct Added {
    /// How many features the page has.
    pub on_page: usize,
    /// How many of those have been taken.
    pub taken: usize,
    /// Whether any was left out for lack of room.
    pub is_cut: bool,
}

impl Joined {
    /// Takes the CRS and the other shared members from the first page, but none of its features.
    pub fn like(first: &Page) -> Self {
        Self {
            members: first.shared_members(),
            features: String::new(),
            count: 0,
            hasher: RandomState::new(),
            seen: HashSet::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        self.features.len()
    }

    /// Adds the page's new features, until there are `limit` in all.
    ///
    /// Features without ids may be equal by chance, so those count as repeats only if the whole page
    /// is one.
    pub fn add(&mut self, page: &Page, limit: usize) -> Added {
        let features: Vec<_> =
            page.features().map(|feature| (self.hasher.hash_one(feature.text), feature)).collect();
        let has_news = features.iter().any(|(hash, _)| !self.seen.contains(hash));
        let mut added = Added { on_page: features.len(), taken: 0, is_cut: false };
        for (hash, feature) in &features {
            if self.seen.contains(hash) && (feature.has_id || !has_news) {
                continue;
            }
            if self.count == limit {
                added.is_cut = true;
                break;
            }
            self.features.extend([if self.count == 0 { "" } else { ",\n" }, feature.text]);
            self.count += 1;
            added.taken += 1;
        }
        self.seen.extend(features.iter().map(|(hash, _)| hash));
        added
    }

    /// States the CRS of the features, in place of any that the first page stated.
    pub fn set_crs(&mut self, name: &str) {
        self.members.retain(|(key, _)| key != "crs");
        let member = json!({ "type": "name", "properties": { "name": name } });
        self.members.push(("crs".into(), member.to_string()));
    }

    /// The document. If the service writes each feature on one line, the line in a message about a
    /// bad feature is that feature's number.
    pub fn into_text(self) -> String {
        let member =
            |(key, value): &(String, String)| format!("{}:{value},", Value::from(key.as_str()));
        let members: String = self.members.iter().map(member).collect();
        let mut text = self.features;
        text.insert_str(0, &format!("{{{members}\"features\":["));
        text + "]}"
    }
}
