//! Bytes and time on the link, beside mapterm and chafa, at 160×48 in true colour.

#[path = "../tests/support/mod.rs"]
mod support;

use std::thread::sleep;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::graphics::{FOOT, KITTY, OLD_KITTY, Profile};
use support::link::{Link, ONE_MEGABIT};
use support::server::{Reply, Server};
use support::session::{Session, sidebar};
use support::ssh::Sshd;
use support::{median_ms, sample};

const SIZE: [u16; 2] = [160, 48];
const QUIET: Duration = Duration::from_millis(400);

/// As SSH hands output on, and slow only after the program has measured it.
const IN_PIECES: Link = Link { packet: 4096, clear_for: Duration::from_millis(350), ..ONE_MEGABIT };

struct Program {
    name: &'static str,
    command: String,
    /// `None` for a terminal without graphics.
    terminal: Option<Profile>,
}

impl Program {
    fn start(&self, home: &Home, link: Option<Link>) -> Session {
        self.start_as(home, link, &Vec::from_iter(self.command.split(' ')))
    }

    fn start_as(&self, home: &Home, link: Option<Link>, words: &[&str]) -> Session {
        match (self.terminal, link) {
            (Some(profile), _) => Session::with_graphics(profile, link, home, SIZE, words),
            (None, Some(link)) => Session::over(link, home, SIZE, words),
            (None, None) => Session::start(home, SIZE, words, true),
        }
    }
}

/// Nothing but loopback can be reached, whatever a peer's defaults are.
fn home() -> Home {
    let dead_end = "http://127.0.0.1:9";
    let home = Home::online().with("HTTP_PROXY", dead_end).with("HTTPS_PROXY", dead_end);
    home.with("NO_PROXY", "127.0.0.1")
}

/// The bytes that `act` causes, and the time until the last of them.
fn cost(session: &Session, act: impl FnOnce()) -> (usize, Duration) {
    let before = session.seen(|seen| seen.bytes.len());
    let started = Instant::now();
    act();
    let last_at = || session.seen(|seen| seen.last_at.max(started));
    while last_at().elapsed() < QUIET {
        sleep(QUIET / 8);
    }
    (session.seen(|seen| seen.bytes.len()) - before, last_at() - started)
}

fn kilobytes(costs: &[(usize, Duration)]) -> String {
    format!("{:.2} KB", costs.iter().map(|cost| cost.0).max().unwrap() as f64 / 1e3)
}

fn milliseconds(costs: &[(usize, Duration)]) -> String {
    format!("{:.1} ms", median_ms(costs.iter().map(|cost| cost.1)))
}

/// Bytes are the most of several tries; times are medians.
fn locally(program: &Program) -> Vec<(&'static str, String)> {
    let home = home();
    let session = &program.start(&home, None);
    cost(session, || sleep(QUIET));
    cost(session, || session.mouse(35, [80, 20]));
    let idle = [cost(session, || sleep(Duration::from_secs(1)))];
    let hovers: Vec<_> = (0..5)
        .map(|step| cost(session, || session.mouse(35, [40 + 20 * step, 5 + 8 * step])))
        .collect();
    let arrows =
        ["C", "D", "A", "B"].map(|key| cost(session, || session.send(&format!("\x1b[{key}"))));
    let zooms = ["-", "+"].map(|key| cost(session, || session.send(key)));
    cost(session, || session.mouse(0, [80, 20]));
    let across: Vec<_> =
        (81..88).map(|column| cost(session, || session.mouse(32, [column, 20]))).collect();
    let back: Vec<_> =
        (80..87).rev().map(|column| cost(session, || session.mouse(32, [column, 20]))).collect();
    let down: Vec<_> = (21..28).map(|row| cost(session, || session.mouse(32, [80, row]))).collect();
    vec![
        ("drag by one column", kilobytes(&across)),
        ("the same, back", kilobytes(&back)),
        ("drag by one row", kilobytes(&down)),
        ("arrow key", kilobytes(&arrows)),
        ("zoom step", kilobytes(&zooms)),
        ("hover", format!("{} B", hovers.iter().map(|cost| cost.0).max().unwrap())),
        ("idle", format!("{} B", idle[0].0)),
        ("drag event to last byte", milliseconds(&[across, down].concat())),
    ]
}

fn on_slow_links(program: &Program) -> Vec<(&'static str, String)> {
    let over_ssh = || {
        let home = home();
        let server = Sshd::start(&home).behind(ONE_MEGABIT);
        let variables = home.variables().map(|(name, value)| format!("'{name}={value}'"));
        let variables = Vec::from_iter(variables).join(" ");
        let words = server.command(&format!("env {variables} {}", program.command));
        let session =
            program.start_as(&home, None, &Vec::from_iter(words.iter().map(String::as_str)));
        session.wait_until("the map", |screen| screen.alternate_screen());
        after_a_drag(program, &session)
    };
    vec![
        ("1 Mbit/s", after_a_drag(program, &program.start(&home(), Some(ONE_MEGABIT)))),
        ("1 Mbit/s in pieces", after_a_drag(program, &program.start(&home(), Some(IN_PIECES)))),
        ("1 Mbit/s through OpenSSH", over_ssh()),
    ]
}

