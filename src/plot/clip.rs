//! Cuts lines to the unit square and into dashes. plotters would move a point that is out of range
//! onto the border, and so bend the slope of the line that leads to it.

use super::figure::Point;

pub fn inside(point: Point) -> bool {
    point.iter().all(|place| (0.0..=1.0).contains(place))
}

fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

/// The part of a segment that lies in the unit square (Liang–Barsky).
fn clip_segment(a: Point, b: Point) -> Option<[Point; 2]> {
    if inside(a) && inside(b) {
        return Some([a, b]);
    }
    // Measured from the nearer end, a vast segment keeps its digits where they show.
    if a[0].abs() + a[1].abs() > b[0].abs() + b[1].abs() {
        return clip_segment(b, a).map(|[from, to]| [to, from]);
    }
    // The shares of the way from a to b at which the segment enters and leaves the square.
    let mut enter = 0f64;
    let mut leave = 1f64;
    for axis in 0..2 {
        let change = b[axis] - a[axis];
        if !change.is_finite() || (change == 0.0 && !(0.0..=1.0).contains(&a[axis])) {
            return None;
        }
        if change != 0.0 {
            let (at_zero, at_one) = (-a[axis] / change, (1.0 - a[axis]) / change);
            enter = enter.max(at_zero.min(at_one));
            leave = leave.min(at_zero.max(at_one));
        }
    }
    (enter < leave).then(|| {
        [enter, leave].map(|share| between(a, b, share).map(|place| place.clamp(0.0, 1.0)))
    })
}

/// The visible runs of a line.
pub fn clip_line(points: &[Point]) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    let mut joined = false;
    for pair in points.windows(2) {
        let piece = clip_segment(pair[0], pair[1]);
        match (piece, runs.last_mut()) {
            (Some([_, to]), Some(run)) if joined => run.push(to),
            (Some(piece), _) => runs.push(piece.to_vec()),
            (None, _) => {}
        }
        joined = piece.is_some() && inside(pair[1]);
    }
    runs
}

/// The dashes of a line, in the line's own units.
pub fn dashes(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let mut runs = vec![vec![points[0]]];
    // Even entries of the pattern are drawn, and odd ones skipped.
    let mut entry = 0;
    let mut remaining = pattern[0];
    for pair in points.windows(2) {
        let length = libm::hypot(pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
        let mut covered = 0.0;
        while length - covered > remaining {
            covered += remaining;
            let point = between(pair[0], pair[1], covered / length);
            match runs.last_mut() {
                Some(run) if entry % 2 == 0 => run.push(point),
                _ => runs.push(vec![point]),
            }
            entry += 1;
            remaining = pattern[entry % pattern.len()];
        }
        remaining -= length - covered;
        if let Some(run) = runs.last_mut().filter(|_| entry % 2 == 0) {
            run.push(pair[1]);
        }
    }
    runs
}
