//! What a process costs, as Linux counts it.

use std::fs;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

pub struct Usage {
    pub status: ExitStatus,
    pub seconds: f64,
    /// User and system time, on all cores.
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

impl Usage {
    /// `None` if the program is not installed. No other child may end meanwhile.
    pub fn of(command: &mut Command) -> Option<Self> {
        let started = Instant::now();
        let cpu_before = children_cpu_seconds();
        let mut megabytes = 0.0;
        let mut child = command.stdout(Stdio::null()).spawn().ok()?;
        loop {
            if let Some(status) = child.try_wait().unwrap() {
                let seconds = started.elapsed().as_secs_f64();
                let cpu_seconds = children_cpu_seconds() - cpu_before;
                return Some(Self { status, seconds, cpu_seconds, megabytes });
            }
            megabytes = peak_megabytes(child.id()).unwrap_or(megabytes);
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

pub fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

pub fn megabytes_now(process: u32) -> f64 {
    let statm = fs::read_to_string(format!("/proc/{process}/statm")).unwrap();
    statm.split(' ').nth(1).unwrap().parse::<f64>().unwrap() * 4.0 / 1024.0
}

pub fn cpu_seconds(process: u32) -> f64 {
    seconds_in(&process.to_string(), 14)
}

fn children_cpu_seconds() -> f64 {
    seconds_in("self", 16)
}

/// This field and the next in proc_pid_stat(5), which count hundredths.
fn seconds_in(process: &str, field: usize) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    let after_name = stat.rsplit_once(')').unwrap().1.split_whitespace();
    after_name.skip(field - 3).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
}
