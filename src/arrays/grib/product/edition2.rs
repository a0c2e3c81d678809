//! Reads the identification and product definition sections of edition 2.

use super::time::{later, timestamp};
use super::{Code, Level, Meaning, NCEP, Product, Qualifier, Statistic};
use crate::arrays::ArrayError;
use crate::arrays::grib::octets::Octets;

const JMA: u32 = 34;
const MISSING: u8 = 255;

/// Most templates are template 4.0 with up to three insertions. The first comes after the parameter.
#[derive(Clone, Copy)]
enum Subject {
    None,
    /// This many octets tell a chemical constituent or an aerosol, and perhaps its sizes or its source.
    Substance(usize),
    /// This many octets tell a tile of the surface, or a range of wavelengths.
    Part(usize),
    WavePeriods,
    PostProcessing,
}

/// The second insertion comes after the level, and the third is the interval of time.
#[derive(Clone, Copy)]
enum Kind {
    Plain,
    /// The member's number has this many octets.
    Member(usize),
    Derived,
    /// The type of the probability is at this octet.
    Probability(usize),
    Percentile,
    Quantile,
    Error,
    OverArea,
}

/// Each family has templates for one time and for an interval, each without and with a member.
const FAMILIES: [([u32; 4], Subject); 11] = [
    ([0, 1, 8, 11], Subject::None),
    ([40, 41, 42, 43], Subject::Substance(2)),
    ([48, 49, 156, 157], Subject::Substance(24)),
    ([50, 45, 46, 85], Subject::Substance(13)),
    ([55, 59, 62, 63], Subject::Part(6)),
    ([70, 71, 72, 73], Subject::PostProcessing),
    ([76, 77, 78, 79], Subject::Substance(3)),
    ([80, 81, 158, 159], Subject::Substance(25)),
    ([103, 104, 144, 145], Subject::WavePeriods),
    ([108, 109, 110, 111], Subject::Part(11)),
    ([113, 115, 114, 116], Subject::Part(25)),
];

/// These templates of the families have four octets for the member's number.
const FOR_LARGE_ENSEMBLES: [u32; 5] = [115, 116, 145, 157, 159];

/// The insertions of a template. The last is the first octet of the interval, if the subject is left out.
fn layout(template: u32, centre: u32) -> Option<(Subject, Kind, Option<usize>)> {
    let (kind, interval) = match template {
        2..=4 | 137 => (Kind::Derived, None),
        5 => (Kind::Probability(37), None),
        6 => (Kind::Percentile, None),
        7 => (Kind::Error, None),
        9 => (Kind::Probability(37), Some(48)),
        10 => (Kind::Percentile, Some(36)),
        12 => (Kind::Derived, Some(37)),
        13 => (Kind::Derived, Some(69)),
        14 => (Kind::Derived, Some(65)),
        15 => (Kind::OverArea, None),
        60 => (Kind::Member(1), None),
        61 => (Kind::Member(1), Some(45)),
        86 => (Kind::Quantile, None),
        87 => (Kind::Quantile, Some(39)),
        117 | 154 => (Kind::Member(4), None),
        118 => (Kind::Member(4), Some(44)),
        119 => (Kind::Probability(42), None),
        120 => (Kind::Probability(42), Some(53)),
        138 => (Kind::Derived, Some(47)),
        155 => (Kind::Member(4), Some(51)),
        // Japan's analyses and nowcasts of rain add their own octets to template 4.8.
        50008 | 50009 if centre == JMA => (Kind::Plain, Some(35)),
        _ => {
            let (numbers, subject) = FAMILIES.iter().find(|family| family.0.contains(&template))?;
            let is_large = FOR_LARGE_ENSEMBLES.contains(&template);
            let (member, after_member) = if is_large { (4, 44) } else { (1, 38) };
            return Some(match numbers.iter().position(|&own| own == template)? {
                0 => (*subject, Kind::Plain, None),
                1 => (*subject, Kind::Member(member), None),
                2 => (*subject, Kind::Plain, Some(35)),
                _ => (*subject, Kind::Member(member), Some(after_member)),
            });
        }
    };
    Some((Subject::None, kind, interval))
}

