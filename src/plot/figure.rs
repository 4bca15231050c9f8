//! A figure as data: panels of layers, in the data's own coordinates.

use serde_json::{Value, json};

use super::axis::Axis;
use super::theme::{Style, Tone};
use crate::numerics::Field;

pub type Point = [f64; 2];

#[derive(Clone, Debug)]
pub enum Shape {
    /// Broken wherever a point is not finite.
    Line,
    /// A line with a few markers along it, so that it can be told without its colour.
    MarkedLine,
    /// The region between a line and the horizontal axis.
    Area,
    Markers {
        radius: f64,
    },
    /// Markers, each with an error bar of the given half-height.
    Measurements {
        errors: Vec<Option<f64>>,
    },
    /// Colour for a field that covers the whole panel, saturating at ±`limit`.
    Heat {
        field: Field,
        limit: f64,
    },
    /// Text to the upper left of the first point.
    Label(String),
    /// A sign or two to the right of the first point.
    Tag(String),
}

#[derive(Clone, Debug)]
pub struct Layer {
    /// A layer with a name is data, and appears in the figure's table.
    pub name: Option<String>,
    pub shape: Shape,
    pub style: Style,
    pub points: Vec<Point>,
}

impl Layer {
    pub fn new(shape: Shape, style: Style, points: impl IntoIterator<Item = Point>) -> Self {
        Self {
            name: None,
            shape,
            style,
            points: points.into_iter().collect(),
        }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub title: Option<(String, Tone)>,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// Words in the middle of the panel, for when it has nothing to show.
    pub message: Option<String>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis, layers: Vec<Layer>) -> Self {
        Self {
            title: None,
            x,
            y,
            layers,
            message: None,
        }
    }

    /// A panel with words and nothing else.
    pub fn blank(message: &str) -> Self {
        Self {
            message: Some(message.into()),
            ..Self::new(Axis::unmarked(), Axis::unmarked(), Vec::new())
        }
    }

    pub fn titled(self, title: impl Into<String>, tone: Tone) -> Self {
        Self {
            title: Some((title.into(), tone)),
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    /// What the figure shows, in numbers. It is also the figure's accessible text.
    pub sentence: String,
    pub panels: Vec<Panel>,
    pub legend: Vec<(String, Style)>,
    /// A panel's height over its width, before limits.
    pub aspect: f64,
}

impl Figure {
    pub fn new(sentence: String, panels: Vec<Panel>) -> Self {
        Self {
            sentence,
            panels,
            legend: Vec::new(),
            aspect: 0.8,
        }
    }

    /// The numbers behind the figure, with a header.
    pub fn table(&self) -> Vec<Vec<Value>> {
        let heading =
            |axis: fn(&Panel) -> &Axis, fallback: &str| match self.panels.first().map(axis) {
                Some(first)
                    if self
                        .panels
                        .iter()
                        .all(|panel| axis(panel).label == first.label) =>
                {
                    json!(first.label)
                }
                _ => json!(fallback),
            };
        let mut lines = vec![vec![
            json!("series"),
            heading(|p| &p.x, "horizontal"),
            heading(|p| &p.y, "vertical"),
            json!("standard error"),
        ]];
        for panel in &self.panels {
            for (layer, name) in panel
                .layers
                .iter()
                .filter_map(|layer| Some((layer, layer.name.as_ref()?)))
            {
                let series = panel
                    .title
                    .as_ref()
                    .map_or(name.clone(), |title| format!("{}: {name}", title.0));
                if let Shape::Heat { field, .. } = &layer.shape {
                    let points = field
                        .xs
                        .iter()
                        .flat_map(|x| field.ys.iter().map(move |y| (x, y)));
                    lines.extend(points.zip(&field.values).map(|((x, y), value)| {
                        vec![json!(series), json!(x), json!(y), json!(value)]
                    }));
                    lines[0][3] = json!("value");
                }
                for (index, [x, y]) in layer.points.iter().enumerate() {
                    let error = if let Shape::Measurements { errors } = &layer.shape {
                        errors[index]
                    } else {
                        None
                    };
                    lines.push(vec![json!(series), json!(x), json!(y), json!(error)]);
                }
            }
        }
        lines
    }
}

/// A straight line for reference, with a label at its right end.
pub fn guide(from: Point, to: Point, label: &str) -> [Layer; 2] {
    let style = Style::GUIDE;
    [
        Layer::new(Shape::Line, style, [from, to]),
        Layer::new(Shape::Tag(label.into()), style, [to]),
    ]
}
