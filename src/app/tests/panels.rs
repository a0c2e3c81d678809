//! Scrolling and closing panels, and how long a notice stays.

use crossterm::event::{Event, KeyCode};

use super::Driver;
use crate::app::Action;

#[test]
fn the_help_scrolls_no_further_than_its_end_without_being_drawn() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.send(Event::Resize(50, 12));
    driver.type_keys("?");
    for _ in 0..200 {
        driver.press(KeyCode::PageDown);
    }
    let end = driver.app.page().unwrap().overflow();
    assert!(end > 0);
    driver.press(KeyCode::Up);
    assert_eq!(driver.app.panels().scroll(), end - 1);
    driver.send(Event::Resize(120, 400));
    assert_eq!(driver.app.panels().scroll(), 0);
}

#[test]
fn escape_closes_the_panel_then_the_chain_then_the_ruler() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.type_keys("mt?");
    for open in [[false, true, true], [false, false, true], [false, false, false]] {
        driver.type_keys("\x1b");
        let panels = driver.app.panels();
        let ruler = driver.app.ruler();
        assert_eq!([panels.open().is_some(), panels.shows_chain(), ruler.is_active()], open);
    }
}

#[test]
fn a_notice_survives_background_results_and_a_resize_but_not_a_key() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.type_keys("<");
    driver.wait_until(|app| app.search().has_gazetteer());
    driver.app.update(Action::PollBackground);
    driver.send(Event::Resize(90, 30));
    assert_eq!(driver.app.panels().notice(), Some("There is no earlier place to go back to."));
    driver.type_keys("l");
    assert_eq!(driver.app.panels().notice(), None);
}
