//! Simulates flights between real airports and prints each position as a line of JSON. Pipe the
//! output into mapglass to see a live layer:
//!
//!     cargo run --release --example flights | cargo run --release -- --follow --trail 30

use std::io::{self, Write};
use std::thread::sleep;
use std::time::Duration;

/// Each airport's IATA code, latitude and longitude.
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
const FLIGHT_COUNT: usize = 14;
/// The real time between two steps of the simulation.
const PAUSE: Duration = Duration::from_millis(200);
/// The flying time that one step simulates.
const HOURS_PER_STEP: f64 = 0.02;
const KM_PER_DEGREE: f64 = 111.2;
/// A flight has arrived when it is this close to its destination.
const ARRIVAL_KM: f64 = 10.0;

struct Flight {
    number: usize,
    lat: f64,
    lon: f64,
    /// An index into `AIRPORTS`.
    destination: usize,
    speed_kmh: f64,
}

impl Flight {
    /// The flight starts at its destination, so its first step picks a new one.
    fn new(number: usize) -> Self {
        let destination = number % AIRPORTS.len();
        let (_, lat, lon) = AIRPORTS[destination];
        Self { number, lat, lon, destination, speed_kmh: 300.0 }
    }

    /// Flies one step toward the destination, and returns the heading in degrees.
    fn advance(&mut self) -> f64 {
        let (_, lat, lon) = AIRPORTS[self.destination];
        // A degree of longitude is shorter than a degree of latitude by this factor.
        let lon_scale = self.lat.to_radians().cos();
        let north = lat - self.lat;
        let east = (lon - self.lon) * lon_scale;
        let remaining_km = north.hypot(east) * KM_PER_DEGREE;
        if remaining_km < ARRIVAL_KM {
            // Flights skip different numbers of airports, so that their routes differ.
            let skipped = self.number * 3 % (AIRPORTS.len() - 1);
            self.destination = (self.destination + 1 + skipped) % AIRPORTS.len();
            return self.advance();
        }
        // Accelerate to cruising speed, and slow down near the destination.
        let cruise_kmh = 450.0 + 35.0 * self.number as f64;
        let approach_kmh = 250.0 + remaining_km * 2.0;
        self.speed_kmh = (self.speed_kmh + 25.0).min(cruise_kmh).min(approach_kmh);
        let fraction = self.speed_kmh * HOURS_PER_STEP / remaining_km;
        self.lat += north * fraction;
        self.lon += east * fraction / lon_scale;
        east.atan2(north).to_degrees().rem_euclid(360.0)
    }
}

fn main() {
    let mut flights: Vec<_> = (0..FLIGHT_COUNT).map(Flight::new).collect();
    loop {
        for flight in &mut flights {
            let heading = flight.advance();
            let Flight { number, lat, lon, destination, speed_kmh: speed } = *flight;
            let line = format!(
                r#"{{"id":"MG{}","to":"{}","speed":{speed:.0},"heading":{heading:.0},"lat":{lat:.4},"lon":{lon:.4}}}"#,
                101 + number,
                AIRPORTS[destination].0
            );
            // Writing fails when the reader has closed the pipe.
            if writeln!(io::stdout(), "{line}").is_err() {
                return;
            }
        }
        sleep(PAUSE);
    }
}
