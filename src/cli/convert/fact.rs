//! The columns of `--add` that say what is at a position, such as its country or its time zone.

use std::borrow::Cow;

use super::subject::Subject;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fact {
    Country,
    Region,
    TimeZone,
    Near,
    /// The full name of the place that a row's name was taken for.
    Matched,
}

impl Fact {
    /// The facts that `--add` can ask for.
    pub const NAMED: [Self; 4] = [Self::Country, Self::Region, Self::TimeZone, Self::Near];

    /// The fact's name in `--add`, which is also the header of its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Country => "country",
            Self::Region => "region",
            Self::TimeZone => "timezone",
            Self::Near => "near",
            Self::Matched => "matched",
        }
    }

    pub fn value(self, subject: &Subject) -> Option<Cow<'static, str>> {
        Some(match self {
            Self::Country => subject.territory()?.country.code.into(),
            Self::Region => subject.territory()?.region?.into(),
            Self::TimeZone => subject.time_zone().name().into(),
            Self::Near => subject.whereabouts().to_string().into(),
            Self::Matched => subject.place.as_ref()?.label().into(),
        })
    }

    /// Why the value may be wrong for this row.
    pub fn doubt(self, subject: &Subject) -> Option<String> {
        match self {
            Self::Country => subject.territory()?.country_note(),
            Self::Region => {
                let territory = subject.territory()?;
                territory.country_note().or_else(|| territory.region_note())
            }
            Self::TimeZone => subject.time_zone().note(),
            Self::Near | Self::Matched => None,
        }
    }

    /// What to say once for the whole table if a row has a doubt, and no column shows it.
    pub fn remark(self) -> String {
        let rows = match self {
            Self::Country => "lie within 3 km of a border",
            _ => "lie near a border",
        };
        let name = self.name();
        format!(
            "approximate: some rows {rows}, where the {name} may be wrong; --add doubt marks them"
        )
    }
}
