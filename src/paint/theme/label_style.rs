//! The colour and type style of a label.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LabelStyle {
    pub color: [u8; 3],
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_capitals: bool,
    /// Whether the label looks like a road sign. If so, `color` is the colour of its background.
    pub is_sign: bool,
    /// Set only by a MapLibre style.
    pub typography: Option<Typography>,
}

/// How a MapLibre style sets a label's text. Only a PNG can show this. Lengths are in view pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Typography {
    pub size: f32,
    /// As a multiple of the size.
    pub line_height: f32,
    pub color: [u8; 4],
    pub icon_color: [u8; 4],
    pub halo_color: [u8; 4],
    pub halo_width: f32,
    /// From 0 for lines that are flush left to 1 for flush right. `None` follows the anchor.
    pub justification: Option<f32>,
    /// The anchors to try, the best first.
    pub(super) anchors: [Option<TextAnchor>; TextAnchor::COUNT],
    /// How far the text is moved to the right and down.
    pub(super) offset: [f32; 2],
    /// How far the text is moved away from its position, on each axis.
    pub(super) distance: [f32; 2],
    /// Whether that distance is measured along the diagonal for an anchor at a corner.
    pub(super) is_radial: bool,
}

/// The part of a text that lies at its position. Each axis is -1, 0 or 1, from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TextAnchor([i8; 2]);

/// One way to place a text.
#[derive(Clone, Copy)]
pub(crate) struct TextPlace {
    /// The anchor within the text, from 0 to 1 on each axis.
    pub anchor: [f32; 2],
    /// From the label's position to the anchor.
    pub offset: [f32; 2],
}

impl TextAnchor {
    pub const COUNT: usize = 9;
    const CENTER: Self = Self([0, 0]);

    /// Reads a name such as `top-left`.
    pub fn named(name: &str) -> Self {
        let axis = |low, high| i8::from(name.contains(high)) - i8::from(name.contains(low));
        Self([axis("left", "right"), axis("top", "bottom")])
    }
}

impl Typography {
    /// The ways in which the style places the text, the best first. There are none if it simply
    /// centres it, in which case the text may have to make room for a town's dot.
    pub fn places(&self) -> Vec<TextPlace> {
        let is_centred = self.anchors[..2] == [Some(TextAnchor::CENTER), None];
        if is_centred && self.offset == [0.0; 2] {
            return Vec::new();
        }
        let place = |&TextAnchor(anchor): &TextAnchor| {
            let is_diagonal = self.is_radial && !anchor.contains(&0);
            let share = if is_diagonal { std::f32::consts::FRAC_1_SQRT_2 } else { 1.0 };
            let away = |axis: usize| f32::from(anchor[axis]) * self.distance[axis] * share;
            TextPlace {
                anchor: anchor.map(|side| f32::from(side + 1) / 2.0),
                offset: [0, 1].map(|axis| self.offset[axis] - away(axis)),
            }
        };
        self.anchors.iter().flatten().map(place).collect()
    }

    /// For a label whose text is the character that stands for its icon.
    pub(super) fn for_icon_alone(self) -> Self {
        const ICON_SIZE: f32 = 10.0;
        Self { size: ICON_SIZE, color: self.icon_color, anchors: [None; TextAnchor::COUNT], ..self }
    }
}
