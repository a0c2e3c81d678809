//! Counts the points, lines, areas and vertices in a set, as features are added and removed.

use super::geometry::Geometry;
use crate::text::number::grouped;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub points: usize,
    pub lines: usize,
    pub areas: usize,
    pub vertices: usize,
}

impl Counts {
    pub fn merge(&mut self, other: Self) {
        self.points += other.points;
        self.lines += other.lines;
        self.areas += other.areas;
        self.vertices += other.vertices;
    }

    pub fn add(&mut self, parts: &[Geometry]) {
        for part in parts {
            match part {
                Geometry::Point(_) => {
                    self.points += 1;
                    self.vertices += 1;
                }
                Geometry::Line(line) => {
                    self.lines += 1;
                    self.vertices += line.len();
                }
                Geometry::Area(rings) => {
                    self.areas += 1;
                    self.vertices += rings.iter().map(Vec::len).sum::<usize>();
                }
                Geometry::Collection(members) => self.add(members),
            }
        }
    }

    pub fn remove(&mut self, parts: &[Geometry]) {
        let mut removed = Self::default();
        removed.add(parts);
        self.points -= removed.points;
        self.lines -= removed.lines;
        self.areas -= removed.areas;
        // The total can be lower than the sum over the features, because it omits the vertices that
        // a reader added.
        self.vertices = self.vertices.saturating_sub(removed.vertices);
    }

    /// Describes the counts in words, such as "2 points, 1 area".
    pub fn summary(self) -> String {
        let counted = |count: usize, noun: &str| {
            format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
        };
        let Self { points, lines, areas, vertices } = self;
        match (points, lines, areas) {
            (0, 0, 0) => "empty".into(),
            (0, 1, 0) => format!("1 line of {}", counted(vertices, "point")),
            _ => {
                let kinds = [(points, "point"), (lines, "line"), (areas, "area")].into_iter();
                let present = kinds.filter(|&(count, _)| count > 0);
                present.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
            }
        }
    }
}
