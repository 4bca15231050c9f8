//! Error against the size of the mini-batch, with one panel for each step size.

use super::axis::{Axis, fraction};
use super::figure::{Figure, Layer, Panel};
use super::series::{heights, over_curve, waiting};
use super::theme::{Style, Tone};
use super::{Context, warnings};
use crate::experiment::Record;
use crate::numerics::{ascending, sorted_by};
use crate::scheme::Method;
use crate::text::{brief, listed, rounded};

pub fn figure(context: Context, record: &Record) -> Figure {
    let (config, rows) = (&context.problem.config, context.problem.model.rows());
    if rows == 0 {
        let sentence =
            "Mini-batches need a table. Set data and loss, or choose the example “Batch size”."
                .into();
        return Figure {
            aspect: 0.4,
            ..Figure::new(
                sentence,
                vec![Panel::blank("There are no batches without a table")],
            )
        };
    }
    // A full gradient is a batch of the whole table.
    let size = |method: usize| config.methods[method].batch.unwrap_or(rows) as f64;
    let indices: Vec<usize> = (0..config.methods.len()).collect();
    let families: Vec<&[usize]> = indices
        .chunk_by(|&a, &b| config.methods[a].name() == config.methods[b].name())
        .collect();
    let entry = |(index, family): (usize, &&[usize])| {
        let method = Method {
            names_batch: false,
            ..config.methods[family[0]].clone()
        };
        (method.label(), Style::of(&method, index))
    };
    let legend: Vec<(String, Style)> = families.iter().enumerate().map(entry).collect();

    let (label, measure) = context.headline();
    let error =
        |level: usize, method: usize| record.history(level, method).last().and_then(measure);
    let predicted = |level: usize, method: usize| {
        let (_, found) = context
            .predictions?
            .predictions(method)
            .find(|pair| pair.0 == config.step_sizes[level])?;
        Some([size(method), found.mse(record.time)])
    };
    let layers = |level: usize| -> Vec<Layer> {
        let series = |(family, (name, style)): (&&[usize], &(String, Style))| {
            let curve = sorted_by(
                family
                    .iter()
                    .filter_map(|&method| predicted(level, method))
                    .collect(),
                |point| point[0],
            );
            over_curve(
                name,
                *style,
                family
                    .iter()
                    .map(|&method| (size(method), error(level, method)))
                    .collect(),
                curve,
            )
        };
        families.iter().zip(&legend).flat_map(series).collect()
    };
    let levels: Vec<Vec<Layer>> = (0..config.step_sizes.len()).map(layers).collect();
    let x = Axis::marked(
        "rows in a batch",
        &ascending(indices.iter().map(|&method| size(method)).collect()),
    );
    let y = Axis::log(label, levels.iter().flat_map(|layers| heights(layers)));
    let panel = |(layers, &h): (Vec<Layer>, &f64)| {
        Panel {
            message: waiting(record, &layers),
            ..Panel::new(x.clone(), y.clone(), layers)
        }
        .titled(format!("h = {}", fraction(h)), Tone::Ink)
    };
    let ends = families.iter().flat_map(|family| {
        [family[0]]
            .into_iter()
            .chain(family.last().copied().filter(|_| family.len() > 1))
    });
    let values = listed(ends.filter_map(|method| {
        Some(format!(
            "{} for {}",
            rounded(error(0, method)?.value, 2),
            config.methods[method].label()
        ))
    }));
    let values = if values.is_empty() {
        values
    } else {
        format!(
            " At h = {} the error is {values}.",
            brief(config.step_sizes[0])
        )
    };
    let sentence = format!(
        "{}Larger batches make less gradient noise. Time T = {}.{values}",
        warnings::about_rows(context, record),
        brief(record.time)
    );
    Figure {
        legend,
        ..Figure::new(
            sentence,
            levels
                .into_iter()
                .zip(&config.step_sizes)
                .map(panel)
                .collect(),
        )
    }
}
