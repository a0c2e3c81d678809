//! Reads the product definition section of edition 1.

use super::time::{MINUTE, SECOND, later, timestamp};
use super::{Code, ECMWF, Level, Meaning, NCEP, Product, Qualifier, Statistic};
use crate::arrays::ArrayError;
use crate::arrays::grib::octets::Octets;

/// A centre's own part of the section starts after this many octets.
const STANDARD_OCTETS: usize = 40;
const FIRST_LOCAL_TABLE: u8 = 128;

impl Product {
    pub fn of_edition_1(section: Octets) -> Result<Self, ArrayError> {
        let table = section.byte(4)?;
        let centre = section.unsigned(5, 1)?;
        // Other centres name ECMWF as their subcentre when they use its tables.
        let follows_ecmwf = centre == ECMWF || section.unsigned(26, 1)? == ECMWF;
        let owner = if follows_ecmwf && table >= FIRST_LOCAL_TABLE { ECMWF } else { centre };
        let year = (i32::from(section.byte(25)?) - 1) * 100 + i32::from(section.byte(13)?);
        let run = timestamp(year, section.slice(14, 4)?)?;
        let mut product = Self {
            code: Code::of_edition_1(owner, table, section.byte(9)?),
            level: Level::of_edition_1(section.byte(10)?, section.unsigned(11, 2)?, centre),
            run,
            time: run,
            start: None,
            statistics: Vec::new(),
            member: None,
            qualifiers: Vec::new(),
        };
        product.read_time_range(section)?;
        if follows_ecmwf && section.0.len() >= STANDARD_OCTETS + 11 {
            product.read_ecmwf_extension(section)?;
        } else if centre == NCEP && section.0.len() >= STANDARD_OCTETS + 4 {
            product.read_ncep_extension(section)?;
        }
        Ok(product)
    }

    /// Code table 5.
    fn read_time_range(&mut self, section: Octets) -> Result<(), ArrayError> {
        let first = i64::from(section.byte(19)?);
        let second = i64::from(section.byte(20)?);
        let (start, end, statistic) = match section.byte(21)? {
            0 | 1 => (None, first, None),
            2 => (Some(first), second, None),
            3 => (Some(first), second, Some(Statistic::MEAN)),
            4 => (Some(first), second, Some(Statistic::SUM)),
            5 => (Some(first), second, Some(Statistic::DIFFERENCE)),
            6 => (Some(-first), -second, Some(Statistic::MEAN)),
            7 => (Some(-first), second, Some(Statistic::MEAN)),
            10 => (None, first << 8 | second, None),
            // These combine several analyses or forecasts, and are dated by the first, as in ecCodes.
            51 => (None, 0, Some(Statistic::MEAN)),
            113 | 115 | 117 | 123 => (None, first, Some(Statistic::MEAN)),
            114 | 116 | 124 => (None, first, Some(Statistic::SUM)),
            118 => (None, first, Some(Statistic::COVARIANCE)),
            119 | 125 => (None, first, Some(Statistic::DEVIATION)),
            other => return Err(ArrayError::unsupported(format!("time range indicator {other}"))),
        };
        let (factor, unit) = match section.byte(18)? {
            13 => (15, MINUTE),
            14 => (30, MINUTE),
            254 => (1, SECOND),
            unit => (1, unit),
        };
        self.time = later(self.run, end * factor, unit)?;
        self.start = start.map(|start| later(self.run, start * factor, unit)).transpose()?;
        self.statistics.extend(statistic);
        Ok(())
    }

    fn read_ecmwf_extension(&mut self, section: Octets) -> Result<(), ArrayError> {
        const WAVE_SPECTRA: u8 = 13;
        const ENSEMBLE_MEAN: u8 = 17;
        const ENSEMBLE_DEVIATION: u8 = 18;
        let definition = section.byte(41)?;
        self.member = match definition {
            1 | WAVE_SPECTRA | 18 | 26 | 30 | 36 => Some(section.unsigned(50, 1)?),
            12 | 15 | 16 | 23 => Some(section.unsigned(50, 2)?),
            _ => None,
        };
        match section.byte(43)? {
            ENSEMBLE_MEAN => self.qualifiers.push(Qualifier::of_ensemble(0)),
            ENSEMBLE_DEVIATION => self.qualifiers.push(Qualifier::of_ensemble(2)),
            _ => {}
        }
        if definition == WAVE_SPECTRA {
            let direction = section.byte(52)?;
            let frequency = section.byte(53)?;
            let words = format!("direction {direction}, frequency {frequency}");
            let suffix = format!("d{direction}_f{frequency}");
            self.qualifiers.push(Qualifier::new(suffix, words, Meaning::Same));
        }
        Ok(())
    }

    fn read_ncep_extension(&mut self, section: Octets) -> Result<(), ArrayError> {
        const ENSEMBLE: u8 = 1;
        if section.byte(41)? != ENSEMBLE {
            return Ok(());
        }
        // Members come in pairs, with a negative and a positive perturbation.
        let pair = section.unsigned(43, 1)?;
        match (section.byte(42)?, section.byte(44)?) {
            (1, _) => self.member = Some(0),
            (2, _) => self.member = Some((2 * pair).saturating_sub(1)),
            (3, _) => self.member = Some(2 * pair),
            (_, 1 | 2) => self.qualifiers.push(Qualifier::of_ensemble(0)),
            (_, 11) => self.qualifiers.push(Qualifier::of_ensemble(2)),
            (_, 12) => self.qualifiers.push(Qualifier::of_ensemble(3)),
            _ => self.qualifiers.push(Qualifier::of_ensemble(u8::MAX)),
        }
        Ok(())
    }
}
