//! A client for gpsd, the GPS daemon, which sends one JSON report per line over TCP. Each
//! receiver's position becomes one feature of a live layer.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::str::FromStr;
use std::thread;
use std::time::Duration;

use super::feed::Feed;
use crate::features::{Feature, Motion};
use crate::formats::gpsd::{Fix, Report};
use crate::formats::live::Lines;
use crate::text::clean;

const DEFAULT_PORT: u16 = 2947;
/// The command that makes gpsd start streaming reports.
const WATCH: &[u8] = b"?WATCH={\"enable\":true,\"json\":true};\n";
/// gpsd always replies to this command, so it distinguishes a silent receiver from a lost
/// connection.
const LIST_RECEIVERS: &[u8] = b"?DEVICES;\n";
/// How long to wait for a connection, and for data on an open connection.
const TIMEOUT: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(1);
/// How strongly the last known position is drawn after the fix is lost, from 0 to 1.
const LAST_FIX_STRENGTH: f32 = 0.45;
/// In metres per second. Below this speed, the course that a receiver reports is only noise.
const MIN_SPEED_FOR_COURSE: f64 = 0.3;
/// No accuracy circle is drawn if it would be larger than this.
const MAX_ACCURACY_RADIUS_M: f64 = 100_000.0;
const MAX_RECEIVERS: usize = 16;

/// The address of a gpsd server, parsed from `HOST`, `HOST:PORT`, `:PORT` or `[::1]:PORT`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GpsdAddress {
    host: String,
    port: u16,
}

#[derive(Debug, thiserror::Error)]
#[error("write HOST:PORT, as in --gps=localhost:2947")]
pub(crate) struct NotAnAddress;

/// Why a connection to gpsd has failed or ended.
#[derive(Debug, thiserror::Error)]
enum ConnectionError {
    #[error("unknown host")]
    UnknownHost,
    #[error("no answer")]
    NoAnswer,
    #[error("something else answers")]
    NotGpsd,
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl FromStr for GpsdAddress {
    type Err = NotAnAddress;

    fn from_str(text: &str) -> Result<Self, NotAnAddress> {
        // A bare IPv6 address has several colons, but no port.
        let has_port = text.matches(':').count() == 1 || text.contains("]:");
        let (host, port) = match text.trim().rsplit_once(':') {
            Some((host, port)) if has_port => (host, port.parse().ok().filter(|&port| port > 0)),
            _ => (text.trim(), Some(DEFAULT_PORT)),
        };
        let host = if host.is_empty() { "localhost" } else { host.trim_matches(['[', ']']) };
        // A bare number, as in `--gps=2947`, is not taken for a host.
        let is_valid_host = !host.contains(['/', ' ']) && host.parse::<u32>().is_err();
        match port {
            Some(port) if is_valid_host => Ok(Self { host: clean(host), port }),
            _ => Err(NotAnAddress),
        }
    }
}

impl fmt::Display for GpsdAddress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.host.contains(':') {
            write!(f, "[{}]:{}", self.host, self.port)
        } else {
            write!(f, "{}:{}", self.host, self.port)
        }
    }
}

/// Starts a thread that sends gpsd's positions to `feed`. It reconnects after any failure, until
/// the layer is dropped.
pub(crate) fn follow(address: GpsdAddress, feed: Feed) {
    feed.set_error(Some(format!("connecting to {address}")));
    thread::spawn(move || {
        let mut client = Client { feed, fixes: Vec::new() };
        while !client.feed.is_closed() {
            let detail = match connect(&address).and_then(|stream| client.watch(stream)) {
                // The system's errors add nothing useful to the message.
                Ok(()) | Err(ConnectionError::Io(_)) => String::new(),
                Err(error) => format!(" ({error})"),
            };
            client.lose_all_fixes(format!("no gpsd at {address}{detail}, trying again"));
            thread::sleep(RETRY_AFTER);
        }
    });
}

/// Tries each address of the host in turn, and returns the first connection or the last error.
fn connect(GpsdAddress { host, port }: &GpsdAddress) -> Result<TcpStream, ConnectionError> {
    let mut outcome = Err(ConnectionError::UnknownHost);
    for address in
        (host.as_str(), *port).to_socket_addrs().map_err(|_| ConnectionError::UnknownHost)?
    {
        outcome = outcome.or_else(|_| Ok(TcpStream::connect_timeout(&address, TIMEOUT)?));
    }
    outcome
}

