//! The map widget as another program would embed it, using only the crate's public items.

use mapglass::coords::{Camera, LatLon};
use mapglass::crossterm::event::{
    Event, KeyModifiers, MouseButton::Left, MouseEvent, MouseEventKind,
};
use mapglass::features::Feature;
use mapglass::layers::{Layer, Status};
use mapglass::ratatui::buffer::Buffer;
use mapglass::ratatui::layout::{Position, Rect};
use mapglass::ratatui::widgets::StatefulWidget;
use mapglass::{Map, MapState, Response};

/// Where the map is drawn. It is away from the buffer's corner, so that a missing offset would
/// show.
const AREA: Rect = Rect::new(10, 2, 60, 20);

fn lat_lon(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn state() -> MapState {
    let mut state = MapState::new(Camera::new(lat_lon(48.0, 10.0), 7.0).unwrap());
    state.set_area(AREA);
    state
}

fn draw(state: &mut MapState) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
    Map::new().render(AREA, &mut buffer, state);
    buffer
}

fn mouse(state: &mut MapState, kind: MouseEventKind, column: u16, row: u16) -> Option<Response> {
    state.handle_event(&Event::Mouse(MouseEvent {
        kind,
        column,
        row,
        modifiers: KeyModifiers::NONE,
    }))
}

#[test]
fn a_drag_moves_the_map_with_the_mouse_and_is_not_a_click() {
    let mut state = state();
    let spot = state.position_at(Position::new(20, 5)).unwrap().geodetic;
    // A drag that starts outside the map's area is ignored.
    assert_eq!(mouse(&mut state, MouseEventKind::Down(Left), 3, 5), None);
    assert_eq!(mouse(&mut state, MouseEventKind::Drag(Left), 4, 5), None);
    mouse(&mut state, MouseEventKind::Down(Left), 20, 5);
    assert_eq!(mouse(&mut state, MouseEventKind::Drag(Left), 0, 0), Some(Response::Moved));
    assert_eq!(mouse(&mut state, MouseEventKind::Up(Left), 50, 15), Some(Response::Moved));
    mouse(&mut state, MouseEventKind::ScrollUp, 50, 15);
    assert_eq!((state.cell_of(spot), state.camera().zoom()), (Some(Position::new(50, 15)), 8.0));

    mouse(&mut state, MouseEventKind::Down(Left), 30, 9);
    let click = mouse(&mut state, MouseEventKind::Up(Left), 30, 9);
    assert_eq!(click, Some(Response::Clicked(Position::new(30, 9))));
}

#[test]
fn a_marker_moves_by_its_id_and_is_found_in_its_cell() {
    let mut state = state();
    let field = Feature::area([
        lat_lon(47.0, 9.0),
        lat_lon(47.0, 11.0),
        lat_lon(49.0, 11.0),
        lat_lon(49.0, 9.0),
    ]);
    let fields = state.layers_mut().push(Layer::features("fields", [field.named("Field")]));
    let fleet = state.layers_mut().push(Layer::features("fleet", []));
    for position in [lat_lon(48.2, 9.5), lat_lon(47.7, 10.6)] {
        let tractor = Feature::point(position).with_id(1).named("Tractor").with("fuel", 0.5);
        state.layers_mut().get_mut(fleet).unwrap().set_feature(tractor);
        let frame = draw(&mut state);
        let cell = state.cell_of(position).unwrap();
        let markers: Vec<_> =
            AREA.positions().filter(|&cell| frame[cell].symbol() == "●").collect();
        assert_eq!(markers, [cell]);
        let hits = state.features_at(cell);
        let found: Vec<_> = hits.iter().map(|hit| (hit.layer, hit.feature.name())).collect();
        assert_eq!(found, [(fleet, "Tractor"), (fields, "Field")]);
        assert_eq!(hits[0].feature.get("fuel").unwrap().as_f64(), Some(0.5));
    }
    assert_eq!(state.layers().get(fleet).unwrap().status(), Status::Ready);
}

#[test]
fn a_fit_takes_the_short_way_across_the_date_line() {
    let mut state = state();
    let ends = [lat_lon(-17.0, 179.0), lat_lon(-16.0, -179.0)];
    state.fit(ends).unwrap();
    let [west, east] = ends.map(|end| state.cell_of(end).unwrap());
    assert!(east.x > west.x + 30, "{west} {east}");

    let id = state.layers_mut().push(Layer::features("one", [Feature::point(lat_lon(60.0, 5.0))]));
    state.fit_layer(id).unwrap();
    assert_eq!(state.cell_of(lat_lon(60.0, 5.0)), Some(Position::new(40, 12)));
}
