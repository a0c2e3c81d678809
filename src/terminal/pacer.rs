//! Keeps output from piling up on a slow link to the terminal.
//!
//! SSH buffers megabytes, so a finished write does not mean that the bytes have arrived. Frames
//! therefore contain status queries, and each answer proves that everything before its query has
//! arrived. The answers give two measurements:
//!
//! - The rate. While the link is busy, the gap between two answers is the time that it took to
//!   carry the bytes between their queries. That does not depend on the link's delay.
//! - The round trip. It can change, so it is measured again whenever a frame finds the link empty.
//!
//! A new frame may be sent once the unanswered bytes are no more than the link carries in one round
//! trip plus a short queue.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::output::Budget;

/// How long new output may have to wait behind earlier output.
const MAX_QUEUE_TIME: Duration = Duration::from_millis(35);
/// A frame that would take longer than this to send is first sent as a coarse sketch.
const MAX_FRAME_TIME: Duration = Duration::from_millis(200);
/// At this many bytes per second or more, frames are never sketched.
const FAST_RATE: f64 = 1e6;
/// Until the rate has been measured, a link with a round trip this long is treated as slow.
const FAR_ROUND_TRIP: Duration = Duration::from_millis(20);
/// How many bytes may be unanswered at most, however high the measured rate is.
const MAX_BYTES: f64 = 1e9;
/// How many bytes may be unanswered while the rate is unknown.
const UNMEASURED_BUDGET: usize = 32 << 10;
/// The timing of a smaller batch reflects the link's delay rather than its rate.
const MIN_SAMPLE_BYTES: usize = 2048;
const SAMPLES_KEPT: usize = 24;
/// If an answer is overdue by this long, the terminal is taken to have stopped answering.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);
/// The timeout is extended by the time that the batch takes to send. That time is estimated with
/// this rate, in bytes per second, while the real one is unknown.
const ASSUMED_RATE: f64 = 4000.0;
/// A lower measured rate would put the timeout off for too long.
const MIN_RATE: f64 = 500.0;

/// The bytes between two status queries.
struct Batch {
    bytes: usize,
    sent_at: Instant,
    /// How many earlier bytes were still unanswered when this batch was sent.
    bytes_ahead: usize,
    /// Whether this batch's frame found the link empty, so that all bytes ahead are of the same
    /// frame.
    has_link_to_itself: bool,
}

/// The time that the link spent on a batch.
struct Sample {
    bytes: usize,
    time: Duration,
}

/// Measures the link, and says how much may be sent.
#[derive(Default)]
pub(super) struct Pacer {
    unanswered: VecDeque<Batch>,
    last_answer_at: Option<Instant>,
    /// The estimated time from a query to its answer when the link is empty. `None` while the
    /// terminal is not known to answer.
    round_trip: Option<Duration>,
    /// What the last frame that found the link empty measured for the round trip. The next such
    /// frame has to confirm a longer time before the estimate rises.
    last_measurement: Option<Duration>,
    /// The newest sample comes first.
    samples: VecDeque<Sample>,
}

impl Pacer {
    /// Whether the terminal is known to answer status queries.
    pub fn is_answered(&self) -> bool {
        self.round_trip.is_some()
    }

    /// Records a batch that ends in a status query. All batches of a frame have the same `now`.
    pub fn sent(&mut self, bytes: usize, now: Instant) {
        let is_of_same_frame = |last: &Batch| last.has_link_to_itself && last.sent_at == now;
        let has_link_to_itself = self.unanswered.back().is_none_or(is_of_same_frame);
        let bytes_ahead = self.unanswered_bytes();
        self.unanswered.push_back(Batch { bytes, sent_at: now, bytes_ahead, has_link_to_itself });
    }

