//! Measures the time and memory that a process uses, by reading Linux's `/proc`.

use std::fs;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

// Numbers of fields in proc_pid_stat(5). The system time follows each of these user times.
const USER_TIME_FIELD: usize = 14;
const CHILDREN_USER_TIME_FIELD: usize = 16;
const TICKS_PER_SECOND: f64 = 100.0;
const PAGE_KILOBYTES: f64 = 4.0;

/// What one complete run of a program cost.
pub struct Usage {
    pub status: ExitStatus,
    /// Wall-clock time.
    pub seconds: f64,
    /// User and system time, on all cores.
    pub cpu_seconds: f64,
    /// Peak resident memory.
    pub megabytes: f64,
}

impl Usage {
    /// Runs the command to its end, discarding its stdout. Returns `None` if the program is not
    /// installed.
    ///
    /// The CPU time is taken from the total of all our children, so no other child may end
    /// meanwhile.
    pub fn measure(command: &mut Command) -> Option<Self> {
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

/// The most resident memory that a process has had, or `None` if it has ended.
pub fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

/// The resident memory of a process at this moment.
pub fn megabytes_now(process: u32) -> f64 {
    let statm = fs::read_to_string(format!("/proc/{process}/statm")).unwrap();
    let resident_pages: f64 = statm.split(' ').nth(1).unwrap().parse().unwrap();
    resident_pages * PAGE_KILOBYTES / 1024.0
}

/// The user and system time that a process has used so far.
pub fn cpu_seconds(process: u32) -> f64 {
    seconds_in(&process.to_string(), USER_TIME_FIELD)
}

fn children_cpu_seconds() -> f64 {
    seconds_in("self", CHILDREN_USER_TIME_FIELD)
}

/// The sum of a user time in `/proc/PID/stat` and the system time that follows it.
fn seconds_in(process: &str, field: usize) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    // Field 2 is the program's name in brackets, which may contain spaces. Field 3 comes next.
    let after_name = stat.rsplit_once(')').unwrap().1.split_whitespace();
    after_name
        .skip(field - 3)
        .take(2)
        .map(|ticks| ticks.parse::<f64>().unwrap() / TICKS_PER_SECOND)
        .sum()
}
