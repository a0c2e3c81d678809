//! Decides from all the values of a column whether they are dates, and in which order.

use super::words::{Subject, is_missing};
use super::written::{DateOrder, Day, FIRST_SHORT_YEAR, Written};
use crate::features::time::Time;

/// What the values of a column have shown so far.
pub(in crate::features) struct Survey {
    subject: Subject,
    /// The orders in which every date is valid, with the likeliest first.
    candidates: Vec<Candidate>,
    /// The first date that means different days in different orders.
    ambiguous: Option<String>,
    has_iso_date: bool,
    has_written_date: bool,
    has_missing_marker: bool,
    has_other_text: bool,
    has_short_year: bool,
    /// Whether a date has slashes and AM or PM, as is usual in the United States.
    looks_american: bool,
}

struct Candidate {
    order: DateOrder,
    /// Whether every date is the first of its month, as in a table of monthly figures.
    is_monthly: bool,
}

pub(in crate::features) enum Verdict {
    /// The values are dates in this order, or need no order.
    Known(DateOrder),
    /// The values fit both orders. `example` is one that they disagree on.
    Guessed { order: DateOrder, other: DateOrder, example: String },
    /// The values have the shape of dates, but no one order fits them all.
    Mixed,
}

impl Survey {
    pub fn new(header: &str) -> Self {
        Self {
            subject: Subject::of(header),
            candidates: DateOrder::ALL.map(|order| Candidate { order, is_monthly: true }).into(),
            ambiguous: None,
            has_iso_date: false,
            has_written_date: false,
            has_missing_marker: false,
            has_other_text: false,
            has_short_year: false,
            looks_american: false,
        }
    }

    /// Takes in a value that is not empty.
    pub fn add(&mut self, text: &str) {
        if Time::can_parse(text) {
            self.has_iso_date = true;
        } else if let Some(written) = Written::parse(text).filter(|date| self.is_credible(date)) {
            self.add_written(&written, text);
        } else if is_missing(text) {
            self.has_missing_marker = true;
        } else {
            self.has_other_text = true;
        }
    }

    fn is_credible(&self, written: &Written) -> bool {
        match self.subject {
            Subject::Dates => true,
            Subject::Codes => !written.is_bare(),
            Subject::Unknown => !written.may_be_code(),
        }
    }

    fn add_written(&mut self, written: &Written, text: &str) {
        let moments = DateOrder::ALL.map(|order| written.moment(order));
        let mut valid = moments.iter().flatten();
        let Some(first) = valid.next() else {
            self.has_other_text = true;
            return;
        };
        self.candidates.retain(|candidate| moments[candidate.order as usize].is_some());
        for Candidate { order, is_monthly } in &mut self.candidates {
            *is_monthly &= written.parts(*order).is_some_and(|[_, _, day]| day == 1);
        }
        if self.ambiguous.is_none() && valid.any(|other| other != first) {
            self.ambiguous = Some(text.into());
        }
        self.has_written_date = true;
        self.has_short_year |= written.has_short_year();
        self.looks_american |= matches!(written.day, Day::Numbers(_, '/'))
            && written.clock.is_some_and(|clock| clock.has_twelve_hours);
    }

    /// Whether any value is neither a date nor a marker of a missing one.
    pub fn has_other_text(&self) -> bool {
        self.has_other_text
    }

    /// Whether any date is in another form than ISO 8601, and so does not sort as text.
    pub fn has_written_date(&self) -> bool {
        self.has_written_date
    }

    /// Whether the values are dates that their reader has not recognised as such by itself.
    pub fn is_column_of_dates(&self) -> bool {
        let has_dates = self.has_written_date || self.has_iso_date && self.has_missing_marker;
        has_dates && !self.has_other_text
    }

    /// The order that the values themselves show, if they leave only one.
    pub fn proven_order(&self) -> Option<DateOrder> {
        match &self.candidates[..] {
            [only] => Some(only.order),
            _ => None,
        }
    }

    /// Decides the order. `preferred` is used if the values leave a choice.
    pub fn verdict(&self, preferred: Option<DateOrder>) -> Verdict {
        let orders = || self.candidates.iter().map(|candidate| candidate.order);
        let Some(first) = orders().next() else { return Verdict::Mixed };
        if let Some(order) = orders().find(|&order| Some(order) == preferred) {
            return Verdict::Known(order);
        }
        let monthly = self.candidates.iter().find(|candidate| candidate.is_monthly);
        let american =
            orders().find(|&order| self.looks_american && order == DateOrder::MonthDayYear);
        let order = monthly.map(|candidate| candidate.order).or(american).unwrap_or(first);
        match (orders().find(|&other| other != order), self.ambiguous.clone()) {
            (Some(other), Some(example)) => Verdict::Guessed { order, other, example },
            _ => Verdict::Known(order),
        }
    }

    /// What the user should know about the verdict on the column with this name.
    pub fn note(&self, name: &str, verdict: &Verdict) -> Option<String> {
        let last_short_year = FIRST_SHORT_YEAR + 99;
        let years = format!("years of two digits as {FIRST_SHORT_YEAR} to {last_short_year}");
        match verdict {
            Verdict::Known(_) => {
                self.has_short_year.then(|| format!("in \"{name}\", read {years}"))
            }
            Verdict::Guessed { order, other, example } => Some(format!(
                "read the dates in \"{name}\" with the {} first{}, but {example} may have the {} \
                 first; for that, add --date-order {}",
                order.leading(),
                if self.has_short_year { format!(" and {years}") } else { String::new() },
                other.leading(),
                other.name()
            )),
            Verdict::Mixed => Some(format!(
                "\"{name}\" is read as text, because its dates do not all have day and month in \
                 the same order"
            )),
        }
    }
}
