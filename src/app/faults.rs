//! Steps through the faults of a layer, which a background task finds on the first step.

use std::sync::Arc;

use super::request::{Destination, NO_FEATURES_NOTICE, Request, Requests, notify};
use crate::coords::Bounds;
use crate::features::{Fault, Faults};
use crate::layers::{CheckError, CheckRequest, LayerId, Stack};
use crate::text::number::grouped;
use crate::text::shortened;

const MAX_NAME_WIDTH: usize = 40;

#[derive(Clone, Debug)]
pub(crate) enum FaultAction {
    /// Moves forward by this many faults, or back if negative.
    Step(isize),
    /// The check of this layer has ended.
    Checked(LayerId, Arc<Result<Faults, CheckError>>),
}

#[derive(Default)]
pub(super) struct FaultTour {
    /// The check that is running, and the step to take when it ends. Only one runs at a time.
    running: Option<(CheckRequest, isize)>,
    checked: Option<Checked>,
}

struct Checked {
    layer: LayerId,
    request: CheckRequest,
    faults: Faults,
    /// The index of the fault that was shown last.
    shown: Option<usize>,
}

impl FaultTour {
    /// `selected` is the layer that is selected in the layer list.
    pub fn update(
        &mut self,
        action: FaultAction,
        stack: &Stack,
        selected: Option<LayerId>,
    ) -> Requests<FaultAction> {
        match action {
            FaultAction::Step(step) => self.step(step, stack, selected),
            FaultAction::Checked(layer, outcome) => self.take_result(layer, &outcome, stack),
        }
    }

    fn step(
        &mut self,
        step: isize,
        stack: &Stack,
        selected: Option<LayerId>,
    ) -> Requests<FaultAction> {
        if self.running.is_some() {
            return notify("Still checking for faults…");
        }
        let candidates = || stack.shown_sets().map(|(id, _)| id);
        let chosen = candidates().find(|&id| Some(id) == selected).or(candidates().next_back());
        let Some((layer, request)) =
            chosen.and_then(|id| Some((id, CheckRequest::of(stack.get(id)?)?)))
        else {
            return notify(NO_FEATURES_NOTICE);
        };
        let name = name_of(layer, stack);
        if let Some(checked) = self.checked.as_mut().filter(|checked| checked.request == request) {
            return checked.step(step, &name);
        }
        self.running = Some((request.clone(), step));
        vec![
            Request::Notify(format!("Checking {name} for faults…")),
            Request::run(move || Ok(FaultAction::Checked(layer, request.run().into()))),
        ]
    }

    fn take_result(
        &mut self,
        layer: LayerId,
        outcome: &Result<Faults, CheckError>,
        stack: &Stack,
    ) -> Requests<FaultAction> {
        let Some((request, step)) = self.running.take() else { return Vec::new() };
        let Some(is_live) = stack.get(layer).map(|layer| layer.supply.is_live()) else {
            return Vec::new();
        };
        let name = name_of(layer, stack);
        let faults = match outcome {
            Ok(faults) => faults.clone(),
            Err(cause) => return notify(format!("Cannot check {name}: {cause}")),
        };
        // A live layer changes between any two steps, and the tour must still move on.
        let earlier = self.checked.take().filter(|checked| is_live && checked.layer == layer);
        let shown = earlier.and_then(|checked| checked.shown);
        self.checked.insert(Checked { layer, request, faults, shown }).step(step, &name)
    }
}

impl Checked {
    /// Goes to another fault and names it. It wraps round at the ends.
    fn step(&mut self, step: isize, name: &str) -> Requests<FaultAction> {
        let listed = &self.faults.listed;
        if listed.is_empty() {
            return notify(format!("No faults were found in {name}."));
        }
        // The first step forward lands on the first fault, and the first step back on the last.
        let next = self.shown.map_or(step.min(0), |index| index as isize + step);
        let index = next.rem_euclid(listed.len() as isize) as usize;
        self.shown = Some(index);

        let fault = &listed[index];
        let mut count = grouped(listed.len() as f64);
        if self.faults.count() > listed.len() as u64 {
            count += &format!(" listed ({} found)", grouped(self.faults.count() as f64));
        }
        let number = grouped((index + 1) as f64);
        let mut requests = Vec::new();
        if let Some(at) = fault.position {
            let bounds = fault.bounds.unwrap_or(Bounds::of_point(at));
            requests.push(Request::GoTo(Destination::PointOn(at, bounds)));
        }
        requests.push(Request::Notify(format!("fault {number} of {count}: {}", describe(fault))));
        requests
    }
}

fn describe(fault: &Fault) -> String {
    let mut text = fault.kind.title().to_owned();
    if let Some(id) = fault.shown_id() {
        text += &format!(" in feature {}", shortened(&id.to_string(), MAX_NAME_WIDTH));
    }
    if let Some(name) = &fault.name {
        text += &format!(" ({})", shortened(name, MAX_NAME_WIDTH));
    }
    if fault.position.is_none() {
        text += ", which is not on the map";
    }
    text.extend(fault.detail.iter().flat_map(|detail| ["\n", detail]));
    text
}

fn name_of(layer: LayerId, stack: &Stack) -> String {
    stack.get(layer).map(|layer| shortened(layer.name(), MAX_NAME_WIDTH)).unwrap_or_default()
}
