//! Keeps output from piling up on the way to the terminal.
//!
//! SSH buffers megabytes, so a write that returns proves nothing. Frames carry
//! status queries instead, and each answer says that all before it has arrived.
//!
//! The rate comes from answers that followed each other through a busy link, so it does not
//! depend on the delay. The delay may change, and is measured anew whenever the link is empty.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::output::Budget;

/// How much may wait in the link, beyond what is travelling.
const LONGEST_QUEUE: Duration = Duration::from_millis(35);
/// A frame that would take longer than this is sketched first.
const LONGEST_FRAME: Duration = Duration::from_millis(200);
/// At this many bytes a second nothing is ever sketched.
const FAST_RATE: f64 = 1e6;
/// A round trip this long may be a slow link, until it has been measured.
const FAR_ROUND_TRIP: Duration = Duration::from_millis(20);
const UNMEASURED_BUDGET: usize = 32 << 10;
/// Smaller batches measure the delay, not the rate.
const SMALLEST_SAMPLE: usize = 2048;
const SAMPLES_KEPT: usize = 24;
/// A terminal that owes an answer for this long has stopped answering.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);

/// The bytes between two status queries.
struct Batch {
    bytes: usize,
    sent_at: Instant,
    /// The bytes before it that were unanswered then.
    ahead: usize,
    /// Whether those are all of its own frame, which found the link empty.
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
    /// Of an empty link. `None` while the terminal is not known to answer.
    round_trip: Option<Duration>,
    /// What the last frame to find the link empty made of it.
    last_round_trip: Option<Duration>,
    samples: VecDeque<Sample>,
}

impl Pacer {
    pub fn is_answered(&self) -> bool {
        self.round_trip.is_some()
    }

    pub fn sent(&mut self, bytes: usize, now: Instant) {
        let is_own = |last: &Batch| last.has_link_to_itself && last.sent_at == now;
        let has_link_to_itself = self.unanswered.back().is_none_or(is_own);
        let ahead = self.on_the_way();
        self.unanswered.push_back(Batch { bytes, sent_at: now, ahead, has_link_to_itself });
    }

    pub fn answered(&mut self, at: Instant) {
        let previous_answer_at = self.last_answer_at.replace(at);
        let Some(batch) = self.unanswered.pop_front() else {
            // Late, but an answer: pacing can go on.
            self.round_trip.get_or_insert(ANSWER_TIMEOUT);
            return;
        };
        let taken = at.saturating_duration_since(batch.sent_at);
        let round_trip = self.round_trip.map_or(taken, |known| known.min(taken));
        let was_waiting =
            |previous: &Instant| batch.ahead > 0 && batch.sent_at + round_trip <= *previous;
        if let Some(previous) = previous_answer_at.filter(was_waiting)
            && batch.bytes >= SMALLEST_SAMPLE
        {
            self.samples.truncate(SAMPLES_KEPT - 1);
            let time = at.saturating_duration_since(previous);
            self.samples.push_front(Sample { bytes: batch.bytes, time });
        }
        self.round_trip = Some(self.corrected(round_trip, &batch, taken));
    }

    /// It rises only when two frames in a row say so. A frame behind others says nothing.
    fn corrected(&mut self, round_trip: Duration, batch: &Batch, taken: Duration) -> Duration {
        let Some(rate) = self.rate().filter(|_| batch.has_link_to_itself) else {
            return round_trip;
        };
        let transfer = Duration::from_secs_f64((batch.ahead + batch.bytes) as f64 / rate);
        let measured = taken.saturating_sub(transfer);
        match batch.ahead {
            0 => self.last_round_trip.replace(measured).unwrap_or(round_trip).min(measured),
            _ => round_trip.min(measured),
        }
    }

    fn on_the_way(&self) -> usize {
        self.unanswered.iter().map(|batch| batch.bytes).sum()
    }