    /// Records the answer to the oldest unanswered query.
    pub fn answered(&mut self, moment: Instant) {
        let previous_answer_at = self.last_answer_at.replace(moment);
        let Some(batch) = self.unanswered.pop_front() else {
            // This answer had been given up on, so it took at least the timeout. The terminal does
            // answer after all, so pacing resumes with that as the estimate. The next quicker
            // answer lowers it.
            self.round_trip.get_or_insert(ANSWER_TIMEOUT);
            return;
        };
        let answer_time = moment.saturating_duration_since(batch.sent_at);
        // The round trip cannot be longer than any answer takes.
        let estimate = self.round_trip.map_or(answer_time, |known| known.min(answer_time));
        if let Some(previous) = previous_answer_at {
            // The gap since the previous answer measures the rate only if this batch was queued
            // right behind the previous one, so that the link was never idle in between.
            let was_queued = batch.bytes_ahead > 0 && batch.sent_at + estimate <= previous;
            if was_queued && batch.bytes >= MIN_SAMPLE_BYTES {
                let time = moment.saturating_duration_since(previous);
                self.samples.truncate(SAMPLES_KEPT - 1);
                self.samples.push_front(Sample { bytes: batch.bytes, time });
            }
        }
        self.round_trip = Some(match self.measure_round_trip(&batch, answer_time) {
            None => estimate,
            // Only the first batch of a frame can raise the estimate, and only as far as the
            // previous frame's measurement agrees.
            Some(measured) if batch.bytes_ahead == 0 => {
                let previous = self.last_measurement.replace(measured).unwrap_or(estimate);
                previous.min(measured)
            }
            Some(measured) => estimate.min(measured),
        });
    }

    /// The time that a batch took to be answered, less the time spent on carrying its frame's bytes
    /// up to there. Returns `None` if it waited behind other frames, or if the rate is unknown.
    fn measure_round_trip(&self, batch: &Batch, answer_time: Duration) -> Option<Duration> {
        if !batch.has_link_to_itself {
            return None;
        }
        let bytes = batch.bytes_ahead + batch.bytes;
        let transfer = Duration::from_secs_f64(bytes as f64 / self.rate()?);
        Some(answer_time.saturating_sub(transfer))
    }

    fn unanswered_bytes(&self) -> usize {
        self.unanswered.iter().map(|batch| batch.bytes).sum()
    }

    /// Whether the link can carry pictures at full resolution. `before` is the previous verdict. A
    /// link that counted as fast stays so down to half the rate, so that the verdict does not flip
    /// back and forth.
    pub fn is_fast(&self, before: Option<bool>) -> bool {
        let threshold = if before == Some(true) { FAST_RATE / 2.0 } else { FAST_RATE };
        match self.rate() {
            Some(rate) => rate >= threshold,
            None => self.round_trip.is_none_or(|time| time < FAR_ROUND_TRIP),
        }
    }

    /// The link's rate in bytes per second, once there are two samples. The sample that took
    /// longest is left out, so that one hiccup does not make the link look slow.
    fn rate(&self) -> Option<f64> {
        if self.samples.len() < 2 {
            return None;
        }
        let longest = self.samples.iter().max_by_key(|sample| sample.time)?;
        let bytes: usize = self.samples.iter().map(|sample| sample.bytes).sum();
        let time: Duration = self.samples.iter().map(|sample| sample.time).sum();
        // Answers that arrive together are no time apart, so guard against dividing by zero.
        let seconds = (time - longest.time).as_secs_f64().max(1e-6);
        Some((bytes - longest.bytes) as f64 / seconds)
    }

    /// The time at which to stop waiting for the oldest unanswered query.
    pub fn gives_up_at(&self) -> Option<Instant> {
        if !self.is_answered() {
            return None;
        }
        let oldest = self.unanswered.front()?;
        let rate = self.rate().unwrap_or(ASSUMED_RATE).max(MIN_RATE);
        let transfer = Duration::from_secs_f64(oldest.bytes as f64 / rate);
        Some(oldest.sent_at.max(self.last_answer_at?) + ANSWER_TIMEOUT + transfer)
    }

