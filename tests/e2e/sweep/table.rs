//! Counts the verdicts, and writes them as a Markdown table.

use std::collections::BTreeSet;

use super::cache::Group;
use super::verdict::{Judgement, Verdict};

const HEADER: &str = "\
| Encoding | Within 5 m | Share | Of these, marked | Off and marked | Refused | Silently wrong | Newer EPSG data | As meant | No reference |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|
";

/// The verdicts of some cases.
pub struct Tally(Vec<Verdict>);

impl Tally {
    pub fn of<'a>(judgements: impl Iterator<Item = &'a Judgement<'a>>) -> Self {
        Self(judgements.map(|judgement| judgement.verdict).collect())
    }

    fn count(&self, verdict: Verdict) -> usize {
        self.0.iter().filter(|&&other| other == verdict).count()
    }

    fn within(&self) -> usize {
        self.count(Verdict::Within) + self.count(Verdict::WithinButMarked)
    }

    fn without_reference(&self) -> usize {
        self.count(Verdict::NoReference)
    }

    /// The share within 5 m. It leaves out the cases that have no reference, and is `None` if no
    /// others remain.
    pub fn percent_within(&self) -> Option<f64> {
        let total = self.0.len() - self.without_reference();
        (total > 0).then(|| 100.0 * self.within() as f64 / total as f64)
    }

    fn row(&self, title: &str) -> String {
        // The share is rounded down, so that it never looks better than it is.
        let share = self.percent_within().map(|percent| (percent * 100.0).floor() / 100.0);
        let share = share.map(|percent| format!("{percent:.2}%")).unwrap_or_default();
        let other_columns = [
            Verdict::WithinButMarked,
            Verdict::Approximate,
            Verdict::Refused,
            Verdict::Wrong,
            Verdict::NewerData,
            Verdict::AsMeant,
        ];
        let counts = other_columns.map(|verdict| self.count(verdict).to_string()).join(" | ");
        format!(
            "| {title} | {} | {share} | {counts} | {} |\n",
            self.within(),
            self.without_reference()
        )
    }
}

/// One row for each encoding of the main group's systems, and then one for each whole group.
pub fn markdown(judgements: &[Judgement]) -> String {
    let in_group = |group| judgements.iter().filter(move |it| it.system.group == group);
    let encodings: BTreeSet<_> = in_group(Group::Epsg).map(|it| it.encoding).collect();
    let mut table = HEADER.to_owned();
    for encoding in encodings {
        let cases = in_group(Group::Epsg).filter(|it| it.encoding == encoding);
        table += &Tally::of(cases).row(encoding.title());
    }
    for (group, title) in [
        (Group::Epsg, "**All of the above**"),
        (Group::WithHeight, "Compound and 3D systems, all encodings"),
        (Group::Esri, "Esri's systems, all encodings"),
    ] {
        table += &Tally::of(in_group(group)).row(title);
    }
    table
}
