//! Values on a grid, and their level curves by marching squares.

type Point = [f64; 2];

#[derive(Clone, Debug)]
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
        // An edge is numbered by its lower left point, doubled, plus one if it runs upwards.
        let rows = self.ys.len();
        let crossing = |edge: usize| {
            let (column, row, up) = (edge / 2 / rows, edge / 2 % rows, edge % 2);
            let (from, to) = (self.at(column, row), self.at(column + 1 - up, row + up));
            let along = |grid: &[f64], index: usize, step: usize| {
                grid[index] + (grid[index + step] - grid[index]) * (level - from) / (to - from)
            };
            [along(&self.xs, column, 1 - up), along(&self.ys, row, up)]
        };
        // Going round each cell, a curve enters where the field rises through the level and leaves
        // where it next falls. So neighbouring cells agree on its direction.
        let mut next = vec![usize::MAX; 2 * self.values.len()];
        for point in (0..self.values.len() - rows).filter(|point| point % rows + 1 < rows) {
            let above = [point, point + rows, point + rows + 1, point + 1]
                .map(|corner| self.values[corner] > level);
            let edges = [
                2 * point,
                2 * (point + rows) + 1,
                2 * (point + 1),
                2 * point + 1,
            ];
            for side in (0..4).filter(|&side| !above[side] && above[(side + 1) % 4]) {
                let exit = (1..4)
                    .map(|turn| (side + turn) % 4)
                    .find(|&exit| !above[(exit + 1) % 4]);
                next[edges[side]] = exit.map_or(usize::MAX, |exit| edges[exit]);
            }
        }
        let mut entered = vec![false; next.len()];
        next.iter()
            .filter(|&&edge| edge != usize::MAX)
            .for_each(|&edge| entered[edge] = true);
        // Open curves are followed from their starts, and what is left are loops.
        let mut lines = Vec::new();
        for mut edge in (0..next.len())
            .filter(|&edge| !entered[edge])
            .chain(0..next.len())
        {
            let mut line = Vec::new();
            while edge != usize::MAX && (next[edge] != usize::MAX || !line.is_empty()) {
                line.push(crossing(edge));
                edge = std::mem::replace(&mut next[edge], usize::MAX);
            }
            lines.extend((line.len() > 1).then_some(line));
        }
        lines
    }
}
