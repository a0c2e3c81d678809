//! The dimensions of a layer, such as time and elevation, and the choice of a value for each.

use super::address::UserUrl;
use crate::text::{clean, shortened};

/// A note lists this many values in full. Of a longer list it gives the first and the last.
const MAX_LISTED_VALUES: usize = 4;
const MAX_VALUE_WIDTH: usize = 80;
/// The dimensions that the standards name, as their parameters are spelled.
pub(super) const STANDARD_PARAMETERS: [&str; 2] = ["TIME", "ELEVATION"];
/// Words that a service may accept in place of one of its values.
const KEYWORDS: [&str; 3] = ["current", "default", "present"];

#[derive(Clone)]
pub(super) struct Dimension {
    pub name: String,
    /// The query parameter that chooses a value.
    pub parameter: String,
    pub default: Option<String>,
    /// Single values, or intervals in the form `first/last/step`.
    pub values: Vec<String>,
}

/// The value that is shown of one dimension.
pub(super) struct Setting {
    pub parameter: String,
    pub value: String,
    /// Whether the service takes this value if the request has none.
    pub is_default: bool,
}

/// Takes the value of each dimension from the user's URL, or else its default. A note says what is
/// shown wherever the user had a choice and did not make it.
pub(super) fn settle(
    dimensions: &[Dimension],
    user: &UserUrl,
    notes: &mut Vec<String>,
) -> Vec<Setting> {
    for parameter in STANDARD_PARAMETERS {
        let is_stated = dimensions.iter().any(|own| own.parameter.eq_ignore_ascii_case(parameter));
        if !is_stated && user.parameter(parameter).is_some() {
            let name = parameter.to_lowercase();
            notes.push(format!("the layer states no {name}, so {parameter} may have no effect"));
        }
    }
    dimensions.iter().filter_map(|dimension| dimension.settle(user, notes)).collect()
}

impl Dimension {
    fn settle(&self, user: &UserUrl, notes: &mut Vec<String>) -> Option<Setting> {
        let Self { name, parameter, .. } = self;
        let setting =
            |value, is_default| Setting { parameter: parameter.clone(), value, is_default };
        if let Some(value) = user.parameter(parameter) {
            if !self.may_have(&value) {
                let given = shortened(&clean(&value), MAX_VALUE_WIDTH);
                notes.push(format!(
                    "{parameter}={given} is not among its values: {}",
                    self.choices()
                ));
            }
            return Some(setting(value, false));
        }
        let value = self.default.clone().or_else(|| self.fallback())?;
        if self.values.len() > 1 || self.has_intervals() {
            let reason =
                if self.default.is_some() { "its default" } else { "as it has no default" };
            notes.push(format!(
                "showing {name} {}, {reason}; {parameter}= in the URL chooses among {}",
                shortened(&value, MAX_VALUE_WIDTH),
                self.choices()
            ));
        }
        Some(setting(value, self.default.is_some()))
    }

    fn has_intervals(&self) -> bool {
        self.values.iter().any(|value| value.contains('/'))
    }

    /// False only if the value is plainly none of those listed. A date may stand for any time on
    /// that day, and a number may be written in several ways.
    fn may_have(&self, value: &str) -> bool {
        let is_same = |listed: &String| {
            listed.starts_with(value.trim_end_matches('Z'))
                || value.starts_with(listed.trim_end_matches('Z'))
                || listed.parse::<f64>().is_ok_and(|number| value.parse() == Ok(number))
        };
        self.values.is_empty()
            || self.has_intervals()
            || value.contains(['/', ','])
            || KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(value))
            || self.values.iter().any(is_same)
    }

    /// The value for a dimension without a default: the latest time, or else the first value.
    fn fallback(&self) -> Option<String> {
        if !self.name.eq_ignore_ascii_case("time") {
            return self.values.first()?.split('/').next().map(String::from);
        }
        let ends = self.values.iter().flat_map(|value| value.split('/').take(2));
        ends.filter(|end| end.starts_with(|first: char| first.is_ascii_digit()))
            .max()
            .map(String::from)
    }

    fn choices(&self) -> String {
        let short = |value: &String| shortened(value, MAX_VALUE_WIDTH);
        match &self.values[..] {
            [first, .., last] if self.values.len() > MAX_LISTED_VALUES => {
                format!("{} values from {} to {}", self.values.len(), short(first), short(last))
            }
            all => all.iter().map(short).collect::<Vec<_>>().join(", "),
        }
    }
}
