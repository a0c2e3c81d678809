//! The parts that an export adds to a map, each of which the user can leave out.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Title,
    Legend,
    Scale,
    Credit,
    North,
}

impl Part {
    pub const ALL: [Self; 5] = [Self::Title, Self::Legend, Self::Scale, Self::Credit, Self::North];

    pub fn description(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Legend => "legend",
            Self::Scale => "scale bar",
            Self::Credit => "credit",
            Self::North => "north arrow",
        }
    }

    /// The part's name in `--without`.
    fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Legend => "legend",
            Self::Scale => "scale",
            Self::Credit => "credit",
            Self::North => "north",
        }
    }
}

/// The parts that are left out, as `--without` lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Omitted([bool; Part::ALL.len()]);

impl Omitted {
    pub fn contains(self, part: Part) -> bool {
        self.0[part as usize]
    }

    /// Leaves the part out if it was in, and the other way round.
    pub fn toggled(mut self, part: Part) -> Self {
        self.0[part as usize] ^= true;
        self
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the parts are title, legend, scale, credit and north; put commas between them")]
pub(crate) struct UnknownPart;

impl FromStr for Omitted {
    type Err = UnknownPart;

    fn from_str(text: &str) -> Result<Self, UnknownPart> {
        let mut omitted = Self::default();
        for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            let part = Part::ALL.into_iter().find(|part| part.name().eq_ignore_ascii_case(word));
            omitted.0[part.ok_or(UnknownPart)? as usize] = true;
        }
        Ok(omitted)
    }
}

impl fmt::Display for Omitted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let parts = Part::ALL.into_iter().filter(|&part| self.contains(part));
        f.write_str(&parts.map(Part::name).collect::<Vec<_>>().join(","))
    }
}
