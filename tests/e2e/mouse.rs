//! Using the explorer with the mouse: clicks on each part of the screen, the context menu, and
//! terminals that report the mouse in pixels.

use crate::link::unpaced;
use crate::support::command::Home;
use crate::support::session::{Session, place_of, sidebar};
use crate::support::{assert_near, eventually};

fn explore(arguments: &str) -> Session {
    Session::explore(&Home::new(), [80, 24], arguments)
}

#[test]
fn a_click_on_a_search_result_goes_there_and_shows_its_exact_position() {
    let session = explore("");
    session.click_on("/ search");
    session.send("Portland");
    let row = place_of(&session.wait_for("Portland, Maine"), "Portland, Maine").unwrap();
    session.click(row);
    // A slight movement reports the same cell again. That must not move the pointer off the result.
    session.move_to(row);
    session.send("]");
    session.wait_for_row("bearing", "15°");
    assert_eq!(sidebar(&session.screen(), "POINTER").unwrap(), "exact");
    assert_near(session.number("lat"), 43.657, 0.01);
}

#[test]
fn a_clicked_spot_can_be_copied_from_the_sidebar() {
    let session = explore("--zoom 5 48.0,10.0");
    session.hover([40, 5]);
    let lat = sidebar(&session.screen(), "lat").unwrap();
    session.click([40, 5]);
    session.hover([24, 3]);
    session.move_to([18, 2]);
    session.wait_for_cell([40, 5]);
    session.click([18, 2]);
    session.wait_for("clipboard");
    assert_eq!(format!("{}°", session.clipboard()), lat);
}

#[test]
fn the_title_the_hints_and_the_sidebars_edge_are_clickable() {
    let session = explore("--zoom 5 48.0,10.0");
    session.click_on("offline");
    session.wait_for("vector street map");
    session.click_on("×");
    session.click_on("? help");
    session.wait_for("type to search");
    session.send("theme");
    session.click_on("change the theme");
    session.wait_for("theme: light");
    session.click([22, 5]);
    session.wait_for_all(&[
        "sidebar: off",
        "lat 48.000000° lon 10.000000°",
        "world x 4323.",
        "view x 320 y 160 px",
        "document x 320 y 176 px",
    ]);
    session.click_on("»");
    session.wait_for("POINTER");
}

#[test]
fn the_right_button_offers_what_can_be_done_there() {
    let session = explore("--zoom 5 0.0,0.0");
    session.press_right([31, 4]);
    session.click_on("measure from here");
    // The two cells are 20 columns apart: 160 of the 8,192 pixels around the equator.
    session.hover([51, 4]);
    session.wait_until("the next leg", |screen| {
        sidebar(screen, "length").is_some_and(|km| km.starts_with("779."))
    });
    session.press_right([51, 4]);
    session.click_on("measure to here, and end");
    session.wait_for("c copies it");
    session.hover([30, 9]);
    session.send("c");
    session.wait_for("clipboard");
    assert!(session.clipboard().starts_with("length 779."), "{}", session.clipboard());
    session.send("\x1b");
    session.wait_until("no ruler", |screen| !screen.contents().contains("RULER"));
}

#[test]
fn the_sidebar_hides_a_layer_and_its_overview_moves_the_map() {
    let home = Home::new();
    home.write("hut.csv", "name,lat,lon\nRefuge,46.43,13.74\n");
    let session = Session::explore(&home, [120, 48], "hut.csv --zoom 3");
    let [_, row] = place_of(&session.wait_for("● hut.csv"), "● hut.csv").unwrap();
    session.wait_for("Refuge");
    session.click([19, row]);
    let screen = session.wait_until("no hut", |screen| !screen.contents().contains("Refuge"));
    let [_, bottom] = place_of(&screen, "━┛").unwrap();
    // On the overview map of the world, southern Africa is just below the outline of the view.
    session.click([11, bottom + 1]);
    session.wait_for("Johannesburg");
}

#[test]
fn any_action_is_found_by_name_and_says_what_it_did() {
    let session = explore("--zoom 5 48.0,10.0");
    for (typed, said) in [
        (":grid\r", "grid: latitude and longitude"),
        (":braille\r", "glyphs: braille"),
        (":Labels\r", "labels: off"),
        (":imperial\r", "units: imperial"),
        (":measure\r", "Click or press Enter to add a point"),
        (":open file\r", "Add a layer"),
    ] {
        session.send(typed);
        session.wait_for(said);
    }
}

/// Starts the explorer at 80×24, and then sends a terminal's replies by hand: the cell size and the
/// window size in pixels, and that mode 1016 (the mouse in pixels) is available.
fn with_sizes([cell_width, cell_height]: [u16; 2], [width, height]: [u16; 2]) -> Session {
    let session = unpaced(&Home::new(), [80, 24], "--zoom 16 35.69,139.69");
    session
        .send(&format!("\x1b[6;{cell_height};{cell_width}t\x1b[4;{height};{width}t\x1b[?1016;2$y"));
    session.hover([29, 5]);
    session.hover([30, 5]);
    session
}

#[test]
fn a_mouse_that_reports_pixels_gives_a_more_precise_readout() {
    let session = with_sizes([10, 20], [800, 480]);
    session.wait_for_row("POINTER", "±16 m");
    eventually("the switch", || session.output().contains("\x1b[?1016h"));
    // Confirm the mode, and move to pixel (303, 108). Cells of 10×20 scale that to (242, 86) at
    // 8×16.
    session.send("\x1b[?1016;1$y\x1b[<35;303;108M");
    session.wait_for_pair("document", ["242 px", "86 px"]);
    session.wait_for_row("POINTER", "±1.9 m");
    // kitty sends button 288 when the mouse leaves the window. The pointer must stay where it was.
    session.send("\x1b[<288;700;400M]");
    session.wait_for_row("bearing", "15°");
    session.wait_for_cell([30, 5]);
}

#[test]
fn cells_of_a_fractional_size_keep_the_mouse_in_cells() {
    // VS Code, for example, reports a cell of 7.5×16.5 pixels as 8×17.
    assert!(!with_sizes([8, 17], [600, 396]).output().contains("\x1b[?1016h"));
}

#[test]
fn a_drag_goes_on_outside_the_window_and_the_keypad_zooms() {
    let session = Session::explore(&Home::new(), [80, 44], "--zoom 5 0.0,0.0");
    // Drag by 64 columns, a sixteenth of the world, to a negative column. `\x1bOk` is the keypad's
    // +.
    session.send("\x1b[<0;41;6M\x1b[<32;-23;6M\x1b[<0;-23;6m\x1bOk");
    session.wait_for_row("zoom", "6");
    session.wait_for("22.50°E");
}