    /// How much of a frame may be sent now, or `None` while the link is full. `is_resting` says
    /// that the map has stopped moving, so that a sketch may be refined.
    pub fn budget(&mut self, now: Instant, is_resting: bool) -> Option<Budget> {
        if self.gives_up_at().is_some_and(|moment| moment <= now) {
            // The terminal has stopped answering. Forget the measurements, and stop pacing.
            *self = Self::default();
        }
        let Some(round_trip) = self.round_trip else { return Some(Budget::Unlimited) };
        let Some(rate) = self.rate() else {
            let is_near = round_trip < FAR_ROUND_TRIP;
            let budget = if is_near { Budget::Unlimited } else { Budget::Rows(UNMEASURED_BUDGET) };
            return (self.unanswered_bytes() <= UNMEASURED_BUDGET).then_some(budget);
        };
        let bytes_in = |time: Duration| (rate * time.as_secs_f64()).min(MAX_BYTES) as usize;
        if self.unanswered_bytes() > bytes_in(round_trip + MAX_QUEUE_TIME) {
            None
        } else if rate >= FAST_RATE {
            Some(Budget::Unlimited)
        } else {
            Some(Budget::Sketch { bytes: bytes_in(MAX_FRAME_TIME), refines: is_resting })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pacer that has seen 100 KB go through a link with this rate and an 80 ms round trip, and
    /// the time of the last answer. One answer is delayed by `hiccup`.
    fn measured(bytes_per_second: f64, hiccup: Duration) -> (Pacer, Instant) {
        let mut pacer = Pacer::default();
        let start = Instant::now();
        let round_trip = Duration::from_millis(80);
        pacer.sent(4, start);
        pacer.answered(start + round_trip);
        for _ in 0..10 {
            pacer.sent(10_000, start + round_trip);
        }
        let mut moment = start + round_trip * 2;
        for batch in 0..10 {
            moment += Duration::from_secs_f64(10_000.0 / bytes_per_second)
                + hiccup * u32::from(batch == 3);
            pacer.answered(moment);
        }
        (pacer, moment)
    }

    #[test]
    fn a_slow_link_is_measured_and_never_overfilled() {
        let (mut pacer, now) = measured(125_000.0, Duration::ZERO);
        assert!(matches!(
            pacer.budget(now, false),
            Some(Budget::Sketch { bytes: 24_900..25_100, refines: false })
        ));
        pacer.sent(25_000, now);
        assert_eq!(pacer.budget(now, false), None);
    }

    #[test]
    fn a_fast_link_is_never_sketched_even_when_far_or_after_a_hiccup() {
        let (mut pacer, now) = measured(5e6, Duration::from_secs(1));
        assert_eq!(pacer.budget(now, false), Some(Budget::Unlimited));
    }

    /// Sends all that the pacer allows for five seconds. The link carries 125 KB/s and delivers 4
    /// KB at a time, and its delay has grown to 80 ms since it was first measured. The user pauses
    /// twice near the start, which lets the link run empty.
    #[test]
    fn a_link_that_delivers_in_packets_is_kept_full_and_its_queue_short() {
        let mut pacer = Pacer::default();
        let start = Instant::now();
        pacer.sent(4, start);
        pacer.answered(start + Duration::from_millis(25));
        let transfer = |bytes: usize| Duration::from_secs_f64(bytes as f64 / 125_000.0);
        let mut answers = VecDeque::new();
        let mut free_at = start;
        let mut busy = Duration::ZERO;
        let mut longest_queue = Duration::ZERO;
        for millisecond in 25..5000 {
            let now = start + Duration::from_millis(millisecond);
            while answers.pop_front_if(|moment| *moment <= now).is_some() {
                pacer.answered(now);
            }
            let is_pausing = matches!(millisecond, 100..700 | 800..1400);
            if !is_pausing && pacer.budget(now, true).is_some() {
                let begun = free_at.max(now);
                for end in [4500, 9000, 13_500usize] {
                    pacer.sent(4500, now);
                    let delivered = begun + transfer(end.next_multiple_of(4096).min(13_500));
                    answers.push_back(delivered + Duration::from_millis(80));
                }
                free_at = begun + transfer(13_500);
                if millisecond >= 2000 {
                    busy += transfer(13_500);
                    longest_queue = longest_queue.max(begun - now);
                }
            }
        }
        assert!(busy >= Duration::from_millis(2850), "{busy:?}");
        assert!(longest_queue <= Duration::from_millis(100), "{longest_queue:?}");
    }

    #[test]
    fn a_terminal_that_never_answers_or_stops_is_not_waited_for() {
        let mut silent = Pacer::default();
        silent.sent(1 << 20, Instant::now());
        assert_eq!(silent.budget(Instant::now(), false), Some(Budget::Unlimited));

        let (mut pacer, now) = measured(125_000.0, Duration::ZERO);
        pacer.sent(25_000, now);
        assert_eq!(pacer.budget(pacer.gives_up_at().unwrap(), false), Some(Budget::Unlimited));
    }
}
