//! Covering the cells that belong together with few rectangles.

use ratatui::layout::{Position, Rect};

/// Every cell of `area` that has a key lies in exactly one rectangle with that key. Each grows
/// as far as it can to the right, and then downward.
pub(crate) fn rectangles<K: Copy + PartialEq>(
    area: Rect,
    key_at: impl Fn(Position) -> Option<K>,
) -> Vec<(Rect, K)> {
    let mut open: Vec<_> = area.positions().map(key_at).collect();
    let mut found = Vec::new();
    let stride = usize::from(area.width);
    for (first, corner) in area.positions().enumerate() {
        let Some(key) = open[first] else { continue };
        let has_key = |other: &Option<K>| *other == Some(key);
        let rest = &open[first..][..usize::from(area.right() - corner.x)];
        let width = rest.iter().take_while(|other| has_key(other)).count();
        let rows = open[first..].chunks_mut(stride).map(|row| &mut row[..width]);
        let height =
            rows.take_while(|row| row.iter().all(has_key)).map(|row| row.fill(None)).count();
        found.push((Rect::new(corner.x, corner.y, width as u16, height as u16), key));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_rectangles_surround_a_hole() {
        let area = Rect::new(2, 1, 10, 8);
        let hole = Rect::new(5, 3, 2, 3);
        let found = rectangles(area, |at| (!hole.contains(at)).then_some(()));
        let expected = [[2, 1, 10, 2], [2, 3, 3, 6], [7, 3, 5, 6], [5, 6, 2, 3]];
        assert_eq!(
            found,
            expected.map(|[x, y, width, height]| (Rect::new(x, y, width, height), ()))
        );
    }
}
