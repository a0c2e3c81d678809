//! Tests of retries, stand-ins and eviction, with a simulated clock.

use std::time::{Duration, Instant};

use super::*;
use crate::io::{Answer, FetchError, Outage, Refusal};
use crate::tiles::Raster;
use crate::tiles::decode::Content;

fn id(z: u8, x: u32) -> TileId {
    TileId { z, x, y: 0 }
}

fn picture() -> Answer<Loaded> {
    let raster = Raster::new(image::DynamicImage::new_rgb8(256, 256));
    Answer::Fresh(Loaded::Tile(Some(Tile::new(Content::Raster(raster)))))
}

/// A ledger whose wanted tiles all turned out to need the network.
fn remote(wanted: &[TileId], now: Instant) -> Ledger {
    let mut ledger = Ledger::new(Some(SourceInfo::default()), false);
    ledger.record(Job::Describe, Entry::default());
    ledger.want(wanted.to_vec());
    while let Dispatch::Started((job, _)) = ledger.start(Lane::Disk, now) {
        ledger.finish(job, Ok(Answer::Remote), now);
    }
    ledger
}

#[test]
fn a_missing_tile_is_not_asked_again_and_its_parent_stands_in() {
    let now = Instant::now();
    let mut ledger = remote(&[id(5, 6)], now);
    let (job, _) = ledger.start(Lane::Network, now).started().unwrap();
    ledger.finish(job, Ok(Answer::Fresh(Loaded::Tile(None))), now);
    assert!(matches!(ledger.start(Lane::Network, now + Duration::from_secs(999)), Dispatch::Idle));
    assert_eq!(ledger.start(Lane::Disk, now).started().unwrap().0, Job::Tile(id(4, 3)));
}

#[test]
fn retry_after_holds_back_every_tile_even_if_another_succeeds() {
    let now = Instant::now();
    let mut ledger = remote(&[id(5, 0), id(5, 1), id(5, 2)], now);
    let [first, second] = [(); 2].map(|()| ledger.start(Lane::Network, now).started().unwrap().0);
    let wait = Duration::from_secs(20);
    ledger.finish(first, Err(FetchError::Refused(Refusal::Busy(429), Some(wait))), now);
    ledger.finish(second, Ok(picture()), now);
    assert!(
        matches!(ledger.start(Lane::Network, now), Dispatch::WaitUntil(time) if time == now + wait)
    );
    assert_eq!(ledger.progress(now).error, Some(("429".into(), Some(now + wait))));
    assert_eq!(ledger.start(Lane::Network, now + wait).started().unwrap().0, Job::Tile(id(5, 2)));
}

#[test]
fn waits_grow_and_a_success_clears_the_error() {
    let mut now = Instant::now();
    let mut ledger = remote(&[id(5, 0)], now);
    let mut waits = Vec::new();
    for _ in 0..5 {
        let (job, _) = ledger.start(Lane::Network, now).started().unwrap();
        ledger.finish(job, Err(FetchError::Down(Outage::Status(500))), now);
        let failed_at = now;
        // Advance the clock until the job can start again, and leave it for the next round.
        loop {
            match ledger.start(Lane::Network, now) {
                Dispatch::Started((job, _)) => {
                    ledger.running.remove(&job);
                    break;
                }
                Dispatch::WaitUntil(due) => now = due,
                Dispatch::Idle => break,
            }
        }
        waits.push(now - failed_at);
    }
    assert!(waits.is_sorted() && waits[4] > waits[0] * 8, "{waits:?}");
    let (job, _) = ledger.start(Lane::Network, now).started().unwrap();
    ledger.finish(job, Ok(picture()), now);
    assert_eq!(ledger.progress(now), Progress { shown: 1, ..Progress::default() });
}

#[test]
fn the_least_recently_used_tiles_are_evicted_first() {
    let now = Instant::now();
    let mut ledger = remote(&[], now);
    for x in 0..200 {
        ledger.want(vec![id(10, x)]);
        let (job, _) = ledger.start(Lane::Disk, now).started().unwrap();
        ledger.finish(job, Ok(picture()), now);
    }
    ledger.evict(ledger.bytes() - (24 << 20));
    let kept = (0..200).filter(|&x| ledger.tile(id(10, x)).is_some()).collect::<Vec<_>>();
    assert!(kept.len() * 256 * 256 * 4 <= 24 << 20 && kept.len() > 50);
    assert_eq!(kept, (200 - kept.len() as u32..200).collect::<Vec<_>>());
}
