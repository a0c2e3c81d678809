//! Simulates a slow network link, with limited bandwidth and a delay.
//!
//! Like SSH, the link accepts megabytes at once and delivers them later, so a program cannot tell
//! from blocked writes that it is sending too much.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

/// How much OpenSSH accepts before a write has to wait: 2 MiB.
const WINDOW_BYTES: f64 = 2_097_152.0;

/// The properties of a link.
#[derive(Clone, Copy)]
pub struct Link {
    pub bytes_per_second: f64,
    pub round_trip: Duration,
    /// The most bytes in a packet. No byte of a packet is delivered before the whole has arrived.
    pub packet: usize,
    /// For this long after opening, the link is as fast as loopback. This imitates a connection
    /// that slows down when someone else starts a download.
    pub clear_for: Duration,
}

pub const ONE_MEGABIT: Link = Link {
    bytes_per_second: 125_000.0,
    round_trip: Duration::from_millis(80),
    packet: 1400,
    clear_for: Duration::ZERO,
};

/// The sending end of one direction of a link.
pub struct LinkWriter {
    link: Link,
    opened_at: Instant,
    /// When the link will have finished sending all that was written so far.
    free_at: Instant,
    /// Each packet, with the time at which it is due at the other end.
    packets: Sender<(Instant, Vec<u8>)>,
}

/// The receiving end of one direction of a link. A read waits until the next packet is due.
pub struct LinkReader(Receiver<(Instant, Vec<u8>)>);

impl Link {
    fn open(self) -> (LinkWriter, LinkReader) {
        let (packets, receiver) = channel();
        let now = Instant::now();
        (LinkWriter { link: self, opened_at: now, free_at: now, packets }, LinkReader(receiver))
    }

    /// Returns a reader that yields the bytes of `from` after they have crossed the link.
    pub fn reader(self, mut from: impl Read + Send + 'static) -> LinkReader {
        let (mut writer, reader) = self.open();
        thread::spawn(move || io::copy(&mut from, &mut writer));
        reader
    }

    /// Returns a writer whose bytes reach `to` after they have crossed the link.
    pub fn writer(self, mut to: impl Write + Send + 'static) -> LinkWriter {
        let (writer, mut reader) = self.open();
        thread::spawn(move || io::copy(&mut reader, &mut to));
        writer
    }
}

impl Write for LinkWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let packet = bytes[..bytes.len().min(self.link.packet)].to_vec();
        let length = packet.len();
        let due = if self.opened_at.elapsed() < self.link.clear_for {
            self.opened_at
        } else {
            // Block while more than a window of bytes is waiting to be sent.
            let max_backlog = Duration::from_secs_f64(WINDOW_BYTES / self.link.bytes_per_second);
            let backlog = self.free_at.saturating_duration_since(Instant::now());
            thread::sleep(backlog.saturating_sub(max_backlog));

            let sending_time = Duration::from_secs_f64(length as f64 / self.link.bytes_per_second);
            self.free_at = self.free_at.max(Instant::now()) + sending_time;
            self.free_at + self.link.round_trip / 2
        };
        self.packets.send((due, packet)).map_err(io::Error::other)?;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for LinkReader {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let Ok((due, packet)) = self.0.recv() else { return Ok(0) };
        thread::sleep(due.saturating_duration_since(Instant::now()));
        buffer.write(&packet)
    }
}
