//! Finds where e^(−E) has its mass on the whole line, however narrow, far off or many-welled it is.
//!
//! A scan on a geometric grid finds the wells. From the bottom of each, a ladder of doubling
//! distances climbs to the next well or until the weight underflows. The rungs become the first
//! panels of the quadrature, so every scale of the density starts with panels of its own.

use super::Failure;
use crate::numerics::{ascending, linspace, sorted_by};

/// The scan ends here. A density that is not spent by then counts as having no integral.
pub const FAR: f64 = 1e60;
/// Wells this much higher than the lowest hold no mass worth finding.
const NEGLIGIBLE: f64 = 60.0;
/// Past this rise the weight underflows.
const UNDERFLOW: f64 = 700.0;
const MOST_WELLS: usize = 4000;

/// Gives the energy at each of a list of points.
pub trait Energies: AsyncFnMut(&[f64]) -> Result<Vec<f64>, Failure> {}
impl<F: AsyncFnMut(&[f64]) -> Result<Vec<f64>, Failure>> Energies for F {}

#[derive(Clone, Copy)]
pub struct Effort {
    /// The ratio of neighbouring points in the geometric scan.
    pub ratio: f64,
    /// Points in a second, even scan across the mass.
    pub even_points: usize,
}

pub struct Support {
    pub lowest: f64,
    /// Ascending. Empty if the energy has no minimum.
    pub breaks: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    energy: f64,
}

async fn sample(energies: &mut impl Energies, xs: Vec<f64>) -> Result<Vec<Point>, Failure> {
    Ok(energies(&xs)
        .await?
        .into_iter()
        .zip(xs)
        .map(|(energy, x)| Point { x, energy })
        .collect())
}

fn lowest(points: &[Point]) -> f64 {
    points
        .iter()
        .map(|point| point.energy)
        .fold(f64::INFINITY, f64::min)
}

/// `landmarks` are scanned as well as the grid.
pub async fn find(
    energies: &mut impl Energies,
    landmarks: &[f64],
    effort: Effort,
) -> Result<Support, Failure> {
    let scan = scan(energies, landmarks, effort).await?;
    let floor = lowest(&scan);
    let at_an_end = [scan[0], scan[scan.len() - 1]]
        .iter()
        .any(|end| end.energy <= floor);
    if at_an_end || !floor.is_finite() {
        return Ok(Support {
            lowest: floor,
            breaks: Vec::new(),
        });
    }
    let mut wells = Vec::new();
    for triple in scan.windows(3) {
        let [left, middle, right] = [0, 1, 2].map(|index| triple[index].energy);
        // The bottom can lie below the middle point by about as much as the sides lie above it.
        let could_matter = middle - (left.max(right) - middle) < floor + NEGLIGIBLE;
        if middle < left && middle <= right && could_matter {
            if wells.len() == MOST_WELLS {
                return Err(Failure::Rough);
            }
            wells.push(descend(energies, [triple[0], triple[1], triple[2]]).await?);
        }
    }
    let floor = wells.iter().map(|well| well.0.energy).fold(floor, f64::min);
    wells.retain(|well| well.0.energy < floor + NEGLIGIBLE);

    let mut breaks = Vec::new();
    for (index, &(bottom, width)) in wells.iter().enumerate() {
        let halfway = |other: usize| wells.get(other).map(|well| (well.0.x + bottom.x) / 2.0);
        breaks.push(bottom.x);
        for (direction, limit) in [
            (-1.0, halfway(index.wrapping_sub(1))),
            (1.0, halfway(index + 1)),
        ] {
            climb(
                energies,
                bottom,
                direction * width,
                limit,
                floor,
                &mut breaks,
            )
            .await?;
        }
    }
    Ok(Support {
        lowest: floor,
        breaks: ascending(breaks),
    })
}

