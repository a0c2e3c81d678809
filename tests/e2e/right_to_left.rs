//! Hebrew and Arabic in character cells: each name reads the right way in its own place, and what is
//! copied or saved stays in logical order.

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::session::{Session, place_of};
use crate::support::{assert_has, eventually};

const WEST: &str = "תל אביב";
const EAST: &str = "עמק יזרעאל";
const VIEW: &str = "towns.csv --source builtin --labels auto";

/// Hebrew letters do not change their shapes, so a name is seen as its letters in reverse.
fn seen(name: &str) -> String {
    name.chars().rev().collect()
}

fn home() -> Home {
    let home = Home::new();
    let rows = format!("name,kind,lat,lon\n{WEST},עיר,-40.5,-130.8\n{EAST},אזור,-40.5,-130.2\n");
    home.write("towns.csv", rows);
    home
}

#[test]
fn two_names_in_one_row_of_a_printed_map_are_each_turned_in_their_own_place() {
    for color in ["truecolor", "16", "none"] {
        let command = format!("render {VIEW} --zoom 9 --color {color} --title שלום");
        let screen = screen_of(&home().run(&command).ok(), [80, 26]);
        let [west, east] = [WEST, EAST].map(|name| place_of(&screen, &seen(name)).unwrap());
        assert!(west[1] == east[1] && west[0] < east[0], "{}", screen.contents());
        assert!(screen.contents().starts_with(&seen("שלום")));
    }
}

#[test]
fn a_terminal_that_reorders_text_gets_it_in_logical_order_and_so_does_a_file() {
    let command = format!("render {VIEW} --color none");
    assert_has(&home().run(&format!("{command} --bidi off")).ok(), WEST);
    for (variable, value) in [("KONSOLE_VERSION", "221203"), ("TERM", "mlterm")] {
        assert_has(&home().with(variable, value).run(&command).ok(), WEST);
        let forced = home().with(variable, value).run(&format!("{command} --bidi letters"));
        assert_has(&forced.ok(), &seen(WEST));
    }
    assert_has(&home().with("TERM", "xterm-kitty").run(&command).ok(), "אביב תל");

    let home = home();
    for file in ["map.txt", "map.html"] {
        home.run(&format!("{command} -o {file}")).ok();
        assert_has(&std::fs::read_to_string(home.path(file)).unwrap(), WEST);
    }
}

#[test]
fn the_legend_table_inspector_and_search_read_the_right_way_and_a_copy_stays_logical() {
    let home = home();
    let session =
        Session::explore(&home, [120, 36], "towns.csv --labels off --color-by kind --title שלום");
    session.wait_for(&format!("■ {}", seen("אזור")));

    session.send("v");
    let table = session.wait_for_all(&[&seen(WEST), &seen(EAST)]).contents();
    let row = table.lines().rfind(|line| line.contains(&seen(WEST))).unwrap();
    assert!(row.find(&seen(WEST)) < row.find(&seen("עיר")), "the columns moved: {row}");
    session.send("v");
    session.wait_until("the table to close", |screen| !screen.contents().contains(&seen(EAST)));

    session.send("/עמק");
    session.wait_for_all(&[&format!("› {}", seen("עמק")), &seen(EAST)]);
    session.send("\r");
    session.wait_until("the list to close", |screen| !screen.contents().contains("Go to"));
    session.send("\r");
    session.wait_for_all(&["kind", &seen(EAST)]);
    session.send("\rC");
    eventually("the copy", || !session.clipboard().is_empty());
    assert_has(&session.clipboard(), "שלום");
}
