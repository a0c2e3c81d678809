//! Measures the bytes that mapglass sends to the terminal and how long they take, and compares it
//! with mapterm and chafa. The screen has 160×48 cells and true colour.
//!
//! It needs the samples that `MAPGLASS_SAMPLES` names, mapterm (on the path or in `MAPTERM`), chafa
//! and sshd. The words `local`, `slow`, `views`, `ruler` and `stills` on the command line select
//! parts.

#[path = "../tests/support/mod.rs"]
mod support;

use std::thread::sleep;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::graphics::{FOOT, KITTY, MLTERM, OLD_KITTY, Profile, SIXEL_XTERM};
use support::link::{Link, ONE_MEGABIT};
use support::server::{Reply, Server};
use support::session::{Session, WHEEL_DOWN, WHEEL_UP, sidebar};
use support::ssh::Sshd;
use support::{max_ms, median_ms, sample};

const SIZE: [u16; 2] = [160, 48];
/// Output counts as finished after this much silence.
const QUIET: Duration = Duration::from_millis(400);
/// The same for one step of a drag.
const QUIET_IN_A_DRAG: Duration = Duration::from_millis(40);

const DRAG_START: [u16; 2] = [90, 30];
/// The legs of the drag, each as a step in columns and rows and the number of steps: left, up, right,
/// and then diagonally down.
const DRAG_LEGS: [([i16; 2], usize); 4] =
    [([-1, 0], 48), ([0, -1], 24), ([1, 0], 48), ([1, 1], 30)];

/// A link that delivers output in large pieces, as SSH does, and that becomes slow only after the
/// program has measured it.
const BURSTY_LINK: Link =
    Link { packet: 4096, clear_for: Duration::from_millis(350), ..ONE_MEGABIT };

/// A map viewer to measure, and the terminal to run it in.
struct Program {
    name: &'static str,
    command: String,
    /// The terminal's graphics, or `None` for a terminal without any.
    terminal: Option<Profile>,
}

impl Program {
    fn start(&self, home: &Home, link: Option<Link>) -> Session {
        self.start_command(home, link, &self.command.split(' ').collect::<Vec<_>>())
    }

    /// Starts another command line, such as that of `ssh`, in this program's terminal.
    fn start_command(&self, home: &Home, link: Option<Link>, words: &[&str]) -> Session {
        match (self.terminal, link) {
            (Some(profile), _) => Session::with_graphics(profile, link, home, SIZE, words),
            (None, Some(link)) => Session::over(link, home, SIZE, words),
            (None, None) => Session::start(home, SIZE, words, true),
        }
    }
}

/// A home whose proxy settings lead nowhere, so that another viewer can reach only loopback,
/// whatever its default sources are.
fn home() -> Home {
    let closed_port = "http://127.0.0.1:9";
    let home = Home::online().with("HTTP_PROXY", closed_port).with("HTTPS_PROXY", closed_port);
    home.with("NO_PROXY", "127.0.0.1")
}

/// The output that an action caused.
#[derive(Clone, Copy)]
struct Cost {
    bytes: usize,
    /// From the start of the action until the last byte.
    time: Duration,
}

/// Runs `action`, waits until the output has finished, and returns what it cost.
fn cost(session: &Session, action: impl FnOnce()) -> Cost {
    cost_until(QUIET, session, action)
}

/// Like [`cost`], but once the output has begun, this much silence ends it.
fn cost_until(quiet: Duration, session: &Session, action: impl FnOnce()) -> Cost {
    let before = bytes_sent(session);
    let started = Instant::now();
    action();
    let last_at = || session.seen(|seen| seen.last_at.max(started));
    while last_at().elapsed() < if last_at() == started { QUIET } else { quiet } {
        sleep(quiet / 4);
    }
    Cost { bytes: bytes_sent(session) - before, time: last_at() - started }
}

fn bytes_sent(session: &Session) -> usize {
    session.seen(|seen| seen.bytes.len())
}

/// What a whole drag cost.
struct Drag {
    /// The cost of each step, by legs.
    legs: [Vec<Cost>; DRAG_LEGS.len()],
    /// All bytes until the picture was complete, including any detail that followed the last step.
    total_bytes: usize,
}

/// Drags the map cell by cell, and waits for the frame of each step.
fn drag(session: &Session) -> Drag {
    let mut cell = DRAG_START;
    cost(session, || session.move_to(cell));
    cost(session, || session.press(cell));
    let before = bytes_sent(session);
    let legs = DRAG_LEGS.map(|(step, count)| {
        let take_step = |_| {
            cell = [0, 1].map(|axis| cell[axis].saturating_add_signed(step[axis]));
            cost_until(QUIET_IN_A_DRAG, session, || session.drag_to(cell))
        };
        (0..count).map(take_step).collect()
    });
    // The pause keeps mapterm from gliding on.
    cost(session, || ());
    cost(session, || session.release(cell));
    Drag { legs, total_bytes: bytes_sent(session) - before }
}

