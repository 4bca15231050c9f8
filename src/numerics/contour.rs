//! Values on a grid, and their level curves by marching squares.

use serde::{Deserialize, Serialize};

type Point = [f64; 2];
/// An edge of the grid: the index of its lower left point, doubled, plus one if it runs upwards.
type Edge = usize;

fn edge_right_of(point: usize) -> Edge {
    2 * point
}

fn edge_above(point: usize) -> Edge {
    2 * point + 1
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// By x, and then by y.
    pub values: Vec<f64>,
}

impl Field {
    pub fn at(&self, column: usize, row: usize) -> f64 {
        self.values[column * self.ys.len() + row]
    }

    /// The curves on which the field equals `level`, as few long lines.
    pub fn contours(&self, level: f64) -> Vec<Vec<Point>> {
        let mut next = self.successors(level);
        let mut has_predecessor = vec![false; next.len()];
        for &edge in next.iter().flatten() {
            has_predecessor[edge] = true;
        }
        // Open curves are followed from their starts, and what is left are loops.
        let open_starts = (0..next.len()).filter(|&edge| !has_predecessor[edge]);
        let mut lines = Vec::new();
        for start in open_starts.chain(0..next.len()) {
            if next[start].is_none() {
                continue;
            }
            let mut line = vec![self.crossing(start, level)];
            let mut edge = start;
            while let Some(following) = next[edge].take() {
                line.push(self.crossing(following, level));
                edge = following;
            }
            lines.push(line);
        }
        lines
    }

    /// For each edge by which a curve enters a cell, the edge by which it leaves.
    ///
    /// Going round each cell, a curve enters where the field rises through the level and leaves
    /// where it next falls. So neighbouring cells agree on its direction.
    fn successors(&self, level: f64) -> Vec<Option<Edge>> {
        let rows = self.ys.len();
        let mut next = vec![None; 2 * self.values.len()];
        let lower_left_corners =
            (0..self.values.len() - rows).filter(|point| point % rows + 1 < rows);
        for point in lower_left_corners {
            // Both go anticlockwise, and side k runs from corner k to corner k + 1.
            let corners = [point, point + rows, point + rows + 1, point + 1];
            let sides = [
                edge_right_of(point),
                edge_above(point + rows),
                edge_right_of(point + 1),
                edge_above(point),
            ];
            let is_above = corners.map(|corner| self.values[corner] > level);
            let ends_above = |side: usize| is_above[(side + 1) % 4];
            for entry in (0..4).filter(|&side| !is_above[side] && ends_above(side)) {
                let mut later_sides = (1..4).map(|turn| (entry + turn) % 4);
                let exit = later_sides.find(|&side| !ends_above(side));
                next[sides[entry]] = exit.map(|exit| sides[exit]);
            }
        }
        next
    }

    /// Where the field equals `level` on `edge`, by linear interpolation.
    fn crossing(&self, edge: Edge, level: f64) -> Point {
        let point = edge / 2;
        let column = point / self.ys.len();
        let row = point % self.ys.len();
        let up = edge % 2;
        let right = 1 - up;
        let from = self.at(column, row);
        let to = self.at(column + right, row + up);
        let between = |start: f64, end: f64| start + (end - start) * (level - from) / (to - from);
        [
            between(self.xs[column], self.xs[column + right]),
            between(self.ys[row], self.ys[row + up]),
        ]
    }
}