fn date_at(section: Octets, first: usize) -> Result<i64, ArrayError> {
    timestamp(section.unsigned(first, 2)? as i32, section.slice(first + 2, 5)?)
}

impl Product {
    pub fn of_edition_2(
        discipline: u8,
        identification: Octets,
        section: Octets,
    ) -> Result<Self, ArrayError> {
        /// This subcentre of NCEP has given some of NCEP's local numbers another meaning.
        const WEATHER_PREDICTION_CENTER: u32 = 5;
        let mut centre = identification.unsigned(6, 2)?;
        if centre == NCEP && identification.unsigned(8, 2)? == WEATHER_PREDICTION_CENTER {
            centre = u32::MAX;
        }
        let numbers = [discipline, section.byte(10)?, section.byte(11)?];
        let run = date_at(identification, 13)?;
        let mut product = Self {
            code: Code::of_edition_2(centre, numbers, identification.byte(10)? != MISSING),
            level: Level::NONE,
            run,
            time: run,
            start: None,
            statistics: Vec::new(),
            member: None,
            qualifiers: Vec::new(),
        };
        let template = section.unsigned(8, 2)?;
        match template {
            30 => product.read_band(section.after(13), 7)?,
            31 => product.read_band(section.after(13), 8)?,
            32 => {
                product.read_forecast_time(section)?;
                product.read_band(section.after(22), 8)?;
            }
            _ => {
                let unknown = || ArrayError::unsupported(format!("product template 4.{template}"));
                let (subject, kind, interval) = layout(template, centre).ok_or_else(unknown)?;
                let section = section.after(product.read_subject(section, subject)?);
                product.read_forecast_time(section)?;
                product.level = Level::of_edition_2(section.after(22), centre)?;
                product.read_kind(section, kind)?;
                if let Some(first) = interval {
                    product.read_interval(section.after(first - 1))?;
                }
            }
        }
        Ok(product)
    }

    fn qualify(&mut self, suffix: impl Into<String>, words: impl Into<String>, meaning: Meaning) {
        self.qualifiers.push(Qualifier::new(suffix, words, meaning));
    }

    fn read_forecast_time(&mut self, section: Octets) -> Result<(), ArrayError> {
        self.time = later(self.run, section.signed(19, 4)?.into(), section.byte(18)?)?;
        Ok(())
    }

    /// `bands` starts with the number of a satellite's bands. `octet` is where the first has its wave number.
    fn read_band(&mut self, bands: Octets, octet: usize) -> Result<(), ArrayError> {
        const NANOMETRES_PER_METRE: f64 = 1e9;
        if bands.byte(1)? > 0
            && let Some(waves_per_metre) = bands.scaled(octet)?.filter(|&waves| waves > 0.0)
        {
            let length = (NANOMETRES_PER_METRE / waves_per_metre).round();
            self.qualify(format!("{length}nm"), format!("at {length} nm"), Meaning::Same);
        }
        Ok(())
    }

    /// Returns the length of the insertion.
    fn read_subject(&mut self, section: Octets, subject: Subject) -> Result<usize, ArrayError> {
        // The details have no short description, but must give the same name in every file.
        let digest = |details: &[u8]| {
            details.iter().fold(0_u16, |sum, &byte| sum.wrapping_mul(257).wrapping_add(byte.into()))
        };
        match subject {
            Subject::None => Ok(0),
            Subject::PostProcessing => Ok(5),
            Subject::Substance(length) => {
                let code = section.unsigned(12, 2)?;
                self.qualify(format!("c{code}"), format!("constituent {code}"), Meaning::Same);
                if length > 2 {
                    let form = digest(section.slice(14, length - 2)?);
                    self.qualify(format!("{form:x}"), format!("form {form:x}"), Meaning::Same);
                }
                Ok(length)
            }
            Subject::Part(length) => {
                let part = digest(section.slice(12, length)?);
                self.qualify(format!("{part:x}"), format!("part {part:x}"), Meaning::Same);
                Ok(length)
            }
            Subject::WavePeriods => {
                let (suffix, words) = limits(section.after(11))?;
                self.qualify(suffix, format!("periods {words} s"), Meaning::Same);
                Ok(11)
            }
        }
    }

