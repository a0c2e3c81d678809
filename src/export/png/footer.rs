//! The foot of a picture, with the credit on the left and the scale bar on the right.

use euclid::{point2, vec2};

use super::fonts::{Fonts, Weight};
use super::ground::ScaleBar;
use super::page::{Area, Page, Point, QUIET_COLOR, TEXT_COLOR, rectangle};
use super::typeset::{Line, Paragraph};

const ROW_HEIGHT: f32 = 16.0;
const CREDIT_SIZE: f32 = 9.0;
const SCALE_SIZE: f32 = 10.0;
const BAR_HEIGHT: f32 = 5.0;
const BAR_OUTLINE: f32 = 0.7;
/// The space between the bar and the numbers at its ends.
const NUMBER_GAP: f32 = 4.0;
/// The least space between the credit and the scale bar.
const CREDIT_GAP: f32 = 16.0;

struct LabelledBar {
    bar: ScaleBar,
    zero: Line,
    label: Line,
}

impl LabelledBar {
    fn width(&self) -> f32 {
        self.zero.width + self.bar.length as f32 + self.label.width + 2.0 * NUMBER_GAP
    }

    fn draw(&self, page: &mut Page, start: Point) {
        page.text(&self.zero, start, TEXT_COLOR);
        let left = start.x + self.zero.width + NUMBER_GAP;
        let length = self.bar.length as f32;
        let between = |from: f32, to: f32| {
            Area::new(point2(from, start.y), point2(to, start.y)).inflate(0.0, BAR_HEIGHT / 2.0)
        };
        let x_of = |part: u8| left + length * f32::from(part) / f32::from(self.bar.parts);
        for part in (0..self.bar.parts).step_by(2) {
            page.fill(&rectangle(between(x_of(part), x_of(part + 1))), TEXT_COLOR);
        }
        // The outline lies inside the bar, so that it adds nothing to the length.
        let outline = between(left, left + length).inflate(-BAR_OUTLINE / 2.0, -BAR_OUTLINE / 2.0);
        page.stroke(&rectangle(outline), TEXT_COLOR, BAR_OUTLINE);
        page.text(&self.label, point2(left + length + NUMBER_GAP, start.y), TEXT_COLOR);
    }
}

pub(super) struct Footer {
    credit: Vec<Line>,
    scale: Option<LabelledBar>,
    /// The credit starts in the second row if it does not fit beside the scale bar.
    first_credit_row: usize,
    width: f32,
}

impl Footer {
    pub fn new(
        fonts: &mut Fonts,
        credit: Option<String>,
        bar: Option<ScaleBar>,
        width: f32,
    ) -> Self {
        let scale = bar.map(|bar| LabelledBar {
            zero: Line::new(fonts, "0", Weight::Regular, SCALE_SIZE),
            label: Line::new(fonts, &bar.label, Weight::Regular, SCALE_SIZE),
            bar,
        });
        // A bar without the whole of its label would mislead.
        let scale = scale.filter(|scale| scale.width() <= width);
        let credit = credit.unwrap_or_default();
        let credit = Paragraph::new(fonts, &credit, Weight::Regular, CREDIT_SIZE, width);
        let is_crowded = |scale: &LabelledBar| credit.width() + CREDIT_GAP + scale.width() > width;
        let first_credit_row = usize::from(scale.as_ref().is_some_and(is_crowded));
        Self { credit: credit.lines, scale, first_credit_row, width }
    }

    pub fn height(&self) -> f32 {
        let rows = (self.first_credit_row + self.credit.len()).max(self.scale.is_some().into());
        rows as f32 * ROW_HEIGHT
    }

    pub fn draw(&self, page: &mut Page, top_left: Point) {
        let start_of = |row: usize| top_left + vec2(0.0, (row as f32 + 0.5) * ROW_HEIGHT);
        if let Some(scale) = &self.scale {
            scale.draw(page, start_of(0) + vec2(self.width - scale.width(), 0.0));
        }
        for (row, line) in (self.first_credit_row..).zip(&self.credit) {
            page.text(line, start_of(row), QUIET_COLOR);
        }
    }
}
