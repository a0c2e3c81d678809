//! `--gps`, first against a fake gpsd that the test plays, and then against the real one.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use crate::support::command::Home;
use crate::support::session::Session;

fn explore(home: &Home, port: u16) -> Session {
    Session::explore(home, [100, 30], &format!("--offline --source builtin --gps=127.0.0.1:{port}"))
}

/// Accepts a connection from mapglass, and checks that it asks gpsd for JSON reports.
fn accept_client(listener: &TcpListener) -> TcpStream {
    let stream = listener.accept().unwrap().0;
    let mut request = String::new();
    BufReader::new(&stream).read_line(&mut request).unwrap();
    assert_eq!(request, "?WATCH={\"enable\":true,\"json\":true};\n");
    stream
}

#[test]
fn each_gps_state_is_shown_and_a_lost_connection_is_retried() {
    let home = Home::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let session = explore(&home, port);
    let mut gpsd = accept_client(&listener);
    let fix = r#"{"class":"TPV","mode":3,"lat":48.1,"lon":11.5,"eph":4.2,"speed":10,"track":90}"#;
    for (report, words) in [
        (r#"{"class":"DEVICES","devices":[]}"#, &["GPS: gpsd has no receiver"][..]),
        (r#"{"class":"TPV","mode":1}"#, &["GPS: no fix"]),
        (fix, &["GPS: 3D fix · ±5 m · 36.0 km/h · 90°", "→GPS", "48.100000°"]),
        (r#"{"class":"TPV","mode":2,"lat":48.2,"lon":11.5}"#, &["GPS: 2D fix", "48.200000°"]),
        (r#"{"class":"TPV","mode":0,"lat":1,"lon":1}"#, &["GPS: no fix", "last fix", "48.200000°"]),
    ] {
        writeln!(gpsd, "{report}\r").unwrap();
        session.wait_for_all(words);
    }
    drop(gpsd);
    session.wait_for(&format!("GPS: no gpsd at 127.0.0.1:{port}, trying again"));
    let mut gpsd = accept_client(&listener);
    writeln!(gpsd, "{fix}").unwrap();
    session.wait_for("36.0 km/h");
}

/// Ends gpsfake with SIGTERM when dropped. SIGKILL would leave the gpsd that it started running.
struct Gpsfake(Child);

impl Drop for Gpsfake {
    fn drop(&mut self) {
        _ = std::process::Command::new("kill").arg(self.0.id().to_string()).status();
        _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs gpsd and gpsfake"]
fn the_map_follows_the_real_gpsd() {
    let home = Home::new().with("PATH", "/usr/sbin:/usr/bin:/sbin:/bin");
    // An NMEA sentence ends with a checksum, the XOR of its bytes.
    let sentence =
        |body: String| format!("${body}*{:02X}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte));
    let second = |second: u32| {
        let start = format!("1235{second:02}.00");
        sentence(format!("GPGGA,{start},4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,"))
            + &sentence("GPGSA,A,3,04,05,,09,12,,,24,,,,,2.5,0.9,2.1".into())
            + &sentence(format!("GPRMC,{start},A,4807.038,N,01131.000,E,022.4,084.4,230324,,"))
    };
    home.write("drive.nmea", (0..60).map(second).collect::<String>());
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let session = explore(&home, port);
    session.wait_for("GPS: no gpsd at");
    let mut command = home.command("gpsfake");
    command.args(["-q", "-c", "0.05", "-P", &port.to_string(), "drive.nmea"]);
    let gpsfake = Gpsfake(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    // The sentences say 22.4 knots, at 48°07.038′ N and 11°31′ E.
    session.wait_for_all(&["GPS: 3D fix · ±", "41.5 km/h · 84°", "48.117300°", "11.516667°"]);
    drop(gpsfake);
    session.wait_for_all(&["GPS: no gpsd at", "last fix"]);
}
