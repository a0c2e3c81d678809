//! Keeps output from piling up on the way to the terminal.
//!
//! SSH buffers megabytes, so a write that returns proves nothing. Frames carry
//! status queries instead, and each answer says that all before it has arrived.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::output::Ration;

/// How much may wait in the link, beyond what is travelling.
const QUEUE: Duration = Duration::from_millis(60);
/// A frame that would take longer than this is sketched first.
const LONGEST_FRAME: Duration = Duration::from_millis(200);
/// At this many bytes a second nothing is ever sketched.
const FAST: f64 = 1e6;
/// A round trip this long may be a slow link, until it has been measured.
const FAR: Duration = Duration::from_millis(20);
const FIRST_RATION: usize = 32 << 10;
/// Smaller pieces measure the delay, not the rate.
const SMALLEST_SAMPLE: usize = 2048;
const SAMPLES_KEPT: usize = 12;
/// A terminal that owes an answer for this long has stopped answering.
const PATIENCE: Duration = Duration::from_secs(3);

struct Piece {
    bytes: usize,
    sent_at: Instant,
}

#[derive(Default)]
pub(super) struct Pacer {
    unanswered: VecDeque<Piece>,
    last_answer_at: Option<Instant>,
    /// The shortest seen. `None` while the terminal is not known to answer.
    round_trip: Option<Duration>,
    /// Bytes, and the time that the link spent on them.
    samples: VecDeque<(usize, Duration)>,
}

impl Pacer {
    pub fn is_answered(&self) -> bool {
        self.round_trip.is_some()
    }

    pub fn sent(&mut self, bytes: usize, now: Instant) {
        self.unanswered.push_back(Piece { bytes, sent_at: now });
    }

    pub fn answered(&mut self, at: Instant) {
        let earlier = self.last_answer_at.replace(at);
        let Some(piece) = self.unanswered.pop_front() else {
            // Late, but an answer: pacing can go on.
            self.round_trip.get_or_insert(PATIENCE);
            return;
        };
        let taken = at.saturating_duration_since(piece.sent_at);
        let round_trip =
            *self.round_trip.insert(self.round_trip.map_or(taken, |known| known.min(taken)));
        if piece.bytes >= SMALLEST_SAMPLE {
            let started = earlier.map_or(piece.sent_at + round_trip, |earlier| {
                earlier.max(piece.sent_at + round_trip)
            });
            self.samples.truncate(SAMPLES_KEPT - 1);
            self.samples.push_front((piece.bytes, at.saturating_duration_since(started)));
        }
    }

    /// Bytes a second. The worst sample is left out: one hiccup is not a slow link.
    fn rate(&self) -> Option<f64> {
        let (_, worst) =
            self.samples.iter().max_by_key(|(_, time)| time).filter(|_| self.samples.len() > 1)?;
        let worst = self.samples.iter().position(|(_, time)| time == worst)?;
        let kept = self.samples.iter().enumerate().filter(|(index, _)| *index != worst);
        let (bytes, time) =
            kept.fold((0, Duration::ZERO), |sum, (_, sample)| (sum.0 + sample.0, sum.1 + sample.1));
        Some(bytes as f64 / time.as_secs_f64().max(1e-6))
    }

    /// When to stop waiting for the answers that are owed.
    pub fn gives_up_at(&self) -> Option<Instant> {
        let oldest = self.unanswered.front().filter(|_| self.is_answered())?;
        let transfer =
            Duration::from_secs_f64(oldest.bytes as f64 / self.rate().unwrap_or(4000.0).max(500.0));
        Some(oldest.sent_at.max(self.last_answer_at?) + PATIENCE + transfer)
    }

    /// What may be sent now; `None` while the link is full.
    pub fn ration(&mut self, now: Instant, is_resting: bool) -> Option<Ration> {
        if self.gives_up_at().is_some_and(|at| at <= now) {
            *self = Self::default();
        }
        let Some(round_trip) = self.round_trip else { return Some(Ration::All) };
        let on_the_way: usize = self.unanswered.iter().map(|piece| piece.bytes).sum();
        let (room, ration) = match self.rate() {
            None if round_trip < FAR => (FIRST_RATION, Ration::All),
            None => (FIRST_RATION, Ration::Rows(FIRST_RATION)),
            Some(rate) => {
                let bytes = |time: Duration| (rate * time.as_secs_f64()).min(1e9) as usize;
                let sketch = Ration::Sketch { bytes: bytes(LONGEST_FRAME), refines: is_resting };
                (bytes(round_trip + QUEUE), if rate >= FAST { Ration::All } else { sketch })
            }
        };
        (on_the_way <= room).then_some(ration)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After 100 KB went through a link of this rate and an 80 ms round trip,
    /// with one answer held up by `hiccup`.
    fn measured(bytes_per_second: f64, hiccup: Duration) -> (Pacer, Instant) {
        let (mut pacer, start, round_trip) =
            (Pacer::default(), Instant::now(), Duration::from_millis(80));
        pacer.sent(4, start);
        pacer.answered(start + round_trip);
        (0..10).for_each(|_| pacer.sent(10_000, start + round_trip));
        let mut at = start + round_trip * 2;
        for piece in 0..10 {
            at += Duration::from_secs_f64(10_000.0 / bytes_per_second)
                + hiccup * u32::from(piece == 3);
            pacer.answered(at);
        }
        (pacer, at)
    }

    #[test]
    fn a_slow_link_is_measured_and_never_overfilled() {
        let (mut pacer, now) = measured(125_000.0, Duration::ZERO);
        assert!(matches!(
            pacer.ration(now, false),
            Some(Ration::Sketch { bytes: 24_900..25_100, refines: false })
        ));
        pacer.sent(25_000, now);
        assert_eq!(pacer.ration(now, false), None);
    }

    #[test]
    fn a_fast_link_is_never_sketched_even_when_far_or_after_a_hiccup() {
        let (mut pacer, now) = measured(5e6, Duration::from_secs(1));
        assert_eq!(pacer.ration(now, false), Some(Ration::All));
    }

    #[test]
    fn a_terminal_that_never_answers_or_stops_is_not_waited_for() {
        let mut silent = Pacer::default();
        silent.sent(1 << 20, Instant::now());
        assert_eq!(silent.ration(Instant::now(), false), Some(Ration::All));

        let (mut pacer, now) = measured(125_000.0, Duration::ZERO);
        pacer.sent(25_000, now);
        assert_eq!(pacer.ration(pacer.gives_up_at().unwrap(), false), Some(Ration::All));
    }
}
