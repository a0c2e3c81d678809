//! Reads live NMEA sentences. Each type of sentence carries only some of a receiver's values, so
//! the latest of each is remembered and attached to every position.

use super::report::Reports;
use crate::features::Feature;
use crate::formats::nmea::POSITION_SENTENCES;
use crate::notation::{Sentence, read_sentence};

const DEFAULT_NAME: &str = "GPS";
const METRES_PER_SECOND_PER_KNOT: f64 = 1852.0 / 3600.0;

#[derive(Default)]
pub(super) struct Receiver {
    /// The receiver's name on the last line. A line with another name resets the other fields.
    name: String,
    /// In metres per second.
    speed: Option<f64>,
    course: Option<f64>,
    altitude: Option<f64>,
    satellites: Option<u32>,
}

impl Receiver {
    /// Reads one sentence of type `kind`, such as `RMC`. `name` is the text before the sentence on
    /// its line, and may be empty.
    pub fn read(
        &mut self,
        name: String,
        sentence: &str,
        kind: &str,
        reports: &mut Reports,
    ) -> Result<(), String> {
        if !POSITION_SENTENCES.contains(&kind) {
            return Ok(());
        }
        if name != self.name {
            *self = Self { name, ..Self::default() };
        }
        let position = match read_sentence(sentence) {
            Sentence::Fix(position) => position,
            Sentence::NoFix => {
                reports.note("sentences without a fix are skipped".into());
                return Ok(());
            }
            Sentence::Damaged => return Err("the NMEA sentence is damaged".into()),
        };
        let field = |index| sentence.split([',', '*']).nth(index).unwrap_or_default();
        match kind {
            "RMC" => {
                let speed =
                    |knots: f64| (knots * METRES_PER_SECOND_PER_KNOT * 100.0).round() / 100.0;
                self.speed = field(7).parse().ok().map(speed);
                self.course = field(8).parse().ok();
            }
            "GGA" | "GNS" => {
                self.satellites = field(7).parse().ok();
                self.altitude = field(9).parse().ok();
            }
            _ => {}
        }
        let feature = Feature::point(position)
            .with("speed", self.speed)
            .with("course", self.course)
            .with("altitude", self.altitude)
            .with("satellites", self.satellites);
        reports.add_named(feature, if self.name.is_empty() { DEFAULT_NAME } else { &self.name });
        Ok(())
    }
}
