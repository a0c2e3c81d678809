//! A receiver's NMEA sentences, of which each knows a part of its state.

use super::report::Reports;
use crate::features::Feature;
use crate::formats::nmea::WITH_POSITIONS;
use crate::notation::{Sentence, read_sentence};

const USUAL_NAME: &str = "GPS";
const METRES_A_SECOND_IN_A_KNOT: f64 = 1852.0 / 3600.0;

#[derive(Default)]
pub(super) struct Receiver {
    /// Of the last line. Another receiver's sentences start afresh.
    name: String,
    speed: Option<f64>,
    course: Option<f64>,
    altitude: Option<f64>,
    satellites: Option<u32>,
}

impl Receiver {
    /// `name` is what stands before the sentence.
    pub fn read(
        &mut self,
        name: String,
        sentence: &str,
        kind: &str,
        reports: &mut Reports,
    ) -> Result<(), String> {
        if !WITH_POSITIONS.contains(&kind) {
            return Ok(());
        }
        if name != self.name {
            *self = Self { name, ..Self::default() };
        }
        let position = match read_sentence(sentence) {
            Sentence::Fix(position) => position,
            Sentence::NoFix => {
                reports.note("sentences without a fix are passed over".into());
                return Ok(());
            }
            Sentence::Damaged => return Err("the NMEA sentence is damaged".into()),
        };
        let field = |at| sentence.split([',', '*']).nth(at).unwrap_or_default();
        match kind {
            "RMC" => {
                let speed =
                    |knots: f64| (knots * METRES_A_SECOND_IN_A_KNOT * 100.0).round() / 100.0;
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
        reports.add_named(feature, if self.name.is_empty() { USUAL_NAME } else { &self.name });
        Ok(())
    }
}
