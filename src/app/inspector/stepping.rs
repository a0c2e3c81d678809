//! Steps through the user's visible features, layer by layer. It wraps round at the ends.

use std::sync::Arc;

use super::describing::describe;
use crate::app::request::{
    Chosen, Destination, FeatureAt, NO_FEATURES_NOTICE, Request, Requests, Subject, notify,
};
use crate::features::{Feature, Geometry};
use crate::layers::{LayerId, Stack};
use crate::text::clean;
use crate::text::units::Units;
use crate::tiles::Waker;
use crate::widget::{Hit, Inquiry, Reply, Selection};

/// A step that a large layer's source is answering.
struct Pending {
    layer: LayerId,
    is_forward: bool,
    /// How many more layers may be tried if this one has no further feature.
    layers_left: usize,
    inquiry: Inquiry<Option<(u64, Feature)>>,
}

#[derive(Default)]
pub(super) struct Stepper {
    /// The feature last stepped to: its layer, and its index, or its row number in a large layer.
    current: Option<(LayerId, u64)>,
    pending: Option<Pending>,
    /// The steps that were asked for meanwhile, negative if they go back.
    owed: isize,
}

/// What a step needs from outside.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub stack: &'a Stack,
    pub units: Units,
    pub waker: &'a Waker,
}

impl Stepper {
    pub fn step<A>(&mut self, steps: isize, context: Context) -> Requests<A> {
        self.owed += steps;
        let mut requests = Vec::new();
        while self.owed != 0 && self.pending.is_none() {
            let is_forward = self.owed > 0;
            self.owed -= self.owed.signum();
            let layers = layers_in_order(context.stack, is_forward);
            let current = self.current.filter(|(layer, _)| layers.contains(layer));
            let Some(layer) = current.map(|(layer, _)| layer).or(layers.first().copied()) else {
                return self.give_up_with(NO_FEATURES_NOTICE.into());
            };
            let from = current.map(|(_, key)| key);
            requests.extend(self.step_in(layer, from, is_forward, layers.len(), context));
        }
        requests
    }

    pub fn give_up(&mut self) {
        self.pending = None;
        self.owed = 0;
    }

    fn give_up_with<A>(&mut self, notice: String) -> Requests<A> {
        self.give_up();
        notify(notice)
    }

    /// Goes on with a step that a source has answered.
    pub fn take_reply<A>(&mut self, context: Context) -> Requests<A> {
        let Some(Pending { layer, is_forward, layers_left, ref inquiry }) = self.pending else {
            return Vec::new();
        };
        let Some(Reply::Final(outcome)) = inquiry.take_reply() else { return Vec::new() };
        self.pending = None;
        let name = context.stack.get(layer).map(|layer| layer.name()).unwrap_or_default();
        let mut requests = match outcome {
            Ok(Some((row, feature))) => {
                self.current = Some((layer, row));
                let feature = Arc::new(feature);
                let chosen = Chosen::Read { layer, row, feature: feature.clone() };
                present(chosen, &feature, Some(row), name.into(), context.units)
            }
            Ok(None) => self.step_past(layer, is_forward, layers_left, context),
            Err(error) => self.give_up_with(clean(&format!("{name}: {error}"))),
        };
        requests.extend(self.step(0, context));
        requests
    }

    /// Goes to the feature of a layer that comes after `from`, or to its first.
    fn step_in<A>(
        &mut self,
        id: LayerId,
        from: Option<u64>,
        is_forward: bool,
        layers_left: usize,
        context: Context,
    ) -> Requests<A> {
        let Some(layer) = context.stack.get(id) else { return Vec::new() };
        if let Some(selection) = Selection::of(layer) {
            let inquiry = Inquiry::start(context.waker, move |replier| {
                let row = if is_forward {
                    selection.row_after(from, replier)?
                } else {
                    selection.row_before(from, replier)?
                };
                let Some(row) = row else { return Ok(None) };
                Ok(selection.source().feature_at(row)?.map(|feature| (row, feature)))
            });
            self.pending = Some(Pending { layer: id, is_forward, layers_left, inquiry });
            return Vec::new();
        }
        let Some(set) = layer.feature_set() else { return Vec::new() };
        let next = if is_forward {
            set.shown().indices().find(|&index| from.is_none_or(|from| index as u64 > from))
        } else {
            set.shown()
                .indices()
                .take_while(|&index| from.is_none_or(|from| (index as u64) < from))
                .last()
        };
        let Some(index) = next else { return self.step_past(id, is_forward, layers_left, context) };
        self.current = Some((id, index as u64));
        let at = FeatureAt { layer: id, index };
        let source = place_among_all(at, context.stack).unwrap_or(layer.name().into());
        let row = Hit::row_in(layer, index);
        present(Chosen::Held(at), &set.feature(index), row, source, context.units)
    }

    fn step_past<A>(
        &mut self,
        id: LayerId,
        is_forward: bool,
        layers_left: usize,
        context: Context,
    ) -> Requests<A> {
        let layers = layers_in_order(context.stack, is_forward);
        let next = layers.iter().skip_while(|&&layer| layer != id).nth(1).or(layers.first());
        match next {
            Some(&next) if layers_left > 0 => {
                self.step_in(next, None, is_forward, layers_left - 1, context)
            }
            _ => self.give_up_with(NO_FEATURES_NOTICE.into()),
        }
    }
}

fn layers_in_order(stack: &Stack, is_forward: bool) -> Vec<LayerId> {
    let layers = stack.shown_sets().map(|(id, _)| id);
    if is_forward { layers.collect() } else { layers.rev().collect() }
}

/// A text such as "3 of 120". There is none beside a large layer, whose features are not counted.
fn place_among_all(at: FeatureAt, stack: &Stack) -> Option<String> {
    let mut total = 0;
    let mut place = 0;
    for (id, set) in stack.shown_sets() {
        if stack.get(id)?.supply.is_by_view() {
            return None;
        }
        if id == at.layer {
            place = total + set.shown().indices().take_while(|&index| index <= at.index).count();
        }
        total += set.shown().indices().count();
    }
    Some(format!("{place} of {total}"))
}

fn present<A>(
    chosen: Chosen,
    feature: &Feature,
    row: Option<u64>,
    source: String,
    units: Units,
) -> Requests<A> {
    let (destination, subject) = match feature.parts[..] {
        [Geometry::Point(at)] => (Some(Destination::Point(at)), Subject::Spot(at)),
        _ => (feature.bounds().map(Destination::Above), Subject::UpperHalf),
    };
    let mut requests = vec![Request::Choose(chosen)];
    requests.extend(destination.map(Request::GoTo));
    requests.push(Request::Describe(vec![describe(feature, row, source, units)], subject));
    requests
}
