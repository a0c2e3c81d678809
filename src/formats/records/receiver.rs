//! Makes a record of each NMEA fix. Each type of sentence carries only some of a receiver's values,
//! so the latest of each is remembered and attached to every position.

use super::error::RecordError;
use super::sentence::{self, Content, Movement, Reception, Sentence};
use super::sink::{Origin, Record, Sink};
use crate::coords::LatLon;
use crate::features::Feature;
use crate::formats::error::ReadError;

const DEFAULT_NAME: &str = "GPS";

#[derive(Default)]
pub(super) struct Receiver {
    /// The receiver's name at the last fix. A fix with another name resets the other fields.
    name: String,
    movement: Movement,
    reception: Reception,
}

impl Receiver {
    /// Reads the sentences in `text`. `name` is what came before them, and may be empty.
    pub fn read(&mut self, name: String, text: &str, sink: &mut dyn Sink) -> Result<(), ReadError> {
        for sentence in sentence::all_in(text) {
            match sentence.read(|note| sink.note(note)) {
                // Some receivers write 0, 0 until they have a fix, whatever their flags say.
                Content::Fix(position) if position != LatLon::default() => {
                    if name != self.name {
                        *self = Self { name: name.clone(), ..Self::default() };
                    }
                    sink.record(self.record(sentence, position), text)?;
                }
                Content::Fix(_) | Content::NoFix => {
                    sink.note("sentences without a fix are skipped".into());
                }
                Content::Damaged => sink.problem(RecordError::DamagedSentence.into(), text),
                Content::Nothing => {}
            }
        }
        Ok(())
    }

    fn record(&mut self, sentence: Sentence, position: LatLon) -> Record {
        if let Some(movement) = sentence.movement() {
            self.movement = movement;
        }
        if let Some(reception) = sentence.reception() {
            self.reception = reception;
        }
        let feature = Feature::point(position)
            .named(if self.name.is_empty() { DEFAULT_NAME } else { &self.name })
            .with("speed", self.movement.speed)
            .with("course", self.movement.course)
            .with("altitude", self.reception.altitude)
            .with("satellites", self.reception.satellites);
        Record::new(feature, None, Origin::Nmea)
    }
}
