//! A client for gpsd, the GPS daemon, which sends one JSON report per line over TCP. Each
//! receiver's position becomes one feature of a live layer.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::str::FromStr;
use std::thread;
use std::time::Duration;

use serde_json::Value;

use super::feed::Feed;
use crate::coords::LatLon;
use crate::features::{Feature, Motion, Time};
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

impl FromStr for GpsdAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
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
            _ => Err("write HOST:PORT, as in --gps=localhost:2947".into()),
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
                // Only the errors made in this file have this kind. The system's errors add nothing
                // useful to the message.
                Err(error) if error.kind() == ErrorKind::Other => format!(" ({error})"),
                _ => String::new(),
            };
            client.lose_all_fixes(format!("no gpsd at {address}{detail}, trying again"));
            thread::sleep(RETRY_AFTER);
        }
    });
}

/// Tries each address of the host in turn, and returns the first connection or the last error.
fn connect(GpsdAddress { host, port }: &GpsdAddress) -> io::Result<TcpStream> {
    let unknown = || io::Error::other("unknown host");
    let mut outcome = Err(unknown());
    for address in (host.as_str(), *port).to_socket_addrs().map_err(|_| unknown())? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, TIMEOUT));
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
    fn watch(&mut self, mut stream: TcpStream) -> io::Result<()> {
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
                    if let Some(report) = line.ok().and_then(parse_report) {
                        is_gpsd = true;
                        self.handle_report(&report, awaits_reply);
                        awaits_reply = false;
                    }
                }),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if is_timeout(&error) => {
                    if awaits_reply {
                        return Err(io::Error::other("no answer"));
                    }
                    awaits_reply = true;
                    stream.write_all(LIST_RECEIVERS)?;
                }
                Err(error) => return Err(error),
            }
        }
        if is_gpsd { Ok(()) } else { Err(io::Error::other("something else answers")) }
    }

    /// Handles one report. `DEVICES` lists the receivers, `DEVICE` describes one of them, and `TPV`
    /// gives time, position and velocity. In `TPV`, mode 2 is a 2D fix and mode 3 is a 3D fix.
    /// `follows_silence` is true for the first report after a timeout.
    fn handle_report(&mut self, report: &Value, follows_silence: bool) {
        let device = clean(report["device"].as_str().or(report["path"].as_str()).unwrap_or("GPS"));
        match report["class"].as_str().unwrap_or_default() {
            "DEVICES" if report["devices"].get(0).is_none() => {
                self.lose_all_fixes("gpsd has no receiver".into());
            }
            "DEVICES" if follows_silence => {
                self.lose_all_fixes("no fix: the receiver is silent".into());
            }
            "DEVICES" => self.lose_all_fixes("no fix yet".into()),
            "DEVICE" if report["activated"] == 0 => {
                self.lose_fix(&device, "the receiver is unplugged");
            }
            "TPV" if report["mode"].as_u64().unwrap_or(0) < 2 => self.lose_fix(&device, "no fix"),
            "TPV" => {
                let Some(fix) = parse_fix(report).map(|fix| fix.with_id(&device)) else { return };
                self.fixes.retain(|known| known.id() != fix.id());
                self.fixes.truncate(MAX_RECEIVERS);
                self.fixes.push(fix.clone());
                self.feed.set(fix);
                self.feed.set_error(None);
            }
            _ => {}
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

/// Returns `None` unless the line is a gpsd report, which is a JSON object with a `class`.
fn parse_report(line: &str) -> Option<Value> {
    let report: Value = serde_json::from_str(line).ok()?;
    report["class"].is_string().then_some(report)
}

/// Turns a `TPV` report into a feature. Returns `None` if it has no valid position. Any other
/// field may be absent.
fn parse_fix(report: &Value) -> Option<Feature> {
    let number = |key: &str| report[key].as_f64();
    let position = LatLon::new(number("lat")?, number("lon")?).ok()?;
    // `eph` is the horizontal error in metres. `epx` and `epy` are its two components.
    let accuracy = number("eph").or_else(|| Some(number("epx")?.max(number("epy")?)));
    let is_moving = number("speed").is_none_or(|speed| speed >= MIN_SPEED_FOR_COURSE);
    let course = if is_moving { number("track") } else { None };
    let mut fix = Feature::point(position)
        .named("GPS")
        .with("fix", if report["mode"] == 2 { "2D" } else { "3D" })
        .with("accuracy", accuracy)
        .with("speed", number("speed"))
        .with("course", course)
        .with("altitude", number("altMSL").or(number("alt")))
        .with("time", report["time"].as_str().and_then(Time::parse));
    let accuracy_m = accuracy.filter(|metres| (0.0..MAX_ACCURACY_RADIUS_M).contains(metres));
    fix.motion = Some(Motion { accuracy_m, ..Motion::default() }.into());
    Some(fix)
}

/// A faded copy of a fix that keeps only its id, position and time.
fn last_known(fix: &Feature) -> Feature {
    let motion = Some(Motion { strength: LAST_FIX_STRENGTH, ..Motion::default() }.into());
    let place =
        Feature { id: fix.id.clone(), parts: fix.parts.clone(), motion, ..Feature::default() };
    place.named("last fix").with("time", fix.get("time").cloned())
}
