//! Decides when the globe is turning so fast that its frames should be rough.
//!
//! A flat map reuses most of a frame for the next. A turn of the globe reuses nothing.

use std::time::{Duration, Instant};

use crate::coords::Globe;

/// The globe counts as turning until this long after its last move.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Default)]
pub(super) struct Turning {
    /// The projection of the last frame's picture, and when the globe turned to it.
    last: Option<(Globe, Instant)>,
    /// When the rough picture is to be replaced. `None` while the picture is fine.
    rough_until: Option<Instant>,
}

impl Turning {
    /// Takes the projection of the next frame's picture, and returns whether that frame should be rough. A
    /// single move, such as one press of a key, is drawn in full at once.
    pub fn is_rough(&mut self, globe: Option<&Globe>, is_dragged: bool, now: Instant) -> bool {
        match (globe, self.last) {
            (None, _) => *self = Self::default(),
            (Some(globe), Some((last, _))) if *globe == last => {}
            (Some(&globe), last) => {
                if last.is_some_and(|(_, turned_at)| is_dragged || now < turned_at + PAUSE) {
                    self.rough_until = Some(now + PAUSE);
                }
                self.last = Some((globe, now));
            }
        }
        self.rough_until.take_if(|until| *until <= now);
        self.rough_until.is_some()
    }

    pub fn next_change(&self) -> Option<Instant> {
        self.rough_until
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;

    #[test]
    fn only_a_run_of_moves_is_rough_and_it_ends_by_itself() {
        let start = Instant::now();
        let mut turning = Turning::default();
        let mut is_rough = |lon: f64, milliseconds| {
            let globe = Globe::facing(LatLon::wrapping(0.0, lon));
            turning.is_rough(Some(&globe), false, start + Duration::from_millis(milliseconds))
        };
        let frames = [(0.0, 0), (1.0, 1000), (2.0, 1030), (2.0, 1100), (2.0, 1180), (3.0, 2000)];
        assert_eq!(
            frames.map(|(lon, at)| is_rough(lon, at)),
            [false, false, true, true, false, false]
        );
    }
}
