//! `Appearance`: the parts of a layer's style that do not depend on its data.

use crate::style::{Outline, Size};

/// The symbol that a layer's points are drawn with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Symbol {
    /// A dot. Many dots in one cell are drawn as a shade that shows their density.
    #[default]
    Dot,
    Pin,
    /// A point on the ruler's path.
    Stop,
}

/// How a layer is drawn, whatever it holds. It stays the same when the layer is reloaded.
pub(crate) struct Appearance {
    /// The colour for features that have none of their own. If it is unset, the stack picks one.
    pub(super) color: Option<[u8; 3]>,
    pub symbol: Symbol,
    /// The size of points and lines, unless a field sets it.
    pub size: Option<Size>,
    pub outline: Option<Outline>,
    /// What the legend says in place of the name of the field or the layer.
    pub legend_title: Option<String>,
    /// Always between 0 and 1.
    opacity: f32,
    is_visible: bool,
}

impl Default for Appearance {
    fn default() -> Self {
        Self {
            color: None,
            symbol: Symbol::Dot,
            size: None,
            outline: None,
            legend_title: None,
            opacity: 1.0,
            is_visible: true,
        }
    }
}

impl Appearance {
    pub fn color(&self) -> [u8; 3] {
        self.color.unwrap_or_default()
    }

    /// Whether the layer is drawn: it is switched on and not fully transparent.
    pub fn is_shown(&self) -> bool {
        self.is_visible && self.opacity > 0.0
    }

    pub(super) fn opacity(&self) -> f32 {
        self.opacity
    }

    /// Returns whether the opacity has changed.
    pub(super) fn set_opacity(&mut self, opacity: f32) -> bool {
        let opacity = if opacity.is_nan() { 1.0 } else { opacity.clamp(0.0, 1.0) };
        let has_changed = opacity != self.opacity;
        if has_changed {
            self.opacity = opacity;
        }
        has_changed
    }

    pub(super) fn is_visible(&self) -> bool {
        self.is_visible
    }

    /// Returns whether the visibility has changed.
    pub(super) fn set_visible(&mut self, is_visible: bool) -> bool {
        std::mem::replace(&mut self.is_visible, is_visible) != is_visible
    }
}
