//! A slow link that, like SSH, swallows megabytes and delivers them later.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

/// What OpenSSH takes in before a write has to wait.
const WINDOW: f64 = 2_097_152.0;

#[derive(Clone, Copy)]
pub struct Link {
    pub bytes_per_second: f64,
    pub round_trip: Duration,
    /// It hands on nothing of these many bytes before it has them all.
    pub packet: usize,
    /// For this long it is as fast as loopback, as before someone else starts a download.
    pub clear_for: Duration,
}

pub const ONE_MEGABIT: Link = Link {
    bytes_per_second: 125_000.0,
    round_trip: Duration::from_millis(80),
    packet: 1400,
    clear_for: Duration::ZERO,
};

/// The near end of one direction.
pub struct Entrance {
    link: Link,
    opened_at: Instant,
    free_at: Instant,
    packets: Sender<(Instant, Vec<u8>)>,
}

/// The far end.
pub struct Exit(Receiver<(Instant, Vec<u8>)>);

impl Link {
    fn open(self) -> (Entrance, Exit) {
        let (packets, exit) = channel();
        let now = Instant::now();
        (Entrance { link: self, opened_at: now, free_at: now, packets }, Exit(exit))
    }

    pub fn reader(self, mut from: impl Read + Send + 'static) -> Exit {
        let (mut entrance, exit) = self.open();
        thread::spawn(move || io::copy(&mut from, &mut entrance));
        exit
    }

    pub fn writer(self, mut to: impl Write + Send + 'static) -> Entrance {
        let (entrance, mut exit) = self.open();
        thread::spawn(move || io::copy(&mut exit, &mut to));
        entrance
    }
}

impl Write for Entrance {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let packet = bytes[..bytes.len().min(self.link.packet)].to_vec();
        let length = packet.len();
        if self.opened_at.elapsed() < self.link.clear_for {
            return self
                .packets
                .send((self.opened_at, packet))
                .map(|()| length)
                .map_err(io::Error::other);
        }
        let backlog = Duration::from_secs_f64(WINDOW / self.link.bytes_per_second);
        thread::sleep(
            self.free_at.saturating_duration_since(Instant::now()).saturating_sub(backlog),
        );
        self.free_at = self.free_at.max(Instant::now())
            + Duration::from_secs_f64(length as f64 / self.link.bytes_per_second);
        self.packets
            .send((self.free_at + self.link.round_trip / 2, packet))
            .map_err(io::Error::other)?;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Exit {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let Ok((due, packet)) = self.0.recv() else { return Ok(0) };
        thread::sleep(due.saturating_duration_since(Instant::now()));
        buffer.write(&packet)
    }
}
