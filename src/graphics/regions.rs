//! Covers groups of cells with a small number of rectangles.

use ratatui::layout::{Position, Rect};

/// Groups the cells of `area` into rectangles of equal key. Every cell that has a key ends up in
/// exactly one rectangle. The method is greedy: each rectangle grows as far as it can to the right,
/// and then downward.
pub(crate) fn rectangles<K: Copy + PartialEq>(
    area: Rect,
    key_at: impl Fn(Position) -> Option<K>,
) -> Vec<(Rect, K)> {
    // A cell's key is cleared once a rectangle covers the cell.
    let mut uncovered: Vec<_> = area.positions().map(key_at).collect();
    let mut found = Vec::new();
    let stride = usize::from(area.width);
    for (first, corner) in area.positions().enumerate() {
        let Some(key) = uncovered[first] else { continue };
        let has_key = |other: &Option<K>| *other == Some(key);
        let rest = &uncovered[first..][..usize::from(area.right() - corner.x)];
        let width = rest.iter().take_while(|other| has_key(other)).count();
        let mut height = 0;
        for row in uncovered[first..].chunks_mut(stride) {
            let row = &mut row[..width];
            if !row.iter().all(has_key) {
                break;
            }
            row.fill(None);
            height += 1;
        }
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
        let found = rectangles(area, |cell| (!hole.contains(cell)).then_some(()));
        let expected = [[2, 1, 10, 2], [2, 3, 3, 6], [7, 3, 5, 6], [5, 6, 2, 3]];
        assert_eq!(
            found,
            expected.map(|[x, y, width, height]| (Rect::new(x, y, width, height), ()))
        );
    }
}
