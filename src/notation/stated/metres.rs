//! Parses two projected coordinates as surveyors write them, such as `E 2'683'250 N 1'247'950` or
//! `x=121400 y=487300`.

use crate::coords::WorldPoint;
use crate::notation::normalize::number;

/// A longer text cannot be just two coordinates.
const MAX_TEXT_BYTES: usize = 120;

/// How a text says which number is which.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Labels {
    None,
    Xy,
    /// By a direction, such as `E` or `northing`.
    Compass,
}

pub(super) struct PlanePoint {
    pub point: WorldPoint,
    pub labels: Labels,
}

/// Reads a text that is only two coordinates, with optional labels, units and a height.
pub(super) fn read(text: &str) -> Option<PlanePoint> {
    if text.len() > MAX_TEXT_BYTES {
        return None;
    }
    let text = text.to_ascii_lowercase().replace('\'', "");
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.".contains(c);
    // The runs of digits, and for each axis label whether it names the easting.
    let mut groups = Vec::new();
    let mut is_east = Vec::new();
    for mut rest in text.split(|c| " ,;:=/|()[]\"".contains(c)) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c| is_numeric(c) != is_numeric(first)).unwrap_or(rest.len());
            match &rest[..end] {
                "e" | "me" | "x" | "east" | "easting" | "eastings" => is_east.push(true),
                "n" | "mn" | "y" | "north" | "northing" | "northings" => is_east.push(false),
                "m" | "ft" | "z" | "h" => {}
                digits if is_numeric(first) => groups.push(digits),
                _ => return None,
            }
            rest = &rest[end..];
        }
    }
    let [first, second] = two_numbers(&groups, &text)?;
    let point = match is_east[..] {
        [] | [true, false] => WorldPoint::new(first, second),
        [false, true] => WorldPoint::new(second, first),
        _ => return None,
    };
    let labels = match is_east[..] {
        [] => Labels::None,
        _ if text.contains('x') => Labels::Xy,
        _ => Labels::Compass,
    };
    Some(PlanePoint { point, labels })
}

/// Joins runs of digits into two numbers. A space or a comma between runs may separate thousands
/// (`2 683 250`), and a comma may be a decimal comma.
fn two_numbers(groups: &[&str], text: &str) -> Option<[f64; 2]> {
    let joined = |groups: &[&str]| {
        let is_three = |group: &&str| group.split('.').next().is_some_and(|whole| whole.len() == 3);
        match groups {
            [alone] => number(alone),
            [head, tail @ ..]
                if head.trim_start_matches('-').len() <= 3 && tail.iter().all(is_three) =>
            {
                number(&groups.concat())
            }
            [whole, fraction] if text.contains(&format!("{whole},{fraction}")) => {
                number(&format!("{whole}.{fraction}"))
            }
            _ => None,
        }
    };
    let (first, second) = match groups.len() {
        // A third number is a height.
        2 | 3 => groups[..2].split_at(1),
        // As in `2 683 250 247 950`. A middle run of another length starts the second number.
        5 if groups[2].len() == 3 => groups.split_at(3),
        4..=6 => groups.split_at(groups.len() / 2),
        _ => return None,
    };
    Some([joined(first)?, joined(second)?])
}
