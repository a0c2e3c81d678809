//! How much one query may decode. Each query starts afresh, so a long session never reaches the limit.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cache::Key;
use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::limits::Budget;

/// The threads of a query share one allowance.
pub(in crate::formats::gis::parquet) struct Allowance(Mutex<Account>);

struct Account {
    budget: Budget,
    /// A page may be decoded by several threads, and must count only once.
    charged: HashSet<Key>,
}

impl Allowance {
    pub fn for_file(file_bytes: u64) -> Self {
        Self(Account { budget: Budget::for_file(file_bytes), charged: HashSet::new() }.into())
    }

    pub(super) fn left(&self) -> Budget {
        self.account().budget.clone()
    }

    /// Takes what `measure` spends, unless that has been done for this key. Measuring takes a while,
    /// so it works on a copy of the budget, and other threads need not wait.
    pub(super) fn charge_once(
        &self,
        key: Key,
        measure: impl FnOnce(&mut Budget) -> Result<(), GroupFault>,
    ) -> Result<(), GroupFault> {
        let mut copy = self.left();
        let before = copy.left();
        measure(&mut copy)?;
        let mut account = self.account();
        if account.charged.insert(key) {
            account.budget.spend(before - copy.left())?;
        }
        Ok(())
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
