//! One input and the layers that it has given so far. It puts them into the stack as they arrive.

use super::job::Job;
use crate::app::tasks::discard;
use crate::layers::{Flags, Layer, LayerId, Role, Stack};
use crate::style::FeatureStyle;
use crate::tiles::Waker;

/// A layer that shows what has been read so far.
struct Growing {
    id: LayerId,
    name: String,
    /// The style that the finished layer comes with. Any other is the user's own.
    style: FeatureStyle,
}

pub(crate) struct Input {
    /// `None` once the input has been opened.
    pub(super) job: Option<Job>,
    pub(super) layers: Vec<LayerId>,
    growing: Vec<Growing>,
}

impl Input {
    pub fn pending(job: Job) -> Self {
        Self { job: Some(job), layers: Vec::new(), growing: Vec::new() }
    }

    pub fn opened(layers: Vec<LayerId>) -> Self {
        Self { job: None, layers, growing: Vec::new() }
    }

    /// Adds a layer beneath the layers of later inputs, which are given as `above`.
    fn insert(&mut self, layer: Layer, above: &[LayerId], stack: &mut Stack) -> LayerId {
        let id = stack.push(layer);
        let is_above = |(other, layer): (LayerId, &Layer)| {
            // A base map stays at the bottom, unless it was given its place by name.
            let keeps_place =
                layer.role == Role::Data || layer.origin.flags.get(Flags::ROLE).is_some();
            other == id || keeps_place && above.contains(&other)
        };
        let from = stack.iter().position(|(other, _)| other == id).unwrap_or_default();
        let to = stack.iter().position(is_above).unwrap_or(from);
        stack.shift(id, to as isize - from as isize);
        self.layers.push(id);
        id
    }

    pub(super) fn show_growing(&mut self, layer: Layer, above: &[LayerId], stack: &mut Stack) {
        let name = layer.name().to_owned();
        let style = layer.feature_style();
        // A file that changes on its server is read again from its start.
        if let Some(earlier) = self.growing.iter().find(|growing| growing.name == name) {
            replace(earlier.id, layer, stack);
            return;
        }
        let id = self.insert(layer, above, stack);
        self.growing.push(Growing { id, name, style });
    }

    /// If the user has restyled a growing layer, starts a job that gives the finished `layers` that
    /// style too. Otherwise returns them.
    pub(super) fn carry_style_over(
        &mut self,
        spec: &str,
        mut layers: Vec<Layer>,
        stack: &Stack,
        waker: &Waker,
    ) -> Option<Vec<Layer>> {
        let mut changes = Vec::new();
        for growing in &mut self.growing {
            let Some(current) = stack.get(growing.id).map(Layer::feature_style) else { continue };
            if current != growing.style {
                changes.push((growing.name.clone(), current.clone()));
            }
            growing.style = current;
        }
        if changes.is_empty() {
            return Some(layers);
        }
        self.job = Some(Job::start(spec, waker.clone(), move |_| {
            for (name, style) in changes {
                for layer in layers.iter_mut().filter(|layer| layer.name() == name) {
                    layer.adopt_feature_style(&style);
                }
            }
            Ok(layers)
        }));
        None
    }

    /// Puts the finished layers in the place of the growing ones. A layer that the user has removed
    /// meanwhile stays away.
    pub(super) fn finish(&mut self, layers: Vec<Layer>, above: &[LayerId], stack: &mut Stack) {
        for layer in layers {
            if let Some(index) =
                self.growing.iter().position(|growing| growing.name == layer.name())
                && !layer.origin.is_missing
            {
                replace(self.growing.remove(index).id, layer, stack);
            } else {
                let later_ones = self.growing.iter().map(|growing| growing.id);
                let above: Vec<_> = later_ones.chain(above.iter().copied()).collect();
                self.insert(layer, &above, stack);
            }
        }
        for growing in self.growing.drain(..) {
            discard(stack.remove(growing.id));
        }
        self.layers.retain(|&id| stack.get(id).is_some());
    }
}

/// The old features stay on the map until those of the view have been read from the new layer.
fn replace(id: LayerId, new: Layer, stack: &mut Stack) {
    let Some(layer) = stack.get_mut(id) else { return discard(new) };
    layer.origin.name_like(&new.origin);
    let old_source = layer.feature_source();
    layer.replace_content(new);
    discard(old_source);
}