/// Three seconds of dragging at 60 events a second, with the wheel turned four times. Gives the
/// times from then until the sidebar is right, and until the picture is complete.
fn after_a_drag(program: &Program, session: &Session) -> String {
    cost(session, || sleep(QUIET));
    session.mouse(0, [80, 20]);
    for step in 0..180u16 {
        let cell = [60 + (step % 80).abs_diff(40), 10 + (step / 2 % 40).abs_diff(20)];
        session.mouse(32, cell);
        if step % 45 == 40 {
            session.mouse(if step % 90 == 40 { 65 } else { 64 }, cell);
        }
        sleep(Duration::from_micros(16_667));
    }
    let ended = Instant::now();
    let mut sidebar_after = "–".to_owned();
    let (_, complete) = cost(session, || {
        session.mouse(32, [101, 31]);
        if program.name.starts_with("mapglass") {
            session.wait_until("the sidebar", |screen| {
                sidebar(screen, "cell").is_some_and(|cell| cell == "col 101 row 31")
            });
            sidebar_after = format!("{:.2}", ended.elapsed().as_secs_f64());
        }
    });
    format!("{sidebar_after}; {:.2} s", complete.as_secs_f64())
}

/// Views of our own that the peer has no counterpart for. Ctrl+L makes a frame from nothing.
fn other_views() {
    let paris = format!("{} --zoom 16 48.858,2.340", sample("osm-paris"));
    let boston = format!(
        "{} --zoom 15 42.3585,-71.0596",
        sample("vector-openmaptiles/world-boston.mbtiles")
    );
    for (name, view, terminal) in [
        ("Paris in UTM", format!("{paris} --crs utm"), None),
        ("Paris, kitty 0.26", paris.clone(), Some(OLD_KITTY)),
        ("Paris, sixel", paris, Some(FOOT)),
        ("Boston", boston.clone(), None),
        ("Boston, kitty", boston.clone(), Some(KITTY)),
        ("Boston, kitty 0.26", boston.clone(), Some(OLD_KITTY)),
        ("Boston, sixel", boston, Some(FOOT)),
    ] {
        let home = home();
        let command = format!("{BINARY} --graphics auto {view}");
        let session = &Program { name, command, terminal }.start(&home, None);
        cost(session, || sleep(QUIET));
        let frames: Vec<_> = (0..9).map(|_| cost(session, || session.send("\x0c"))).collect();
        let zooms = ["-", "+", "+"].map(|key| cost(session, || session.send(key)));
        cost(session, || session.send("-"));
        cost(session, || session.mouse(0, [80, 20]));
        let drag = |cell| cost(session, || session.mouse(32, cell));
        let down: Vec<_> = (21..29).map(|row| drag([80, row])).collect();
        (81..89).for_each(|column| _ = drag([column, 28]));
        let back: Vec<_> = (80..88).rev().map(|column| drag([column, 28])).collect();
        println!(
            "{name}: zoom step {}, a column back {}, a row {}, full frame {}",
            kilobytes(&zooms),
            kilobytes(&back),
            kilobytes(&down),
            milliseconds(&frames)
        );
    }
}

/// One still picture: chafa is handed the mosaic ready-made.
fn stills() {
    let home = home();
    support::picture::paris_mosaic().save(home.path("mosaic.png")).unwrap();
    let ours = format!(
        "{BINARY} render --source {} --size 160x48 --detail fine --zoom 16 48.858,2.340",
        sample("osm-paris")
    );
    let theirs =
        "chafa -w 9 -f symbols -c full --symbols block+space --stretch -s 160x48 mosaic.png";
    for (name, command) in [("mapglass", ours.as_str()), ("chafa", theirs)] {
        let words: Vec<_> = command.split(' ').collect();
        let run = |_| {
            let started = Instant::now();
            (home.pipe(b"", words[0], &words[1..]).ok().len(), started.elapsed())
        };
        let runs: Vec<_> = (0..9).map(run).collect();
        println!("one still picture, {name}: {}, {}", kilobytes(&runs), milliseconds(&runs));
    }
}

fn side_by_side(measure: fn(&Program) -> Vec<(&'static str, String)>) {
    let tiles = Server::of_folder(sample("osm-paris"));
    let nothing = Server::new(|_| Reply::status(204));
    let ours =
        format!("{BINARY} --graphics auto --source {} --zoom 16 48.858,2.340", tiles.template());
    // Its zooms count 512-pixel tiles, and it always has a vector source, here an empty one.
    let theirs = |mode| {
        format!(
            "env MAPTERM_GRAPHICS={mode} {} {}/{{z}}/{{x}}/{{y}}.pbf --raster {} --at 48.858,2.340 -z 15",
            std::env::var("MAPTERM").unwrap_or("mapterm".into()),
            nothing.url,
            tiles.template()
        )
    };
    let programs = [
        Program { name: "mapglass", command: ours.clone(), terminal: None },
        Program { name: "mapterm", command: theirs("cells"), terminal: None },
        Program { name: "mapglass, kitty", command: ours, terminal: Some(KITTY) },
        Program { name: "mapterm, kitty", command: theirs("kitty"), terminal: Some(KITTY) },
    ];
    let columns = programs.each_ref().map(measure);
    println!("{:26}{}", "", programs.map(|program| format!("{:>17}", program.name)).concat());
    for (row, (what, _)) in columns[0].iter().enumerate() {
        println!(
            "{what:26}{}",
            columns.each_ref().map(|column| format!("{:>17}", column[row].1)).concat()
        );
    }
}

/// Words on the command line choose among the parts.
fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 4] = [
        ("local", || side_by_side(locally)),
        ("slow", || side_by_side(on_slow_links)),
        ("views", other_views),
        ("stills", stills),
    ];
    for (name, run) in parts {
        if words.is_empty() || words.iter().any(|word| word == name) {
            run();
        }
    }
}
