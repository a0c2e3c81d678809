//! Tests of fairness between sources, the shared memory budget and the number of threads.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::scheduler::MEMORY_BUDGET;
use super::*;
use crate::io::Host;
use crate::tiles::backend::Backend;
use crate::tiles::decode::Content;
use crate::tiles::ledger::Ledger;
use crate::tiles::{Raster, SourceInfo, Tile, TileId};

/// A backend of blank tiles. With a host it acts as a server with an empty cache, and without one
/// as a local file.
struct Blank(Option<Host>);

impl Backend for Blank {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(SourceInfo::default()))
    }

    fn tile(&self, _: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        if self.0.is_some() && matches!(policy, CachePolicy::LocalOnly) {
            return Ok(Answer::Remote);
        }
        let picture = Raster::new(image::DynamicImage::new_rgb8(256, 256));
        Ok(Answer::Fresh(Some(Tile::new(Content::Raster(picture)))))
    }

    fn host(&self) -> Option<Host> {
        self.0.clone()
    }
}

fn row(columns: Range<u32>) -> Vec<TileId> {
    columns.map(|x| TileId { z: 10, x, y: 0 }).collect()
}

/// A source that wants the given columns of one row of tiles.
fn source(host: Option<&str>, columns: Range<u32>) -> Member {
    let mut ledger = Ledger::new(Some(SourceInfo::default()), false);
    ledger.want(row(columns));
    let host = host.map(|name| Host::from_url(&format!("http://{name}.test").parse().unwrap()));
    Member { ledger, backend: Arc::new(Blank(host)), waker: None }
}

/// Starts as many jobs as the scheduler allows, and finishes none.
fn start_all(scheduler: &mut Scheduler, lane: Lane) -> Vec<Task> {
    std::iter::from_fn(|| scheduler.start(lane, Instant::now()).started()).collect()
}

/// Runs all jobs of a lane, one at a time. Returns the member of each job, in order.
fn run_all(scheduler: &mut Scheduler, lane: Lane) -> Vec<MemberId> {
    let mut turns = Vec::new();
    while let Dispatch::Started(task) = scheduler.start(lane, Instant::now()) {
        scheduler.finish(&task, load(&task), Instant::now());
        turns.push(task.member);
    }
    turns
}

#[test]
fn sources_take_turns() {
    let mut scheduler = Scheduler::default();
    // The source that joined last gets the first turn.
    let [c, b, a] = [9, 2, 3].map(|tiles| scheduler.join(source(Some("one"), 0..tiles)));
    run_all(&mut scheduler, Lane::Disk);
    let turns = run_all(&mut scheduler, Lane::Network);
    assert_eq!(turns[..8], [b, a, c, b, a, c, a, c]);
}

#[test]
fn a_host_has_two_jobs_at_a_time_and_a_slow_source_gets_only_its_share() {
    let mut scheduler = Scheduler::default();
    let [slow, quick, other] =
        ["one", "one", "two"].map(|host| scheduler.join(source(Some(host), 0..5)));
    run_all(&mut scheduler, Lane::Disk);
    let mut tasks = start_all(&mut scheduler, Lane::Network);
    let count = |tasks: &[Task], id| tasks.iter().filter(|task| task.member == id).count();
    for _ in 0..5 {
        assert_eq!([slow, quick, other].map(|id| count(&tasks, id)), [1, 1, 2]);
        let done = tasks.remove(tasks.iter().position(|task| task.member == quick).unwrap());
        scheduler.finish(&done, load(&done), Instant::now());
        tasks.extend(start_all(&mut scheduler, Lane::Network));
    }
    assert_eq!(count(&tasks, slow), 2);
}

#[test]
fn only_a_retry_sets_a_timer() {
    let mut scheduler = Scheduler::default();
    let now = Instant::now();
    scheduler.join(source(Some("one"), 0..1));
    scheduler.join(source(None, 0..1));
    run_all(&mut scheduler, Lane::Disk);
    let task = scheduler.start(Lane::Network, now).started().unwrap();
    for lane in LANES {
        assert!(matches!(scheduler.start(lane, now), Dispatch::Idle));
    }
    let wait = Duration::from_secs(30);
    scheduler.finish(
        &task,
        Err(FetchError::Refused(crate::io::Refusal::Busy(429), Some(wait))),
        now,
    );
    let next = scheduler.start(Lane::Network, now);
    assert!(matches!(next, Dispatch::WaitUntil(time) if time == now + wait));
}

#[test]
fn all_sources_share_one_budget_and_keep_what_is_in_view() {
    let mut scheduler = Scheduler::default();
    let ids = [(); 4].map(|()| scheduler.join(source(None, 0..0)));
    for x in 0..60 {
        for id in ids {
            scheduler.member(id).unwrap().ledger.want(row(x..x + 1));
        }
        run_all(&mut scheduler, Lane::Disk);
    }
    let held = ids.map(|id| scheduler.member(id).unwrap().ledger.bytes());
    assert!(held.iter().sum::<usize>() <= MEMORY_BUDGET);
    assert!(held.iter().all(|&bytes| bytes > MEMORY_BUDGET / 5), "{held:?}");

    let wide = scheduler.join(source(None, 0..120));
    run_all(&mut scheduler, Lane::Disk);
    assert_eq!(scheduler.member(wide).unwrap().ledger.progress(Instant::now()).shown, 120);
    for id in ids {
        let ledger = &scheduler.member(id).unwrap().ledger;
        let kept: Vec<_> = row(0..60).into_iter().filter(|&id| ledger.tile(id).is_some()).collect();
        assert_eq!(kept, row(59..60));
    }
}

#[test]
fn threads_are_bounded_and_end_with_the_last_source() {
    let pool: &Pool = Box::leak(Box::default());
    let file = pool.join(source(None, 0..1)).unwrap();
    assert_eq!(pool.lock().workers, [2, 0]);
    let mut ids = vec![file];
    ids.extend((0..100).map(|host| pool.join(source(Some(&format!("h{host}")), 0..1)).unwrap()));
    assert_eq!(pool.lock().workers, [4, 32]);

    let deadline = Instant::now() + Duration::from_secs(60);
    let is_loading = |member: &Member| member.ledger.progress(Instant::now()).shown == 0;
    for id in ids {
        pool.wait_while(id, Some(deadline), is_loading);
        assert!(!pool.with_member(id, |member| is_loading(member)));
        pool.leave(id);
    }
    while pool.lock().workers != [0, 0] {
        assert!(Instant::now() < deadline);
        thread::sleep(Duration::from_millis(1));
    }
}
