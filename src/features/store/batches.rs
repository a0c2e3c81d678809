//! `Batches`: a list of batches whose features are numbered as one sequence.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::batch::{Batch, Contents};
use super::keys::Keys;
use super::record::{Record, value_of};
use crate::features::dates::DateOrder;
use crate::features::feature::Feature;
use crate::features::id::Id;
use crate::features::value::Value;
use crate::features::wire::{DecodeError, Wire};

/// A batch as a member of one list.
#[derive(Clone)]
pub(super) struct Member {
    pub batch: Arc<Batch>,
    /// The keys are not part of the batch, because a column's type may be settled only later.
    pub keys: Arc<Keys>,
    /// The index of the batch's first feature in the list.
    pub start: usize,
}

/// One feature of a batch.
#[derive(Clone, Copy)]
pub(super) struct Packed<'a> {
    pub member: &'a Member,
    /// The index of the feature in its batch.
    pub offset: usize,
}

impl<'a> Packed<'a> {
    pub fn contents(self) -> &'a Contents {
        &self.member.batch.contents
    }

    pub fn record(self) -> Record<'a> {
        self.member.batch.record(self.offset, &self.member.keys)
    }

    pub fn to_feature(self) -> Feature {
        self.member.batch.feature(self.offset, &self.member.keys)
    }
}

#[derive(Clone, Default)]
pub(in crate::features) struct Batches {
    /// No batch is empty.
    members: Vec<Member>,
    len: usize,
}

impl Batches {
    /// The number of features.
    pub fn len(&self) -> usize {
        self.len
    }

    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    pub(super) fn push(&mut self, batch: Arc<Batch>, keys: Arc<Keys>) {
        let keys = match self.members.last() {
            Some(last) if Arc::ptr_eq(&last.keys, &keys) || last.keys == keys => last.keys.clone(),
            _ => keys,
        };
        let start = self.len;
        self.len += batch.len();
        self.members.push(Member { batch, keys, start });
    }

    pub fn append(&mut self, other: Self) {
        for member in other.members {
            self.push(member.batch, member.keys);
        }
    }

    pub(super) fn get(&self, index: usize) -> Option<Packed<'_>> {
        if index >= self.len {
            return None;
        }
        let member = &self.members[self.members.partition_point(|next| next.start <= index) - 1];
        Some(Packed { member, offset: index - member.start })
    }

    /// The indices of the features with this id, the last one first.
    pub fn indices_of(&self, id: &Id) -> impl Iterator<Item = usize> {
        self.members.iter().rev().flat_map(|member| {
            member.batch.indices_of(id, &member.keys).map(|offset| member.start + offset)
        })
    }

    /// The runs of batches that share their keys.
    fn runs(&self) -> impl Iterator<Item = &[Member]> {
        self.members.chunk_by(|a, b| Arc::ptr_eq(&a.keys, &b.keys))
    }

    pub fn bytes(&self) -> usize {
        let batches = self.members.iter().map(|member| size_of::<Member>() + member.batch.bytes());
        batches.chain(self.runs().map(|run| run[0].keys.bytes())).sum()
    }

    /// Passes each value of the named fields to `visit`, until that returns false for the field.
    pub fn visit_values(
        &self,
        mut names: HashSet<&str>,
        mut visit: impl FnMut(&str, Value) -> bool,
    ) {
        for run in self.runs() {
            let keys = &*run[0].keys;
            let mut are_wanted: Vec<_> =
                keys.list.iter().map(|key| names.contains(&*key.name)).collect();
            let records = run.iter().flat_map(|Member { batch, .. }| {
                (0..batch.len()).map(|offset| batch.record(offset, keys))
            });
            for (number, packed) in records.flat_map(Record::attributes) {
                let key = &keys.list[number];
                if names.is_empty() {
                    return;
                }
                if are_wanted[number] && !visit(&key.name, value_of(key, packed)) {
                    are_wanted[number] = false;
                    names.remove(&*key.name);
                }
            }
        }
    }

    /// Reads the text of each field as dates from now on, if `order_of` gives it an order.
    pub fn read_as_dates(&mut self, order_of: impl Fn(&str) -> Option<DateOrder>) {
        self.change_keys(|keys| {
            for key in &mut keys.list {
                key.date_order = order_of(&key.name);
            }
        });
    }

    /// Reads each value in the way in which `model` reads the values of the same name.
    pub fn read_like(&mut self, model: &Keys) {
        if self.members.is_empty() {
            return;
        }
        let by_name: HashMap<_, _> = model.list.iter().map(|key| (&key.name, key)).collect();
        self.change_keys(|keys| {
            for key in &mut keys.list {
                if let Some(known) = by_name.get(&key.name) {
                    key.inference = known.inference;
                    key.date_order = known.date_order;
                }
            }
        });
    }

    pub fn set_keys(&mut self, keys: &Arc<Keys>) {
        for member in &mut self.members {
            member.keys = keys.clone();
        }
    }

    fn change_keys(&mut self, change: impl Fn(&mut Keys)) {
        for run in self.members.chunk_by_mut(|a, b| Arc::ptr_eq(&a.keys, &b.keys)) {
            let mut keys = Keys::clone(&run[0].keys);
            change(&mut keys);
            let keys = Arc::new(keys);
            for member in run {
                member.keys = keys.clone();
            }
        }
    }
}

impl Wire for Batches {
    fn write(&self, out: &mut Vec<u8>) {
        out.reserve(self.members.iter().map(|member| member.batch.contents.bytes()).sum());
        self.runs().count().write(out);
        for run in self.runs() {
            run[0].keys.write(out);
            run.len().write(out);
            for member in run {
                member.batch.contents.write(out);
            }
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        let mut batches = Self::default();
        for _ in 0..usize::read(input)? {
            let keys = Arc::<Keys>::read(input)?;
            for contents in Vec::<Contents>::read(input)? {
                if !keys.is_valid() || !contents.is_valid() {
                    return Err(DecodeError);
                }
                batches.push(Arc::new(Batch::new(contents)), keys.clone());
            }
        }
        Ok(batches)
    }
}
