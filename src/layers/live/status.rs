//! How a stream is doing.

use std::fmt;

use crate::text::number::{grouped, significant};

/// How a live layer's stream is doing. It displays as in `12 live · 50/s · 3 bad · ended`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FeedStatus {
    /// How many features the layer has.
    pub features: usize,
    /// The positions and removals that have lately come in a second.
    pub per_second: f64,
    /// How many lines could not be read.
    pub bad_lines: usize,
    /// Whether the layer is left as it is, for now.
    pub is_paused: bool,
    /// Whether nothing more can come.
    pub has_ended: bool,
    /// Why nothing comes, if that is known.
    pub error: Option<String>,
}

impl fmt::Display for FeedStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rate = match self.per_second {
            rate @ ..1e3 => significant(rate, 2),
            rate => format!("{}k", significant(rate / 1e3, 2)),
        };
        let parts = [
            Some(format!("{} live", grouped(self.features as f64))),
            (!self.is_paused && !self.has_ended).then(|| format!("{rate}/s")),
            (self.bad_lines > 0).then(|| format!("{} bad", grouped(self.bad_lines as f64))),
            self.is_paused.then(|| "paused".into()),
            self.has_ended.then(|| "ended".into()),
            self.error.clone(),
        ];
        f.write_str(&Vec::from_iter(parts.into_iter().flatten()).join(" · "))
    }
}