    /// Whether a picture in full is no burden. It takes a clear difference to undo what was
    /// thought `before`.
    pub fn is_fast(&self, before: Option<bool>) -> bool {
        match self.rate() {
            Some(rate) => rate >= if before == Some(true) { FAST_RATE / 2.0 } else { FAST_RATE },
            None => self.round_trip.is_none_or(|time| time < FAR_ROUND_TRIP),
        }
    }

    /// Bytes a second. The slowest sample is left out: one hiccup is not a slow link.
    fn rate(&self) -> Option<f64> {
        if self.samples.len() < 2 {
            return None;
        }
        let slowest = self.samples.iter().max_by_key(|sample| sample.time)?;
        let bytes: usize = self.samples.iter().map(|sample| sample.bytes).sum();
        let time: Duration = self.samples.iter().map(|sample| sample.time).sum();
        Some((bytes - slowest.bytes) as f64 / (time - slowest.time).as_secs_f64().max(1e-6))
    }

    /// When to stop waiting for the answers that are owed.
    pub fn gives_up_at(&self) -> Option<Instant> {
        let oldest = self.unanswered.front().filter(|_| self.is_answered())?;
        let transfer =
            Duration::from_secs_f64(oldest.bytes as f64 / self.rate().unwrap_or(4000.0).max(500.0));
        Some(oldest.sent_at.max(self.last_answer_at?) + ANSWER_TIMEOUT + transfer)
    }

    /// What may be sent now; `None` while the link is full.
    pub fn budget(&mut self, now: Instant, is_resting: bool) -> Option<Budget> {
        if self.gives_up_at().is_some_and(|at| at <= now) {
            *self = Self::default();
        }
        let Some(round_trip) = self.round_trip else { return Some(Budget::Unlimited) };
        let (room, budget) = match self.rate() {
            None if round_trip < FAR_ROUND_TRIP => (UNMEASURED_BUDGET, Budget::Unlimited),
            None => (UNMEASURED_BUDGET, Budget::Rows(UNMEASURED_BUDGET)),
            Some(rate) => {
                let bytes = |time: Duration| (rate * time.as_secs_f64()).min(1e9) as usize;
                let sketch = Budget::Sketch { bytes: bytes(LONGEST_FRAME), refines: is_resting };
                (
                    bytes(round_trip + LONGEST_QUEUE),
                    if rate >= FAST_RATE { Budget::Unlimited } else { sketch },
                )
            }
        };
        (self.on_the_way() <= room).then_some(budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After 100 KB went through a link of this rate and an 80 ms round trip,
    /// with one answer held up by `hiccup`.
    fn measured(bytes_per_second: f64, hiccup: Duration) -> (Pacer, Instant) {
        let mut pacer = Pacer::default();
        let start = Instant::now();
        let round_trip = Duration::from_millis(80);
        pacer.sent(4, start);
        pacer.answered(start + round_trip);
        (0..10).for_each(|_| pacer.sent(10_000, start + round_trip));
        let mut at = start + round_trip * 2;
        for batch in 0..10 {
            at += Duration::from_secs_f64(10_000.0 / bytes_per_second)
                + hiccup * u32::from(batch == 3);
            pacer.answered(at);
        }
        (pacer, at)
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

    /// Sends all that the pacer allows for five seconds, through a link of 125 KB/s that hands
    /// on 4 KB at a time and whose delay has grown to 80 ms since it was first measured. The hand
    /// pauses twice at the start.
    #[test]
    fn a_link_that_hands_on_pieces_is_kept_full_and_its_queue_short() {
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
            while answers.pop_front_if(|at| *at <= now).is_some() {
                pacer.answered(now);
            }
            let is_pausing = matches!(millisecond, 100..700 | 800..1400);
            if !is_pausing && pacer.budget(now, true).is_some() {
                let begun = free_at.max(now);
                for end in [4500, 9000, 13_500usize] {
                    pacer.sent(4500, now);
                    let handed_on = begun + transfer(end.next_multiple_of(4096).min(13_500));
                    answers.push_back(handed_on + Duration::from_millis(80));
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
