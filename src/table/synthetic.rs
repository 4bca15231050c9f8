//! Small made-up tables for the presets, drawn from a fixed seed.

use rand::RngExt;

use super::{Column, Remark, Table};
use crate::simd::{StreamKey, Unary};

/// Rows, and the response for predictor a, a standard normal and a uniform draw.
type Recipe = (usize, fn(f64, f64, f64) -> f64);

const RECIPES: &[(&str, Recipe)] = &[
    (
        "synthetic-linear",
        (100, |a, normal, _| 0.5 + 0.8 * a + normal),
    ),
    (
        "synthetic-logistic",
        (100, |a, _, uniform| {
            f64::from(uniform < Unary::Sigmoid.scalar(1.5 * a - 0.5))
        }),
    ),
    (
        "synthetic-noisy",
        (32, |a, normal, _| 0.5 * a + 3.0 * normal),
    ),
];

/// The table of that name, with columns `a` and `b`, if it is one of ours.
pub fn synthetic(name: &str) -> Option<Table> {
    let index = RECIPES.iter().position(|recipe| recipe.0 == name)?;
    let ((rows, response), mut random) =
        (RECIPES[index].1, StreamKey::new(index as u64).generator());
    let mut row = || {
        let [u, w, uniform]: [f64; 3] = std::array::from_fn(|_| random.random());
        let (radius, (sine, cosine)) = (
            (-2.0 * libm::log(1.0 - u)).sqrt(),
            libm::sincos(std::f64::consts::TAU * w),
        );
        [
            radius * sine,
            response(radius * sine, radius * cosine, uniform),
        ]
        .map(|value| (value * 100.0).round() / 100.0)
    };
    let values: Vec<[f64; 2]> = (0..rows).map(|_| row()).collect();
    let column = |(index, key): (usize, &str)| Column {
        title: key.into(),
        key: key.into(),
        values: Ok(values.iter().map(|row| row[index]).collect()),
        words: None,
    };
    let remarks = vec![Remark::Note(
        "drew this synthetic table from a fixed seed".into(),
    )];
    Some(Table {
        name: name.into(),
        rows,
        columns: ["a", "b"].into_iter().enumerate().map(column).collect(),
        remarks,
    })
}
