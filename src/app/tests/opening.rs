//! Inputs of the command line that arrive while the explorer runs.

use std::sync::Arc;

use super::held_source::Huts;
use super::{Driver, layer, position};
use crate::app::{Action, Effect, Framing, Input, Job, Reporter, SlowStart};
use crate::features::Feature;
use crate::layers::Layer;
use crate::style::StyleOption;
use crate::testing::assert_near;
use crate::widget::MapState;

/// An explorer that was started with two slow inputs, and the quick one `b` between them.
fn start(flag_error: Option<&'static str>) -> (Driver, [Reporter; 2]) {
    let mut map = MapState::new(Default::default());
    let quick = Input::opened(vec![map.layers_mut().push(layer("b"))]);
    let [(first, to_first), (last, to_last)] =
        ["a", "c"].map(|spec| Job::new(spec, Arc::new(|| {})));
    let slow_start = SlowStart {
        inputs: vec![Input::pending(first), quick, Input::pending(last)],
        stand_ins: Vec::new(),
        framing: Some(Framing::default()),
        check_flags: Some(Box::new(move |_| flag_error.map_or(Ok(()), |text| Err(text.into())))),
    };
    (Driver::starting(slow_start, None, map), [to_first, to_last])
}

fn deliver(driver: &mut Driver, reporter: &Reporter, layer: Layer) -> Option<Effect> {
    reporter.finish(Ok(vec![layer]));
    driver.app.update(Action::PollBackground)
}

fn far_east(name: &str) -> Layer {
    Layer::features(name, [Feature::point(position(46.4, 33.7)).with("height", 5)])
}

fn names(driver: &Driver) -> Vec<&str> {
    driver.app.map().layers().iter().skip(1).map(|(_, layer)| layer.name()).collect()
}

#[test]
fn layers_are_stacked_in_the_order_of_the_arguments_and_all_come_into_view() {
    let (mut driver, [first, last]) = start(None);
    deliver(&mut driver, &last, layer("c"));
    deliver(&mut driver, &first, far_east("a"));
    assert_eq!(names(&driver), ["a", "b", "c"]);
    assert_near(driver.app.map().camera().center().lon(), 23.7, 1e-6);
}

#[test]
fn a_view_that_the_user_has_moved_stays() {
    let (mut driver, [first, last]) = start(None);
    driver.type_keys("-");
    let own = driver.app.map().camera().clone();
    deliver(&mut driver, &first, far_east("a"));
    deliver(&mut driver, &last, layer("c"));
    assert_eq!(*driver.app.map().camera(), own);
}

#[test]
fn a_bad_flag_ends_the_program_unless_the_user_has_begun() {
    for keys in ["", "+"] {
        let (mut driver, [first, last]) = start(Some("--where: no such field"));
        driver.type_keys(keys);
        assert_eq!(deliver(&mut driver, &first, layer("a")), None);
        let effect = deliver(&mut driver, &last, layer("c"));
        let failure = driver.app.take_aftermath().failure.map(|error| error.to_string());
        if keys.is_empty() {
            assert_eq!(effect, Some(Effect::Quit));
            assert_eq!(failure.as_deref(), Some("--where: no such field"));
        } else {
            assert!(effect.is_none() && failure.is_none());
            assert_eq!(driver.app.panels().notice(), Some("--where: no such field"));
        }
    }
}

#[test]
fn the_finished_layer_takes_the_place_and_the_look_of_the_growing_one() {
    let (mut driver, [_, last]) = start(None);
    last.show_growing(Arc::<Huts>::default().layer());
    driver.app.update(Action::PollBackground);
    assert_eq!(names(&driver), ["b", "huts"]);
    driver.type_keys("oJhFheight > 9\n");
    deliver(&mut driver, &last, far_east("huts"));
    driver.wait_until(|app| app.layers().openings.pending().count() == 1);
    assert_eq!(names(&driver), ["huts", "b"]);
    let (_, finished) = driver.app.map().layers().iter().nth(1).unwrap();
    assert_eq!(finished.summary(), "0 of 1 pass");
    assert_eq!(finished.style_option(StyleOption::Where), Some("height > 9"));
    assert_eq!(finished.opacity(), 0.9);
}

#[test]
fn a_failure_takes_the_growing_layer_away() {
    let (mut driver, [first, _]) = start(None);
    first.show_growing(Arc::<Huts>::default().layer());
    driver.app.update(Action::PollBackground);
    driver.type_keys("+");
    first.finish(Err("a: the connection was lost".into()));
    driver.app.update(Action::PollBackground);
    assert_eq!(names(&driver), ["b"]);
    assert_eq!(driver.app.panels().notice(), Some("a: the connection was lost"));
}
