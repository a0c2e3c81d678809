//! A handle to the layer that a tool, such as the pins or the ruler, keeps above the user's data.

use crate::layers::{Layer, LayerId, Role, Stack};

#[derive(Default)]
pub(super) struct ToolLayer(Option<LayerId>);

impl ToolLayer {
    /// Replaces the tool's layer and keeps its opacity. `None` removes the layer.
    pub fn set(&mut self, layer: Option<Layer>, stack: &mut Stack) {
        match (self.0, layer) {
            (Some(id), Some(mut layer)) => {
                layer.set_opacity(stack.get(id).map_or(1.0, Layer::opacity));
                stack.replace(id, layer);
            }
            (None, Some(layer)) => self.0 = Some(stack.push(layer.in_role(Role::Tool))),
            (Some(id), None) => {
                stack.remove(id);
                self.0 = None;
            }
            (None, None) => {}
        }
    }
}
