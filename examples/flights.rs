//! Made-up flights between real airports, a line of JSON for each position:
//!
//!     cargo run --release --example flights | cargo run --release -- --follow --trail 30

use std::io::{self, Write};
use std::thread::sleep;
use std::time::Duration;

/// Code, latitude and longitude.
const AIRPORTS: [(&str, f64, f64); 11] = [
    ("LIS", 38.77, -9.13),
    ("OSL", 60.20, 11.08),
    ("FCO", 41.80, 12.25),
    ("DUB", 53.42, -6.27),
    ("WAW", 52.17, 20.97),
    ("MAD", 40.47, -3.56),
    ("ATH", 37.94, 23.94),
    ("CDG", 49.01, 2.55),
    ("HEL", 60.32, 24.96),
    ("VIE", 48.11, 16.57),
    ("IST", 41.26, 28.74),
];
const FLIGHTS: usize = 14;
const PAUSE: Duration = Duration::from_millis(200);
/// The time that passes in the air during each pause.
const HOURS: f64 = 0.02;
const KM_IN_A_DEGREE: f64 = 111.2;

struct Flight {
    number: usize,
    lat: f64,
    lon: f64,
    /// Its index among the airports.
    to: usize,
    /// In km/h.
    speed: f64,
}

impl Flight {
    fn new(number: usize) -> Self {
        let (_, lat, lon) = AIRPORTS[number % AIRPORTS.len()];
        Self { number, lat, lon, to: number % AIRPORTS.len(), speed: 300.0 }
    }

    /// Flies on, and returns the heading.
    fn advance(&mut self) -> f64 {
        let (_, lat, lon) = AIRPORTS[self.to];
        let squeeze = self.lat.to_radians().cos();
        let north = lat - self.lat;
        let east = (lon - self.lon) * squeeze;
        let left_km = north.hypot(east) * KM_IN_A_DEGREE;
        if left_km < 10.0 {
            self.to = (self.to + 1 + self.number * 3 % (AIRPORTS.len() - 1)) % AIRPORTS.len();
            return self.advance();
        }
        let cruise = 450.0 + 35.0 * self.number as f64;
        self.speed = (self.speed + 25.0).min(cruise).min(250.0 + left_km * 2.0);
        let share = self.speed * HOURS / left_km;
        self.lat += north * share;
        self.lon += east * share / squeeze;
        east.atan2(north).to_degrees().rem_euclid(360.0)
    }
}

fn main() {
    let mut flights: Vec<_> = (0..FLIGHTS).map(Flight::new).collect();
    loop {
        for flight in &mut flights {
            let heading = flight.advance();
            let Flight { number, lat, lon, to, speed } = *flight;
            let line = format!(
                r#"{{"id":"MG{}","to":"{}","speed":{speed:.0},"heading":{heading:.0},"lat":{lat:.4},"lon":{lon:.4}}}"#,
                101 + number,
                AIRPORTS[to].0
            );
            if writeln!(io::stdout(), "{line}").is_err() {
                return;
            }
        }
        sleep(PAUSE);
    }
}
