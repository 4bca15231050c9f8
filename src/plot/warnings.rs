//! Puts a row's warning beside the numbers and the points that it spoils.

use super::Context;
use super::figure::{Layer, Shape};
use super::theme::{Style, Tone};
use crate::diagnostics::RowWarning;
use crate::experiment::{Record, Statistics};
use crate::text::listed;

/// " (unmixed)" for a row with that warning, to follow one of its numbers.
pub fn aside(row: &Statistics) -> String {
    row.warning
        .map(|concern| format!(" ({})", concern.name()))
        .unwrap_or_default()
}

/// A question mark beside each of `points` whose row has a warning.
pub fn marks<'a>(points: impl Iterator<Item = ([f64; 2], &'a Statistics)>) -> Layer {
    let doubtful = points
        .filter(|(_, row)| row.warning.is_some())
        .map(|(point, _)| point);
    Layer::new(Shape::Tag(" ?".into()), Style::plain(Tone::Ink), doubtful)
}

/// "unmixed for EM and UBU; drifting for BAOAB", or `None` if no row with numbers has a warning.
fn summary(context: Context, record: &Record) -> Option<String> {
    let steps = &context.problem.config.step_sizes;
    let of_concern = |concern: RowWarning| {
        let has_it = |method: usize| {
            record
                .latest(method, steps)
                .any(|(_, row)| row.warning == Some(concern))
        };
        let names = listed(
            context
                .styles()
                .filter(|style| has_it(style.0))
                .map(|style| style.1),
        );
        (!names.is_empty() && concern != RowWarning::Diverged)
            .then(|| format!("{} for {names}", concern.name()))
    };
    let parts: Vec<String> = RowWarning::ALL.into_iter().filter_map(of_concern).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

/// A sentence, with a space after it, for a figure whose points have [`marks`]. It is empty if none has.
pub fn about_marks(context: Context, record: &Record) -> String {
    summary(context, record)
        .map(|summary| {
            format!("Points marked ? have a warning ({summary}), so their error need not be bias. ")
        })
        .unwrap_or_default()
}

/// The same for a figure without marks.
pub fn about_rows(context: Context, record: &Record) -> String {
    summary(context, record)
        .map(|summary| format!("There is a warning ({summary}), so this error need not be bias. "))
        .unwrap_or_default()
}
