//! Flips between two layers, to compare them in the same place.

use super::action::LayerAction;
use crate::app::request::{Requests, notify};
use crate::layers::{Layer, LayerId, Role, Stack};

/// The two layers, the upper first. They are the topmost two rasters, if there are two. Otherwise they
/// are the selected layer and the next of the user's layers, or that layer alone.
fn pair(selected: Option<LayerId>, stack: &Stack) -> Vec<LayerId> {
    let own: Vec<_> = stack.iter().rev().filter(|(_, layer)| layer.role == Role::Data).collect();
    let is_raster = |(_, layer): &(LayerId, &Layer)| {
        layer.content().raster().is_some() && !layer.content().is_arrows()
    };
    let mut rasters: Vec<_> = own.iter().copied().filter(is_raster).collect();
    // Beside the difference of two files, it is those files that are to be compared.
    let is_file = |(_, layer): &(LayerId, &Layer)| !layer.content().is_calculated();
    if rasters.iter().filter(|entry| is_file(entry)).count() >= 2 {
        rasters.retain(is_file);
    }
    let is_other_selected = own.iter().any(|entry| Some(entry.0) == selected && !is_raster(entry));
    let candidates = if rasters.len() >= 2 && !is_other_selected { rasters } else { own };
    let first = candidates.iter().position(|(id, _)| Some(*id) == selected).unwrap_or(0);
    let first = first.min(candidates.len().saturating_sub(2));
    candidates.iter().skip(first).take(2).map(|(id, _)| *id).collect()
}

pub(super) fn flip(selected: Option<LayerId>, stack: &mut Stack) -> Requests<LayerAction> {
    let pair = pair(selected, stack);
    let Some(upper) = pair.first().and_then(|&id| stack.get(id)) else {
        return notify("There are no layers to flip between. Press o and then a to open a file.");
    };
    let shows_upper = !upper.is_visible();
    let mut notice = format!("Showing the map without {}.", upper.name());
    for (&id, is_shown) in pair.iter().zip([shows_upper, !shows_upper]) {
        let Some(layer) = stack.get_mut(id) else { continue };
        layer.set_visible(is_shown);
        if is_shown {
            notice = format!("Showing {}.", layer.name());
        }
    }
    let covering =
        stack.shown().filter(|(id, layer)| layer.content().is_calculated() && !pair.contains(id));
    for id in covering.map(|(id, _)| id).collect::<Vec<_>>() {
        if let Some(layer) = stack.get_mut(id) {
            layer.set_visible(false);
            notice += " The result of --expr is now hidden, and o lists it.";
        }
    }
    let scales_of = |&id: &LayerId| Some(stack.get(id)?.content().raster()?.scales());
    if let [Some(upper), Some(lower)] = &pair.iter().map(scales_of).collect::<Vec<_>>()[..]
        && !upper.is_empty()
        && upper.len() == lower.len()
        && upper != lower
    {
        notice += " R and then A gives both one colour range.";
    }
    notify(notice)
}
