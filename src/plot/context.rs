//! What every figure is drawn from, and the names and styles that follow from it.

use super::axis::Axis;
use super::figure::{Layer, Panel};
use super::series::{ERROR, Measure, variance};
use super::theme::Style;
use crate::boltzmann::Target;
use crate::experiment::{Predictions, Problem, Quantity};
use crate::settings::Display;
use crate::text::subscript;

/// What every figure is drawn from, beside its own study.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub target: &'a Target,
    pub display: &'a Display,
    /// The predictions so far, if they are to be drawn.
    pub predictions: Option<&'a Predictions>,
}

impl Context<'_> {
    pub(super) fn styles(&self) -> impl Iterator<Item = (usize, String, Style)> + '_ {
        self.problem
            .config
            .methods
            .iter()
            .enumerate()
            .map(|(index, method)| (index, method.label(), Style::of(method, index)))
    }

    pub(super) fn legend(&self) -> Vec<(String, Style)> {
        self.styles()
            .map(|(_, label, style)| (label, style))
            .collect()
    }

    /// The error where π(f) is known, and otherwise the part of it that can still be measured.
    pub(super) fn headline(&self) -> (&'static str, Measure) {
        if self.target.exact().is_some() {
            (ERROR, |row| row.mse)
        } else {
            ("variance of the average", variance)
        }
    }

    pub(super) fn name(&self, quantity: Quantity) -> String {
        let (letter, index) = match quantity {
            Quantity::Position(index) => ('x', index),
            Quantity::Velocity(index) => ('v', index),
        };
        if self.problem.config.dimension == 1 {
            letter.into()
        } else {
            format!("{letter}{}", subscript(index + 1))
        }
    }

    /// One panel for each method, under its name.
    pub(super) fn side_by_side(
        &self,
        x: &Axis,
        y: &Axis,
        layers: impl Fn(usize, Style) -> Vec<Layer>,
    ) -> Vec<Panel> {
        let panel = |(index, label, style): (usize, String, Style)| {
            Panel::new(x.clone(), y.clone(), layers(index, style)).titled(label, style.tone)
        };
        self.styles().map(panel).collect()
    }
}
