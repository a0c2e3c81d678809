//! Measures `--follow`: how the explorer copes with 10,000 moving ids at 50,000 lines a second,
//! whether its memory stays level, and what a single move and a silent stream cost.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use support::command::Home;
use support::link::{Link, ONE_MEGABIT};
use support::median_ms;
use support::pipe::explore_piped;
use support::session::Session;
use support::usage::{cpu_seconds, megabytes_now};

const IDS: usize = 10_000;
const LINES_PER_SECOND: u32 = 50_000;
const SIZE: [u16; 2] = [160, 48];
const OPTIONS: &str = "--source builtin --follow --color-by speed";

/// Appends the stream's line with this number. The ids take turns, and each travels round a small
/// circle somewhere over Europe. The prime factors only scatter the circles.
fn append_line(number: usize, text: &mut String) {
    let id = number % IDS;
    let round = (number / IDS) as f64;
    let angle = round * 0.1 + id as f64;
    let lat = 40.0 + (id * 37 % 1000) as f64 * 0.015 + angle.cos() * 0.5;
    let lon = (id * 7919 % 9973) as f64 * 0.004 - 5.0 + angle.sin() * 0.7;
    let speed = (id + round as usize) % 120;
    let heading = (angle.to_degrees() + 90.0) % 360.0;
    writeln!(text, r#"{{"id":"v{id}","n":{number},"speed":{speed},"heading":{heading:.0},"lat":{lat:.5},"lon":{lon:.5}}}"#).unwrap();
}

/// Writes these lines to the pipe in batches, at `rate` lines a second, or as fast as they are read
/// if there is no rate. Returns the lines per second that it achieved.
fn produce(pipe: &mut File, lines: std::ops::Range<usize>, rate: Option<u32>) -> f64 {
    let started = Instant::now();
    let mut text = String::new();
    for (number, count) in lines.clone().zip(1..) {
        append_line(number, &mut text);
        if count % 500 == 0 {
            pipe.write_all(std::mem::take(&mut text).as_bytes()).unwrap();
            let due = rate.map_or(started, |rate| started + Duration::from_secs(1) * count / rate);
            sleep(due.saturating_duration_since(Instant::now()));
        }
    }
    lines.len() as f64 / started.elapsed().as_secs_f64()
}

/// Counts the frames of the next three seconds. A pause of 10 ms in the output separates two
/// frames, which does not work on a slow link, where the output has no pauses.
fn count_frames(session: &Session) -> usize {
    let started = Instant::now();
    let mut count = 0;
    let mut last = session.seen(|seen| seen.last_at);
    while started.elapsed() < Duration::from_secs(3) {
        let latest = session.seen(|seen| seen.last_at);
        if latest - last > Duration::from_millis(10) {
            count += 1;
        }
        last = latest;
        sleep(Duration::from_millis(1));
    }
    count
}

/// Opens and closes the chain panel 25 times, and returns the time from each key press until the
/// screen shows its effect.
fn key_times(session: &Session) -> Vec<Duration> {
    let time = |(key, is_open): (&str, bool)| {
        sleep(Duration::from_millis(37));
        let sent_at = Instant::now();
        session.send(key);
        session.wait_until("the chain", |screen| {
            screen.rows(0, 20).last().is_some_and(|row| row.contains("t closes")) == is_open
        });
        sent_at.elapsed()
    };
    [("t", true), ("t", false)].repeat(25).into_iter().map(time).collect()
}

/// Asserts that every id has its latest line, using a filter that only the last round of lines
/// passes.
fn assert_none_is_lost(session: &Session, lines: usize) {
    session.wait_for("ended");
    session.send(&format!("oFn >= {}\r", lines - IDS));
    session.wait_for("10,000 of 10,000 pass");
}

/// Streams for 12 seconds, and prints the frame rate, the CPU use and the response time to keys.
fn under_load(title: &str, link: Option<Link>, options: &str) {
    let home = Home::new();
    let lines = 12 * LINES_PER_SECOND as usize;
    let (session, mut pipe) = explore_piped(&home, link, SIZE, &format!("{OPTIONS} {options}"));
    let producer = thread::spawn(move || produce(&mut pipe, 0..lines, Some(LINES_PER_SECOND)));
    sleep(Duration::from_secs(3));
    let cpu_before = cpu_seconds(session.pid());
    let count = count_frames(&session);
    let cpu = cpu_seconds(session.pid()) - cpu_before;
    let mut times = key_times(&session);
    times.sort();
    let rate = producer.join().unwrap();
    assert_none_is_lost(&session, lines);
    let frames =
        if link.is_none() { format!(" {:.1} frames,", count as f64 / 3.0) } else { String::new() };
    println!(
        "{title}: {rate:.0} lines a second,{frames} {:.0}% of a core; keys in {:.0} ms, 95% in {} ms, the slowest {} ms",
        cpu / 3.0 * 100.0,
        median_ms(times.clone()),
        times[times.len() * 95 / 100].as_millis(),
        times.iter().max().unwrap().as_millis(),
    );
}

/// Prints the memory in use at three points of a long stream, which should not grow.
fn ten_million_lines() {
    let home = Home::new();
    let (session, mut pipe) = explore_piped(&home, None, SIZE, &format!("{OPTIONS} --trail 5"));
    let mut megabytes = Vec::new();
    let mut rate = 0.0;
    for lines in [0..1_000_000, 1_000_000..5_000_000, 5_000_000..10_000_000] {
        rate = produce(&mut pipe, lines, None);
        megabytes.push(megabytes_now(session.pid()).round());
    }
    drop(pipe);
    assert_none_is_lost(&session, 10_000_000);
    println!(
        "after 1, 5 and 10 million lines with trails: {megabytes:?} MB, at {rate:.0} a second"
    );
}

/// Prints the bytes sent when one marker moves, and then the bytes and CPU time of doing nothing.
fn one_marker_and_silence() {
    let home = Home::new();
    let (session, mut pipe) =
        explore_piped(&home, None, SIZE, "--source builtin --follow --zoom 5 48,8");
    let mut cost = |step: u32| {
        let before = session.output().len();
        writeln!(
            pipe,
            r#"{{"id":"bus 7","lat":{},"lon":{}}}"#,
            46.0 + f64::from(step) * 0.1,
            f64::from(step) * 0.36
        )
        .unwrap();
        sleep(Duration::from_millis(200));
        session.output().len() - before
    };
    // The first line adds the marker instead of moving it, so it does not count.
    let mut costs: Vec<_> = (0..41).map(&mut cost).skip(1).collect();
    costs.sort_unstable();
    sleep(Duration::from_secs(3));
    let bytes = session.output().len();
    let cpu = cpu_seconds(session.pid());
    sleep(Duration::from_secs(5));
    println!(
        "a labelled marker moves for {} B, at most {} B; 5 s of silence cost {} B and {:.2} s of CPU",
        costs[costs.len() / 2],
        costs[costs.len() - 1],
        session.output().len() - bytes,
        cpu_seconds(session.pid()) - cpu
    );
}

fn main() {
    one_marker_and_silence();
    under_load("markers", None, "");
    under_load("with trails of 5", None, "--trail 5");
    under_load("at 1 Mbit/s", Some(ONE_MEGABIT), "");
    ten_million_lines();
}
