//! Where the map looks: panning, zooming, jumps to places, and the way back through them.

mod action;
mod choices;
mod history;

pub(crate) use self::action::NavigationAction;
pub(super) use self::choices::{crs_choices, zoom_choices};
use self::history::{History, Visit};
use super::request::{Destination, Request, Requests, Rest, notify, report};
use crate::coords::{Camera, CoordError, Crs, DocumentPoint, ViewVector};
use crate::text::shortened;
use crate::widget::MapState;

/// A view that is to be the base map's own extent, which a server has yet to tell.
pub(crate) struct AwaitedView {
    /// What the user asked for, which wins over the zoom that fits.
    pub zoom: Option<f64>,
    pub scale: Option<f64>,
    /// The first view is a remembered one, which stays if the map has tiles there.
    pub stays_if_covered: bool,
}

pub(crate) struct Navigation {
    history: History,
    /// With the camera that stands in meanwhile.
    awaited: Option<(AwaitedView, Camera)>,
}

impl Navigation {
    pub(super) fn new(awaited: Option<AwaitedView>, camera: &Camera) -> Self {
        let awaited = awaited.map(|view| (view, camera.clone()));
        Self { history: History::default(), awaited }
    }

    /// `pivot` is what a zoom keeps in place; without one, the centre.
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
                map.step(step.x, step.y);
                return vec![Request::RestPointer(Rest::AfterPan)];
            }
            NavigationAction::Zoom(steps) => match pivot {
                Some(pivot) => map.zoom_about(pivot, steps),
                None => map.camera_mut().zoom_about(ViewVector::zero(), steps),
            },
            NavigationAction::ShowAll => return self.jump(Destination::Everything, map),
            NavigationAction::SetZoom(zoom) => return report(map.camera_mut().set_zoom(zoom)),
            NavigationAction::SetScale(scale) => return report(map.camera_mut().set_scale(scale)),
            NavigationAction::Rotate(degrees) => map.camera_mut().set_bearing(bearing + degrees),
            NavigationAction::NorthUp if bearing == 0.0 => {}
            NavigationAction::NorthUp => map.camera_mut().set_bearing(0.0),
            NavigationAction::SetCrs(name) => return self.set_crs(&name, map),
            NavigationAction::GoTo(destination) => return self.jump(destination, map),
            NavigationAction::Back => {
                let earlier = self.history.back(self.here(map));
                return earlier.map_or(notify("no earlier place"), |to| self.return_to(to, map));
            }
            NavigationAction::Forward => {
                let later = self.history.forward(self.here(map));
                return later.map_or(notify("no later place"), |to| self.return_to(to, map));
            }
            NavigationAction::ExtentArrived => return report(self.show_awaited_view(map)),
        }
        Vec::new()
    }

    fn jump(&mut self, destination: Destination, map: &mut MapState) -> Requests<NavigationAction> {
        self.history.leave(self.here(map));
        let is_marked = matches!(destination, Destination::Place(_) | Destination::Point(_));
        let remark = self.show(destination, map).unwrap_or_else(|error| Some(error.to_string()));
        let mut requests =
            vec![Request::RestPointer(if is_marked { Rest::OnMark } else { Rest::AtCenter })];
        requests.extend(remark.map(Request::Notify));
        requests
    }

    /// Returns what the user should know about the move.
    fn show(&mut self, to: Destination, map: &mut MapState) -> Result<Option<String>, CoordError> {
        match to {
            Destination::Place(place) => {
                map.mark = Some(place.position);
                return map.show_place(&place);
            }
            Destination::Point(at) => {
                map.mark = Some(at);
                let zoom = map.camera().zoom();
                map.camera_mut().look_near(at, zoom)?;
            }
            Destination::Center(at) => {
                let zoom = map.camera().zoom();
                map.camera_mut().look_near(at, zoom)?;
            }
            Destination::Extent(bounds) => map.show_data(bounds)?,
            Destination::Above(bounds) => map.show_data_above(bounds)?,
            Destination::Everything => map.show_source()?,
            Destination::Layer(id) => map.fit_layer(id)?,
            Destination::System(crs) => {
                map.show_system(crs)?;
                return Ok(Some("that place is outside this system; < goes back".into()));
            }
        }
        Ok(None)
    }

    fn set_crs(&mut self, name: &str, map: &mut MapState) -> Requests<NavigationAction> {
        let crs = match name.parse::<Crs>() {
            Ok(crs) => crs,
            Err(error) => return notify(error.to_string()),
        };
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

    /// A user who has moved the map meanwhile keeps that view.
    fn show_awaited_view(&mut self, map: &mut MapState) -> Result<(), CoordError> {
        let Some((view, _)) = self.awaited.take().filter(|(_, first)| first == map.camera()) else {
            return Ok(());
        };
        if view.stays_if_covered && map.has_tiles_at(map.camera().center()) {
            return Ok(());
        }
        map.show_source()?;
        view.zoom.map_or(Ok(()), |zoom| map.camera_mut().set_zoom(zoom))?;
        view.scale.map_or(Ok(()), |scale| map.camera_mut().set_scale(scale))
    }

    fn here(&self, map: &MapState) -> Visit {
        Visit { camera: map.camera().clone(), mark: map.mark }
    }

    fn return_to(&mut self, visit: Visit, map: &mut MapState) -> Requests<NavigationAction> {
        *map.camera_mut() = visit.camera;
        map.mark = visit.mark;
        vec![Request::RestPointer(Rest::OnMark)]
    }
}
