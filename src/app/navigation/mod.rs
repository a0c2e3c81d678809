//! Moves the camera: panning, zooming, rotating, jumping to places, and going back through the
//! jumps.

mod action;
mod choices;
mod history;

pub(crate) use self::action::NavigationAction;
pub(super) use self::choices::{crs_choices, zoom_choices};
use self::history::{History, Visit};
use super::request::{Destination, PointerReset, Request, Requests, notify, report};
use crate::coords::{Camera, CoordError, Crs, DocumentPoint, ViewVector};
use crate::text::shortened;
use crate::widget::MapState;

/// A first view that should show the base map's extent, which its server has not reported yet.
pub(crate) struct AwaitedView {
    /// The zoom or scale from the command line, which overrides the zoom that would fit.
    pub zoom: Option<f64>,
    pub scale: Option<f64>,
    /// Whether the view shown meanwhile is remembered from the last run. If so, it is kept as long
    /// as the base map has tiles there.
    pub stays_if_covered: bool,
}

pub(crate) struct Navigation {
    history: History,
    /// The view that is still to come, and the temporary camera shown until then.
    awaited: Option<(AwaitedView, Camera)>,
    /// The CRS to go back to from the globe.
    flat_crs: Crs,
}

impl Navigation {
    pub(super) fn new(awaited: Option<AwaitedView>, camera: &Camera) -> Self {
        let awaited = awaited.map(|view| (view, camera.clone()));
        Self { history: History::default(), awaited, flat_crs: Crs::default() }
    }

    /// `pivot` is the point that a zoom keeps in place. Without it, the centre stays in place.
    pub(super) fn update(
        &mut self,
        action: NavigationAction,
        map: &mut MapState,
        pivot: Option<DocumentPoint>,
    ) -> Requests<NavigationAction> {
        let bearing = map.camera().bearing();
        match action {
            NavigationAction::Pan(direction) => {
                let step = direction.one_cell();
                map.view.step(step.x, step.y);
                return vec![Request::ResetPointer(PointerReset::AfterPan)];
            }
            NavigationAction::Zoom(steps) => match pivot {
                Some(pivot) => map.view.zoom_about(pivot, steps),
                None => map.camera_mut().zoom_about(ViewVector::zero(), steps),
            },
            NavigationAction::ShowAll => return self.jump(Destination::Everything, map),
            NavigationAction::SetZoom(zoom) => return report(map.camera_mut().set_zoom(zoom)),
            NavigationAction::SetScale(scale) => return report(map.camera_mut().set_scale(scale)),
            NavigationAction::Rotate(degrees) => map.camera_mut().set_bearing(bearing + degrees),
            NavigationAction::NorthUp if bearing == 0.0 => {}
            NavigationAction::NorthUp => map.camera_mut().set_bearing(0.0),
            NavigationAction::SetCrs(name) => return self.set_crs(&name, map),
            NavigationAction::ToggleGlobe => return self.toggle_globe(map),
            NavigationAction::GoTo(destination) => return self.jump(destination, map),
            NavigationAction::Back => {
                let Some(earlier) = self.history.back(self.here(map)) else {
                    return notify("There is no earlier place to go back to.");
                };
                return self.return_to(earlier, map);
            }
            NavigationAction::Forward => {
                let Some(later) = self.history.forward(self.here(map)) else {
                    return notify("There is no later place to go forward to.");
                };
                return self.return_to(later, map);
            }
            NavigationAction::ExtentArrived => return report(self.show_awaited_view(map)),
        }
        Vec::new()
    }

    /// Goes to the destination, and records the current view in the history.
    fn jump(&mut self, destination: Destination, map: &mut MapState) -> Requests<NavigationAction> {
        self.history.leave(self.here(map));
        let is_marked = matches!(
            destination,
            Destination::Place(_) | Destination::Point(_) | Destination::PointOn(..)
        );
        let remark = self.show(destination, map).unwrap_or_else(|error| Some(error.to_string()));
        let reset = if is_marked { PointerReset::OnMark } else { PointerReset::AtCenter };
        let mut requests = vec![Request::ResetPointer(reset)];
        requests.extend(remark.map(Request::Notify));
        requests
    }

