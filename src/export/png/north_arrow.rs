//! Draws the north arrow, in the upper right corner of a map on which north is not up.

use euclid::{Angle, Rotation2D, point2, vec2};

use super::fonts::{Fonts, Weight};
use super::ground::{north_at, surrounds_pole};
use super::page::{Area, INSET, Page, QUIET_COLOR, TEXT_COLOR, WHITE, circle, polygon};
use super::typeset::Line;
use crate::coords::Chain;

/// A map that its CRS turns by fewer degrees than this looks upright.
const MIN_TURN: f64 = 1.0;
/// The arrow and its letter stand on a white disc.
const DISC_RADIUS: f32 = 20.0;
const DISC_COLOR: [u8; 4] = [255, 255, 255, 235];
/// The corners of an arrow that points up, measured from the middle of the disc.
const TIP: [f32; 2] = [0.0, -6.0];
const NOTCH: [f32; 2] = [0.0, 11.0];
const LEFT_BARB: [f32; 2] = [-6.5, 15.5];
const RIGHT_BARB: [f32; 2] = [6.5, 15.5];
const LETTER: [f32; 2] = [0.0, -12.5];
const LETTER_SIZE: f32 = 10.0;

/// Whether the user or the CRS has turned the map.
pub(super) fn is_needed(chain: &Chain) -> bool {
    let is_turned = |degrees: f64| degrees.abs() >= MIN_TURN;
    chain.camera().bearing() != 0.0
        || north_at(chain, chain.pane().center()).is_some_and(is_turned) && !surrounds_pole(chain)
}

/// Returns the area that the arrow covers, unless the map is too small for it.
pub(super) fn draw(page: &mut Page, fonts: &mut Fonts, chain: &Chain, map: Area) -> Option<Area> {
    let reach = INSET + DISC_RADIUS;
    if map.width().min(map.height()) < 2.0 * reach {
        return None;
    }
    // Meridians may converge, so the arrow follows the one that it stands on.
    let in_view = point2(map.width() - reach, reach);
    let degrees =
        north_at(chain, in_view.to_f64()).or_else(|| north_at(chain, chain.pane().center()))?;
    let center = map.min + in_view.to_vector().to_untyped();
    let turn = Rotation2D::new(Angle::degrees(degrees as f32));
    let turned =
        |[x, y]: [f32; 2]| center + turn.transform_vector(euclid::default::Vector2D::new(x, y));

    let disc = circle(center, DISC_RADIUS);
    page.fill(&disc, DISC_COLOR);
    page.stroke(&disc, QUIET_COLOR, 0.5);
    let arrow = polygon(&[TIP, RIGHT_BARB, NOTCH, LEFT_BARB].map(turned));
    page.fill(&arrow, WHITE);
    page.fill(&polygon(&[TIP, NOTCH, LEFT_BARB].map(turned)), TEXT_COLOR);
    page.stroke(&arrow, TEXT_COLOR, 0.8);
    let letter = Line::new(fonts, "N", Weight::Bold, LETTER_SIZE);
    page.text(&letter, turned(LETTER) - vec2(letter.width / 2.0, 0.0), TEXT_COLOR);
    Some(Area::new(center, center).inflate(DISC_RADIUS, DISC_RADIUS))
}
