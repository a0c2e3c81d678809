//! `FeedStatus`, the state of a live layer's stream as it is shown to the user.

use std::fmt;

use crate::text::number::{grouped, significant};

/// The state of a live layer's stream. It displays like `12 live · 50/s · 3 bad · ended`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FeedStatus {
    /// How many features the layer has.
    pub features: usize,
    /// The recent number of updates and removals per second.
    pub per_second: f64,
    /// How many lines could not be read.
    pub bad_lines: usize,
    /// Whether the layer is paused.
    pub is_paused: bool,
    /// Whether the stream has ended and all of its updates have been applied.
    pub has_ended: bool,
    /// Why no data is arriving, if that is known.
    pub error: Option<String>,
}

impl fmt::Display for FeedStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = vec![format!("{} live", grouped(self.features as f64))];
        if !self.is_paused && !self.has_ended {
            parts.push(if self.per_second < 1e3 {
                format!("{}/s", significant(self.per_second, 2))
            } else {
                format!("{}k/s", significant(self.per_second / 1e3, 2))
            });
        }
        if self.bad_lines > 0 {
            parts.push(format!("{} bad", grouped(self.bad_lines as f64)));
        }
        if self.is_paused {
            parts.push("paused".into());
        }
        if self.has_ended {
            parts.push("ended".into());
        }
        if let Some(error) = &self.error {
            parts.push(error.clone());
        }
        f.write_str(&parts.join(" · "))
    }
}
