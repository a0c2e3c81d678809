//! Positions from gpsd, which sends a JSON object a line over TCP.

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

const USUAL_PORT: u16 = 2947;
const WATCH: &[u8] = b"?WATCH={\"enable\":true,\"json\":true};\n";
/// Any gpsd answers this, so it tells a silent receiver from a lost connection.
const LIST_RECEIVERS: &[u8] = b"?DEVICES;\n";
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(1);
/// Of a position that is only the last known.
const STALE_STRENGTH: f32 = 0.45;
/// Below this many metres a second, a receiver's course is noise.
const WALKING_PACE: f64 = 0.3;
const WIDEST_CIRCLE_M: f64 = 100_000.0;
const MOST_RECEIVERS: usize = 16;

/// As `HOST`, `HOST:PORT`, `:PORT` or `[::1]:PORT`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GpsdAddress {
    host: String,
    port: u16,
}

impl FromStr for GpsdAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_port_given = text.matches(':').count() == 1 || text.contains("]:");
        let (host, port) = match text.trim().rsplit_once(':').filter(|_| is_port_given) {
            Some((host, port)) => (host, port.parse().ok().filter(|&port| port > 0)),
            None => (text.trim(), Some(USUAL_PORT)),
        };
        let host = if host.is_empty() { "localhost" } else { host.trim_matches(['[', ']']) };
        let is_host = !host.contains(['/', ' ']) && host.parse::<u32>().is_err();
        let port = port.filter(|_| is_host).ok_or("write HOST:PORT, as in --gps=localhost:2947")?;
        Ok(Self { host: clean(host), port })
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

/// On a thread of its own, which connects again for as long as the layer is there.
pub(crate) fn follow(address: GpsdAddress, feed: Feed) {
    feed.set_error(Some(format!("connecting to {address}")));
    thread::spawn(move || {
        let mut client = Client { feed, fixes: Vec::new() };
        while !client.feed.is_closed() {
            let detail = match connect(&address).and_then(|stream| client.watch(stream)) {
                Err(error) if error.kind() == ErrorKind::Other => format!(" ({error})"),
                _ => String::new(),
            };
            client.lose_all(format!("no gpsd at {address}{detail}, trying again"));
            thread::sleep(RETRY_AFTER);
        }
    });
}

fn connect(GpsdAddress { host, port }: &GpsdAddress) -> io::Result<TcpStream> {
    let unknown = || io::Error::other("unknown host");
    let mut outcome = Err(unknown());
    for address in (host.as_str(), *port).to_socket_addrs().map_err(|_| unknown())? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    outcome
}

struct Client {
    feed: Feed,
    /// The last of each receiver that has a fix.
    fixes: Vec<Feature>,
}

impl Client {
    fn watch(&mut self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.write_all(WATCH)?;
        let mut lines = Lines::default();
        let mut buffer = [0; 4096];
        let mut is_gpsd = false;
        let mut is_asked = false;
        while !self.feed.is_closed() {
            match stream.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => lines.feed(&buffer[..count], |line| {
                    let report = line.ok().and_then(|line| serde_json::from_str(line).ok());
                    let report = report.filter(|report: &Value| report["class"].is_string());
                    is_gpsd |= report.is_some();
                    report
                        .iter()
                        .for_each(|report| self.take(report, std::mem::take(&mut is_asked)));
                }),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error)
                    if [ErrorKind::WouldBlock, ErrorKind::TimedOut].contains(&error.kind()) =>
                {
                    if std::mem::replace(&mut is_asked, true) {
                        return Err(io::Error::other("no answer"));
                    }
                    stream.write_all(LIST_RECEIVERS)?;
                }
                Err(error) => return Err(error),
            }
        }
        if is_gpsd { Ok(()) } else { Err(io::Error::other("something else answers")) }
    }

    fn take(&mut self, report: &Value, follows_silence: bool) {
        let device = clean(report["device"].as_str().or(report["path"].as_str()).unwrap_or("GPS"));
        match report["class"].as_str().unwrap_or_default() {
            "DEVICES" if report["devices"].get(0).is_none() => {
                self.lose_all("gpsd has no receiver".into());
            }
            "DEVICES" if follows_silence => self.lose_all("no fix: the receiver is silent".into()),
            "DEVICES" => self.lose_all("no fix yet".into()),
            "DEVICE" if report["activated"] == 0 => self.lose(&device, "the receiver is unplugged"),
            "TPV" if report["mode"].as_u64().unwrap_or(0) < 2 => self.lose(&device, "no fix"),
            "TPV" => {
                let Some(fix) = fix_of(report).map(|fix| fix.with_id(&device)) else { return };
                self.fixes.retain(|known| known.id() != fix.id());
                self.fixes.truncate(MOST_RECEIVERS);
                self.fixes.push(fix.clone());
                self.feed.set(fix);
                self.feed.set_error(None);
            }
            _ => {}
        }
    }

    fn lose(&mut self, device: &str, cause: &str) {
        let lost = self.fixes.extract_if(.., |fix| fix.id() == Some(&device.into()));
        lost.for_each(|fix| self.feed.set(last_known(&fix)));
        self.feed.set_error(self.fixes.is_empty().then(|| cause.into()));
    }

    fn lose_all(&mut self, cause: String) {
        self.fixes.drain(..).for_each(|fix| self.feed.set(last_known(&fix)));
        self.feed.set_error(Some(cause));
    }
}

/// Any member of a report may be absent.
fn fix_of(report: &Value) -> Option<Feature> {
    let number = |key: &str| report[key].as_f64();
    let position = LatLon::new(number("lat")?, number("lon")?).ok()?;
    let accuracy = number("eph").or_else(|| Some(number("epx")?.max(number("epy")?)));
    let is_moving = number("speed").is_none_or(|speed| speed >= WALKING_PACE);
    let mut fix = Feature::point(position)
        .named("GPS")
        .with("fix", if report["mode"] == 2 { "2D" } else { "3D" })
        .with("accuracy", accuracy)
        .with("speed", number("speed"))
        .with("course", number("track").filter(|_| is_moving))
        .with("altitude", number("altMSL").or(number("alt")))
        .with("time", report["time"].as_str().and_then(Time::parse));
    let accuracy_m = accuracy.filter(|metres| (0.0..WIDEST_CIRCLE_M).contains(metres));
    fix.motion = Some(Motion { accuracy_m, ..Motion::default() }.into());
    Some(fix)
}

fn last_known(fix: &Feature) -> Feature {
    let motion = Some(Motion { strength: STALE_STRENGTH, ..Motion::default() }.into());
    let place =
        Feature { id: fix.id.clone(), parts: fix.parts.clone(), motion, ..Feature::default() };
    place.named("last fix").with("time", fix.get("time").cloned())
}