/// The costs of moving the mouse from cell to cell, in turn to the right and down.
fn small_hovers(session: &Session) -> Vec<Cost> {
    cost(session, || session.move_to([110, 26]));
    let cell = |step: u16| [110 + step.div_ceil(2), 26 + step / 2];
    (1..=20)
        .map(|step| cost_until(QUIET_IN_A_DRAG, session, || session.move_to(cell(step))))
        .collect()
}

/// The costs of moving the mouse by 20 columns and 8 rows at once.
fn large_hovers(session: &Session) -> Vec<Cost> {
    cost(session, || session.move_to([40, 5]));
    (1..=5).map(|step| cost(session, || session.move_to([40 + 20 * step, 5 + 8 * step]))).collect()
}

/// Waits until a program that has just started has finished drawing.
fn wait_for_startup(session: &Session) {
    cost(session, || sleep(QUIET));
}

fn max_bytes(costs: &[Cost]) -> usize {
    costs.iter().map(|cost| cost.bytes).max().unwrap()
}

fn kilobytes(bytes: usize) -> String {
    format!("{:.1} KB", bytes as f64 / 1e3)
}

fn max_kilobytes(costs: &[Cost]) -> String {
    kilobytes(max_bytes(costs))
}

fn mean_and_max_bytes(costs: &[Cost]) -> String {
    let total: usize = costs.iter().map(|cost| cost.bytes).sum();
    format!("{}, {} B", total / costs.len(), max_bytes(costs))
}

fn median_time(costs: &[Cost]) -> String {
    format!("{:.2} ms", median_ms(costs.iter().map(|cost| cost.time)))
}

/// Measures common actions without a link, and returns the label and the value of each row of the
/// report. The drag has a fresh start of its own, so that it finds nothing in the terminal or in a
/// cache.
fn locally(program: &Program) -> Vec<(&'static str, String)> {
    let Drag { legs, total_bytes } = {
        let home = home();
        let session = program.start(&home, None);
        wait_for_startup(&session);
        drag(&session)
    };
    let steps = legs.concat();
    let times: Vec<_> = steps.iter().map(|step| step.time).collect();
    let home = home();
    let session = &program.start(&home, None);
    wait_for_startup(session);
    let small_hovers = small_hovers(session);
    let large_hovers = large_hovers(session);
    let idle = cost(session, || sleep(Duration::from_secs(1)));
    let arrows =
        ["C", "D", "A", "B"].map(|key| cost(session, || session.send(&format!("\x1b[{key}"))));
    let zooms = ["-", "+"].map(|key| cost(session, || session.send(key)));
    vec![
        ("a whole drag", kilobytes(total_bytes)),
        ("its worst step", max_kilobytes(&steps)),
        ("its median latency", median_time(&steps)),
        ("its worst latency", format!("{:.1} ms", max_ms(&times))),
        ("worst arrow key", max_kilobytes(&arrows)),
        ("worst zoom step", max_kilobytes(&zooms)),
        ("small hover: mean, worst", mean_and_max_bytes(&small_hovers)),
        ("large hover: mean, worst", mean_and_max_bytes(&large_hovers)),
        ("idle", format!("{} B", idle.bytes)),
    ]
}

/// Measures how soon the program catches up after a drag, on three kinds of slow link.
fn on_slow_links(program: &Program) -> Vec<(&'static str, String)> {
    let over_ssh = || {
        let home = home();
        let server = Sshd::start(&home).behind(ONE_MEGABIT);
        let variables = home.variables().map(|(name, value)| format!("'{name}={value}'"));
        let variables = variables.collect::<Vec<_>>().join(" ");
        let words = server.command(&format!("env {variables} {}", program.command));
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let session = program.start_command(&home, None, &words);
        session.wait_until("the map", |screen| screen.alternate_screen());
        after_a_drag(program, &session)
    };
    vec![
        ("1 Mbit/s", after_a_drag(program, &program.start(&home(), Some(ONE_MEGABIT)))),
        ("1 Mbit/s in pieces", after_a_drag(program, &program.start(&home(), Some(BURSTY_LINK)))),
        ("1 Mbit/s through OpenSSH", over_ssh()),
    ]
}

/// Drags for three seconds at 60 events a second, and turns the wheel four times on the way.
/// Returns the seconds from then until the sidebar is up to date (for mapglass only), and until the
/// picture is complete.
fn after_a_drag(program: &Program, session: &Session) -> String {
    wait_for_startup(session);
    session.press([80, 20]);
    for step in 0..180u16 {
        // A zigzag over 40 columns and 20 rows.
        let cell = [60 + (step % 80).abs_diff(40), 10 + (step / 2 % 40).abs_diff(20)];
        session.drag_to(cell);
        if step % 45 == 40 {
            session.mouse(if step % 90 == 40 { WHEEL_DOWN } else { WHEEL_UP }, cell);
        }
        sleep(Duration::from_micros(16_667));
    }
    let ended = Instant::now();
    let mut sidebar_after = "–".to_owned();
    let complete = cost(session, || {
        session.drag_to([101, 31]);
        if program.name.starts_with("mapglass") {
            session.wait_until("the sidebar", |screen| {
                sidebar(screen, "cell").is_some_and(|cell| cell == "col 101 row 31")
            });
            sidebar_after = format!("{:.2}", ended.elapsed().as_secs_f64());
        }
    });
    format!("{sidebar_after}; {:.2} s", complete.time.as_secs_f64())
}

