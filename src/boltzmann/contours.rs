//! Contours of the density in the plane of two coordinates.

use super::blocks::{Block, Blocks, Form};
use crate::formula::Input;
use crate::numerics::{Field, extent, linspace};

/// Contours of the density are drawn where the energy is this far above its least, in kT.
pub const CONTOURS: [f64; 4] = [0.5, 2.0, 4.5, 8.0];

/// Contours of the joint density of two coordinates or, where that is out of reach, of a fit to it.
pub async fn contours(
    blocks: &mut Blocks<'_>,
    shown: [usize; 2],
    ranges: &[[f64; 2]],
) -> (Vec<Vec<[f64; 2]>>, bool) {
    let out_of_reach = |block: &Block| match block.form {
        Form::Lattice => blocks.probe(block.energy, &[], 0).cost > 1e5,
        form => form == Form::Unknown,
    };
    let fitted = shown.iter().any(|&i| out_of_reach(blocks.block_of(i)));
    let Some((energy, _)) = blocks
        .joint_energy(&shown, fitted)
        .ok()
        .filter(|joint| joint.1.len() == 2)
    else {
        return (Vec::new(), false);
    };
    let [xs, ys] = shown.map(|i| linspace(ranges[i], 72));
    let (all_xs, all_ys): (Vec<f64>, Vec<f64>) = xs
        .iter()
        .flat_map(|&x| ys.iter().map(move |&y| (x, y)))
        .unzip();
    let values = blocks
        .probe(energy, &[], 0)
        .over_in_slices(&[
            (Input::Position(shown[0]), &all_xs),
            (Input::Position(shown[1]), &all_ys),
        ])
        .await;
    let (least, field) = (extent(values.iter().copied())[0], Field { xs, ys, values });
    (
        CONTOURS
            .iter()
            .flat_map(|rise| field.contours(least + rise * blocks.temperature))
            .collect(),
        fitted,
    )
}