struct Client {
    feed: Feed,
    /// The latest fix of each receiver that currently has one.
    fixes: Vec<Feature>,
}

impl Client {
    /// Reads reports until the connection ends or the layer is dropped.
    fn watch(&mut self, mut stream: TcpStream) -> Result<(), ConnectionError> {
        stream.set_read_timeout(Some(TIMEOUT))?;
        stream.write_all(WATCH)?;
        let mut lines = Lines::default();
        let mut buffer = [0; 4096];
        let mut is_gpsd = false;
        // Set after a timeout, while we wait for the reply to `LIST_RECEIVERS`.
        let mut awaits_reply = false;
        while !self.feed.is_closed() {
            match stream.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => lines.feed(&buffer[..count], |line| {
                    if let Some(report) = line.ok().and_then(Report::read) {
                        is_gpsd = true;
                        self.handle_report(report, awaits_reply);
                        awaits_reply = false;
                    }
                }),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if is_timeout(&error) => {
                    if awaits_reply {
                        return Err(ConnectionError::NoAnswer);
                    }
                    awaits_reply = true;
                    stream.write_all(LIST_RECEIVERS)?;
                }
                Err(error) => return Err(error.into()),
            }
        }
        if is_gpsd { Ok(()) } else { Err(ConnectionError::NotGpsd) }
    }

    /// `follows_silence` is true for the first report after a timeout.
    fn handle_report(&mut self, report: Report, follows_silence: bool) {
        match report {
            Report::Receivers { is_empty: true } => {
                self.lose_all_fixes("gpsd has no receiver".into());
            }
            Report::Receivers { .. } if follows_silence => {
                self.lose_all_fixes("no fix: the receiver is silent".into());
            }
            Report::Receivers { .. } => self.lose_all_fixes("no fix yet".into()),
            Report::Unplugged { receiver } => self.lose_fix(&receiver, "the receiver is unplugged"),
            Report::NoFix { receiver } => self.lose_fix(&receiver, "no fix"),
            Report::Fix { receiver, fix } => {
                let fix = feature_of(fix).with_id(receiver);
                self.fixes.retain(|known| known.id() != fix.id());
                self.fixes.truncate(MAX_RECEIVERS);
                self.fixes.push(fix.clone());
                self.feed.set(fix);
                self.feed.set_error(None);
            }
            Report::Other => {}
        }
    }

    /// Marks one receiver's position as last known. `cause` is shown if no other receiver has a
    /// fix.
    fn lose_fix(&mut self, device: &str, cause: &str) {
        for fix in self.fixes.extract_if(.., |fix| fix.id() == Some(&device.into())) {
            self.feed.set(last_known(&fix));
        }
        let error = if self.fixes.is_empty() { Some(cause.into()) } else { None };
        self.feed.set_error(error);
    }

    fn lose_all_fixes(&mut self, cause: String) {
        for fix in self.fixes.drain(..) {
            self.feed.set(last_known(&fix));
        }
        self.feed.set_error(Some(cause));
    }
}

/// Whether a read has timed out. The kind of that error depends on the operating system.
fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

fn feature_of(Fix { position, is_3d, accuracy, speed, course, altitude, time }: Fix) -> Feature {
    let is_moving = speed.is_none_or(|speed| speed >= MIN_SPEED_FOR_COURSE);
    let mut fix = Feature::point(position)
        .named("GPS")
        .with("fix", if is_3d { "3D" } else { "2D" })
        .with("accuracy", accuracy)
        .with("speed", speed)
        .with("course", if is_moving { course } else { None })
        .with("altitude", altitude)
        .with("time", time);
    let accuracy_m = accuracy.filter(|metres| (0.0..MAX_ACCURACY_RADIUS_M).contains(metres));
    fix.motion = Some(Motion { accuracy_m, ..Motion::default() }.into());
    fix
}

/// A faded copy of a fix that keeps only its id, position and time.
fn last_known(fix: &Feature) -> Feature {
    let motion = Some(Motion { strength: LAST_FIX_STRENGTH, ..Motion::default() }.into());
    let place =
        Feature { id: fix.id.clone(), parts: fix.parts.clone(), motion, ..Feature::default() };
    place.named("last fix").with("time", fix.get("time").cloned())
}