    /// Moves the camera. Returns a notice if there is something that the user should know.
    fn show(&mut self, to: Destination, map: &mut MapState) -> Result<Option<String>, CoordError> {
        match to {
            Destination::Place(place) => {
                map.mark = Some(place.position);
                return map.framing().show_place(&place);
            }
            Destination::Point(at) => {
                map.mark = Some(at);
                let zoom = map.camera().zoom();
                map.camera_mut().look_near(at, zoom)?;
            }
            Destination::PointOn(at, bounds) => {
                map.framing().show_data(bounds)?;
                return self.show(Destination::Point(at), map);
            }
            Destination::Center(at) => {
                let zoom = map.camera().zoom();
                map.camera_mut().look_near(at, zoom)?;
            }
            Destination::Extent(bounds) => map.framing().show_data(bounds)?,
            Destination::Route(bounds, halfway) => map.framing().show_route(bounds, halfway)?,
            Destination::Above(bounds) => map.framing().show_data_above(bounds)?,
            Destination::Everything => map.framing().show_source()?,
            Destination::Layer(id) => map.fit_layer(id)?,
            Destination::System(crs) => {
                map.framing().show_system(crs)?;
                let notice =
                    "The view was outside this system, so the map has moved.\nPress < to go back.";
                return Ok(Some(notice.into()));
            }
        }
        Ok(None)
    }

    /// Changes the world coordinate system. If the system cannot show the current view, this jumps
    /// to its area of use.
    fn set_crs(&mut self, name: &str, map: &mut MapState) -> Requests<NavigationAction> {
        let crs = match name.parse::<Crs>() {
            Ok(crs) => crs,
            Err(error) => return notify(error.to_string()),
        };
        if crs == Crs::GLOBE {
            return self.show_globe(map);
        }
        if map.camera_mut().set_crs(crs.clone()).is_err() {
            return self.jump(Destination::System(crs), map);
        }
        let caveat = map.camera().projection().caveat(map.camera().center());
        let caveat = caveat.map(|caveat| format!("\napproximate: {caveat}")).unwrap_or_default();
        notify(format!(
            "world CS: {}{caveat}",
            shortened(&map.camera().projection().to_string(), 60)
        ))
    }

    fn toggle_globe(&mut self, map: &mut MapState) -> Requests<NavigationAction> {
        if *map.camera().crs() != Crs::GLOBE {
            return self.show_globe(map);
        }
        let camera = map.camera_mut();
        let outcome = camera.set_crs(self.flat_crs.clone());
        if let Err(error) = outcome.or_else(|_| camera.set_crs(Crs::default())) {
            return notify(error.to_string());
        }
        notify(format!("world CS: {}", shortened(&camera.projection().name(), 60)))
    }

    fn show_globe(&mut self, map: &mut MapState) -> Requests<NavigationAction> {
        if *map.camera().crs() != Crs::GLOBE {
            self.flat_crs = map.camera().crs().clone();
        }
        notify(match map.framing().show_on_globe() {
            Ok(true) => "globe: drag to turn it (G for the flat map)".into(),
            Ok(false) => "globe: zoom out to see it whole (G for the flat map)".into(),
            Err(error) => error.to_string(),
        })
    }

    /// Shows the base map's extent now that it is known, unless the user has moved the map
    /// meanwhile.
    fn show_awaited_view(&mut self, map: &mut MapState) -> Result<(), CoordError> {
        let Some((view, _)) = self.awaited.take().filter(|(_, first)| first == map.camera()) else {
            return Ok(());
        };
        if view.stays_if_covered && map.painted_tiles().covers(map.camera().center()) {
            return Ok(());
        }
        map.framing().show_source()?;
        if let Some(zoom) = view.zoom {
            map.camera_mut().set_zoom(zoom)?;
        }
        if let Some(scale) = view.scale {
            map.camera_mut().set_scale(scale)?;
        }
        Ok(())
    }

    fn here(&self, map: &MapState) -> Visit {
        Visit { camera: map.camera().clone(), mark: map.mark }
    }

    fn return_to(&mut self, visit: Visit, map: &mut MapState) -> Requests<NavigationAction> {
        *map.camera_mut() = visit.camera;
        map.mark = visit.mark;
        vec![Request::ResetPointer(PointerReset::OnMark)]
    }
}