async fn scan(
    energies: &mut impl Energies,
    landmarks: &[f64],
    effort: Effort,
) -> Result<Vec<Point>, Failure> {
    // No round number is on the grid, so a formula such as sin(x)/x meets no 0/0.
    let next = |&x: &f64| (x < FAR).then_some(x * if x < 1e7 { effort.ratio } else { 1e3 });
    let side: Vec<f64> = std::iter::successors(Some(std::f64::consts::E * 1e-4), next).collect();
    let beside = landmarks
        .iter()
        .map(|x| x + 1e-13 * (1.0 + x.abs()))
        .filter(|x| x.abs() < FAR);
    let mut points = sample(
        energies,
        ascending(side.iter().flat_map(|&x| [-x, x]).chain(beside).collect()),
    )
    .await?;

    let ceiling = lowest(&points) + NEGLIGIBLE;
    let holds_mass = |point: &Point| point.energy < ceiling;
    if let Some((first, last)) = points
        .iter()
        .position(holds_mass)
        .zip(points.iter().rposition(holds_mass))
    {
        let range = [
            points[first.saturating_sub(1)].x,
            points[(last + 1).min(points.len() - 1)].x,
        ];
        points.extend(
            sample(
                energies,
                linspace(range, effort.even_points)[1..effort.even_points - 1].to_vec(),
            )
            .await?,
        );
        points = sorted_by(points, |point| point.x);
    }

    // Far up a wall, NaN is only overflow. Beside the mass, the formula has left its domain.
    let ceiling = lowest(&points) + NEGLIGIBLE;
    for pair in points.windows(2) {
        for (undefined, neighbour) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            if undefined.energy.is_nan() && neighbour.energy < ceiling {
                return Err(Failure::Undefined(undefined.x));
            }
        }
    }
    if points.iter().all(|point| point.energy.is_nan()) {
        return Err(Failure::Undefined(0.0));
    }
    points
        .iter_mut()
        .filter(|point| point.energy.is_nan())
        .for_each(|point| point.energy = f64::INFINITY);
    Ok(points)
}

/// Narrows a bracket until the energy is nearly level across it. Returns its bottom and its width.
async fn descend(
    energies: &mut impl Energies,
    mut bracket: [Point; 3],
) -> Result<(Point, f64), Failure> {
    for _ in 0..40 {
        let [left, middle, right] = bracket;
        if left.energy.max(right.energy) - middle.energy < 0.1
            || right.x - left.x < 1e-14 * middle.x.abs()
        {
            break;
        }
        let mut points = sample(energies, linspace([left.x, right.x], 32)).await?;
        if points
            .iter()
            .all(|point| (point.x - middle.x).abs() > 1e-3 * (right.x - left.x))
        {
            points.insert(points.partition_point(|point| point.x < middle.x), middle);
        }
        let best = (2..points.len() - 1).fold(1, |best, i| {
            if points[i].energy < points[best].energy {
                i
            } else {
                best
            }
        });
        bracket = [points[best - 1], points[best], points[best + 1]];
    }
    Ok((bracket[1], (bracket[2].x - bracket[0].x).max(1e-300)))
}

/// Adds rungs from `bottom` outwards, the first at `stride`, up to `limit` if there is one.
async fn climb(
    energies: &mut impl Energies,
    bottom: Point,
    mut stride: f64,
    limit: Option<f64>,
    floor: f64,
    breaks: &mut Vec<f64>,
) -> Result<(), Failure> {
    let end = limit.unwrap_or(FAR.copysign(stride));
    let mut risen = false;
    while stride.abs() < (end - bottom.x).abs() {
        let rungs = (0..16)
            .map(|k| stride * f64::from(1 << k))
            .take_while(|d| d.abs() < (end - bottom.x).abs());
        for rung in sample(
            energies,
            rungs.map(|distance| bottom.x + distance).collect(),
        )
        .await?
        {
            risen |= (rung.energy - bottom.energy).abs() > 0.2 || rung.energy.is_nan();
            breaks.extend(risen.then_some(rung.x));
            if rung.energy > floor + UNDERFLOW || rung.energy.is_nan() {
                return Ok(());
            }
        }
        stride *= 65536.0;
    }
    breaks.push(end);
    Ok(())
}