/// Measures views of mapglass that have no counterpart in mapterm.
fn other_views() {
    let paris = format!("{} --zoom 16 48.858,2.340", sample("osm-paris"));
    let boston = format!(
        "{} --zoom 15 42.3585,-71.0596",
        sample("vector-openmaptiles/world-boston.mbtiles")
    );
    for (name, view, terminal) in [
        ("Paris in UTM", format!("{paris} --crs utm"), None),
        ("Paris, kitty 0.26", paris.clone(), Some(OLD_KITTY)),
        ("Paris, sixel in mlterm", paris.clone(), Some(MLTERM)),
        ("Paris, sixel in foot", paris.clone(), Some(FOOT)),
        ("Paris, sixel in xterm", paris, Some(SIXEL_XTERM)),
        ("Boston", boston.clone(), None),
        ("Boston, kitty", boston.clone(), Some(KITTY)),
        ("Boston, kitty 0.26", boston.clone(), Some(OLD_KITTY)),
        ("Boston, sixel in mlterm", boston.clone(), Some(MLTERM)),
        ("Boston, sixel in foot", boston, Some(FOOT)),
    ] {
        let home = home();
        let command = format!("{BINARY} --graphics auto {view}");
        let session = &Program { name, command, terminal }.start(&home, None);
        wait_for_startup(session);
        // Ctrl+L draws a whole frame from scratch.
        let frames: Vec<_> = (0..9).map(|_| cost(session, || session.send("\x0c"))).collect();
        let zooms = ["-", "+", "+"].map(|key| cost(session, || session.send(key)));
        cost(session, || session.send("-"));
        let Drag { legs, total_bytes } = drag(session);
        let [across, down, _, diagonal] = legs.each_ref().map(|steps| max_kilobytes(steps));
        println!(
            "{name}: zoom step {}, whole drag {}, worst column {across}, worst row {down}, \
             worst diagonal step {diagonal}, full frame {}",
            max_kilobytes(&zooms),
            kilobytes(total_bytes),
            median_time(&frames)
        );
    }
}

/// Measures hovering while the ruler's dotted line follows the pointer.
fn ruler() {
    let home = home();
    let view = format!("--source {} --zoom 16 48.858,2.340", sample("osm-paris"));
    let session = &Session::explore(&home, SIZE, &view);
    wait_for_startup(session);
    cost(session, || session.move_to([30, 40]));
    cost(session, || session.send("m"));
    let [small, large] =
        [small_hovers, large_hovers].map(|hover| mean_and_max_bytes(&hover(session)));
    println!("with the ruler, mean and worst: small hover {small}, large hover {large}");
}

/// Compares `mapglass render` with chafa on one still picture. chafa gets the tiles already joined
/// into a single image.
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
        let (program, arguments) = command.split_once(' ').unwrap();
        let run = |_| {
            let started = Instant::now();
            let bytes = home.run_program(program, arguments).ok().len();
            Cost { bytes, time: started.elapsed() }
        };
        let runs: Vec<_> = (0..9).map(run).collect();
        println!("one still picture, {name}: {}, {}", max_kilobytes(&runs), median_time(&runs));
    }
}

/// Runs `measure` on mapglass and on mapterm, each in cells and with kitty's graphics, and prints
/// the results as a table.
fn side_by_side(measure: fn(&Program) -> Vec<(&'static str, String)>) {
    let tiles = Server::from_folder(sample("osm-paris"));
    let empty_tiles = Server::new(|_| Reply::status(204));
    let ours =
        format!("{BINARY} --graphics auto --source {} --zoom 16 48.858,2.340", tiles.template());
    // mapterm's zoom is one less than ours, because it assumes tiles of 512 pixels. It also
    // requires a vector source, so it gets an empty one.
    let theirs = |mode| {
        format!(
            "env MAPTERM_GRAPHICS={mode} {} {}/{{z}}/{{x}}/{{y}}.pbf --raster {} --at 48.858,2.340 -z 15",
            std::env::var("MAPTERM").unwrap_or("mapterm".into()),
            empty_tiles.url,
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

/// Runs the parts that the command line names, or all of them.
fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 5] = [
        ("local", || side_by_side(locally)),
        ("slow", || side_by_side(on_slow_links)),
        ("views", other_views),
        ("ruler", ruler),
        ("stills", stills),
    ];
    for (name, run) in parts {
        if words.is_empty() || words.iter().any(|word| word == name) {
            run();
        }
    }
}