    fn read_kind(&mut self, section: Octets, kind: Kind) -> Result<(), ArrayError> {
        // Code table 4.3 can mark errors in any template.
        let kind = match (kind, section.byte(12)?) {
            (Kind::Plain, 6 | 7) => Kind::Error,
            _ => kind,
        };
        match kind {
            Kind::Plain => {}
            Kind::Member(length) => self.member = Some(section.unsigned(36, length)?),
            Kind::Derived => self.qualifiers.push(Qualifier::of_ensemble(section.byte(35)?)),
            Kind::Probability(first) => {
                let (suffix, words) = limits(section.after(first - 1))?;
                let words = format!("probability {words}");
                self.qualify(format!("prob_{suffix}"), words, Meaning::Percent);
            }
            Kind::Percentile => {
                let rank = section.byte(35)?;
                self.qualify(format!("p{rank}"), format!("percentile {rank}"), Meaning::SameUnits);
            }
            Kind::Quantile => {
                let rank = section.unsigned(37, 2)?;
                let words = format!("quantile {rank} of {}", section.unsigned(35, 2)?);
                self.qualify(format!("q{rank}"), words, Meaning::SameUnits);
            }
            Kind::Error => self.qualify("error", "error", Meaning::SameUnits),
            Kind::OverArea if section.byte(35)? == MISSING => {}
            Kind::OverArea => {
                let statistic = Statistic(section.byte(35)?);
                let words = format!("{} over an area", statistic.words());
                let meaning =
                    if statistic.keeps_units() { Meaning::Same } else { Meaning::Unknown };
                self.qualify(format!("area_{}", statistic.suffix()), words, meaning);
            }
        }
        Ok(())
    }

    /// The end of the interval is followed by its ranges of time, from the outermost inwards.
    fn read_interval(&mut self, interval: Octets) -> Result<(), ArrayError> {
        const RANGE_OCTETS: usize = 12;
        self.start = Some(self.time);
        self.time = date_at(interval, 1)
            .or_else(|_| later(self.time, interval.signed(16, 4)?.into(), interval.byte(15)?))?;
        for range in (0..interval.byte(8)?.into()).rev() {
            let code = interval.byte(13 + range * RANGE_OCTETS)?;
            if code != MISSING {
                self.statistics.push(Statistic(code));
            }
        }
        self.statistics.dedup();
        Ok(())
    }
}

/// A suffix and words for a range, which is given by its type and two limits. Code tables 4.9 and 4.91
/// agree on the first types.
fn limits(range: Octets) -> Result<(String, String), ArrayError> {
    Ok(match (range.byte(1)?, range.scaled(2)?, range.scaled(7)?) {
        (0, Some(limit), _) | (4, _, Some(limit)) => {
            (format!("lt{limit}"), format!("below {limit}"))
        }
        (3, Some(limit), _) | (1, _, Some(limit)) => {
            (format!("gt{limit}"), format!("above {limit}"))
        }
        (2 | 7 | 10, Some(lower), Some(upper)) if lower < upper => {
            (format!("{lower}to{upper}"), format!("from {lower} to {upper}"))
        }
        (kind, lower, upper) => {
            let limits = [lower, upper].into_iter().flatten().map(|limit| limit.to_string());
            let parts: Vec<_> = std::iter::once(kind.to_string()).chain(limits).collect();
            (parts.join("_"), format!("of type {}", parts.join(", ")))
        }
    })
}
