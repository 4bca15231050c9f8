//! Draws one panel of a figure: its axes, its headings and each kind of shape.

use plotters::prelude::*;

use super::MARKER_RADIUS;
use crate::numerics::Field;
use crate::plot::axis::Axis;
use crate::plot::clip::{clip_line, inside};
use crate::plot::figure::{Layer, Panel, Point, Shape};
use crate::plot::layout::{Frame, LABEL_SIZE, TICK_SIZE, text_width};
use crate::plot::paint::{Align, Image, Painted, Painter};
use crate::plot::theme::{Style, Tone};

/// A marked line has at most this many markers, which are a little smaller.
const MARKERS_ON_A_LINE: usize = 5;
const LINE_MARKER_RADIUS: f64 = MARKER_RADIUS * 0.8;
const TITLE_SIZE: f64 = LABEL_SIZE + 0.5;
const TICK_LENGTH: f64 = 4.0;
/// Distances of text from the frame, or for the vertical axis's label from the gutter's left edge.
const Y_TICK_OFFSET: f64 = 6.0;
const X_TICK_OFFSET: f64 = 13.0;
const X_LABEL_OFFSET: f64 = 29.0;
const Y_LABEL_OFFSET: f64 = 9.0;
const TITLE_OFFSET: f64 = 13.0;
/// A vertical axis's label of up to this many characters stays upright, and is easier to read so.
const UPRIGHT_LABEL_LENGTH: usize = 2;
/// A message starts at this place in the unit square. Each line has a backdrop, which extends
/// this far above and below its middle, and beyond its ends.
const MESSAGE_PLACE: Point = [0.5, 0.6];
const BACKDROP_ABOVE: f64 = 9.0;
const BACKDROP_BELOW: f64 = 8.0;
const BACKDROP_PADDING: f64 = 5.0;
const BACKDROP_OPACITY: f64 = 0.85;
/// A tag is this far right of its point. A label is this far left of its point and above it, but
/// at least `LABEL_INSET` inside the frame.
const TAG_OFFSET: f64 = 2.0;
const LABEL_OFFSET: Point = [3.0, 9.0];
const LABEL_INSET: f64 = 4.0;
/// An arrow's head is this many line widths long, and this share of that wide on each side. Its words
/// are this far above and to the right of its point.
const ARROW_HEAD: f64 = 3.8;
const ARROW_SPREAD: f64 = 0.42;
const ARROW_WORDS_OFFSET: f64 = 11.0;
/// A cell this far outside the unit square is on its edge.
const EDGE_ROUNDING: f64 = 1e-9;

/// A *place* is a point in the unit square that its frame shows.
pub struct PanelPainter<'a, B: DrawingBackend> {
    pub painter: &'a Painter<'a, B>,
    pub panel: &'a Panel,
    pub frame: &'a Frame,
}

impl<B: DrawingBackend> PanelPainter<'_, B> {
    fn text(&self, text: &str, at: Point, size: f64, tone: Tone, align: Align) -> Painted<B> {
        self.painter
            .text(text, at, size, tone, align, FontStyle::Normal)
    }

    /// Grid lines, and their labels unless the panel to the left has them.
    pub fn vertical_ticks(&self) -> Painted<B> {
        let grid = Style::plain(Tone::Grid).with_width(1.0);
        for tick in &self.frame.y_ticks {
            let [x, y] = self.frame.pixel([0.0, tick.place]);
            self.painter
                .stroke(&[[x, y], [x + self.frame.width, y]], grid)?;
            if self.frame.gutter.is_some() {
                let at = [x - Y_TICK_OFFSET, y];
                self.text(&tick.label, at, TICK_SIZE, Tone::Muted, Align::Right)?;
            }
        }
        Ok(())
    }

    pub fn horizontal_axis(&self, figure_width: f64) -> Painted<B> {
        let rule = Style::plain(Tone::Muted).with_width(1.0);
        for tick in &self.frame.x_ticks {
            let [x, y] = self.frame.pixel([tick.place, 0.0]);
            self.painter.stroke(&[[x, y], [x, y + TICK_LENGTH]], rule)?;
            let rightmost = figure_width - text_width(&tick.label, TICK_SIZE) / 2.0;
            let at = [x.min(rightmost), y + X_TICK_OFFSET];
            self.text(&tick.label, at, TICK_SIZE, Tone::Muted, Align::Centre)?;
        }
        self.painter
            .stroke(&self.pixels(&[[0.0, 0.0], [1.0, 0.0]]), rule)
    }

    /// The labels of both axes, and the title.
    pub fn headings(&self) -> Painted<B> {
        let Self {
            painter,
            panel,
            frame,
        } = self;
        let [centre, bottom] = frame.pixel([0.5, 0.0]);
        let at = [centre, bottom + X_LABEL_OFFSET];
        self.text(&panel.x.label, at, LABEL_SIZE, Tone::Ink, Align::Centre)?;
        if let Some(gutter) = frame.gutter {
            let is_long = panel.y.label.chars().count() > UPRIGHT_LABEL_LENGTH;
            let align = if is_long {
                Align::Upwards
            } else {
                Align::Centre
            };
            let at = [
                frame.left - gutter + Y_LABEL_OFFSET,
                frame.top + frame.height / 2.0,
            ];
            self.text(&panel.y.label, at, LABEL_SIZE, Tone::Ink, align)?;
        }
        if let Some((title, tone)) = &panel.title {
            let at = [centre, frame.top - TITLE_OFFSET];
            painter.text(title, at, TITLE_SIZE, *tone, Align::Centre, FontStyle::Bold)?;
        }
        Ok(())
    }

    pub fn message(&self) -> Painted<B> {
        let Some(message) = &self.panel.message else {
            return Ok(());
        };
        let [x, first_y] = self.frame.pixel(MESSAGE_PLACE);
        for (index, line) in message.lines().enumerate() {
            let y = first_y + (BACKDROP_ABOVE + BACKDROP_BELOW) * index as f64;
            let half_width = text_width(line, LABEL_SIZE) / 2.0 + BACKDROP_PADDING;
            let (left, right) = (x - half_width, x + half_width);
            let (top, bottom) = (y - BACKDROP_ABOVE, y + BACKDROP_BELOW);
            let backdrop = [[left, top], [right, top], [right, bottom], [left, bottom]];
            self.painter
                .fill(&backdrop, Tone::Paper, BACKDROP_OPACITY)?;
            self.text(line, [x, y], LABEL_SIZE, Tone::Ink, Align::Centre)?;
        }
        Ok(())
    }

    pub fn layer(&self, layer: &Layer) -> Painted<B> {
        let style = layer.style;
        let place = |&[x, y]: &Point| [self.panel.x.place(x), self.panel.y.place(y)];
        let places: Vec<Point> = layer.points.iter().map(place).collect();
        match &layer.shape {
            Shape::Line => self.line(&places, style),
            Shape::MarkedLine => self.marked_line(&places, style),
            Shape::Area => self.area(&places, style),
            Shape::Markers { radius } => places
                .iter()
                .try_for_each(|&place| self.marker(place, *radius, style)),
            Shape::Measurements { errors } => self.measurements(layer, &places, errors),
            Shape::Heat { field, limit } => self.heat(field, *limit),
            Shape::Shade(field) => self.shade(field, style),
            Shape::Arrows(words) => places
                .chunks_exact(2)
                .try_for_each(|ends| self.arrow(ends, words, style)),
            &Shape::Margin {
                is_vertical,
                is_filled,
            } => self.margin(layer, is_vertical, is_filled),
            Shape::Tag(tag) => self.tags(tag, &places, style.tone),
            Shape::Label(label) => self.label(label, &places, style.tone),
        }
    }

    fn pixels(&self, places: &[Point]) -> Vec<Point> {
        places
            .iter()
            .map(|&place| self.frame.pixel(place))
            .collect()
    }

    fn line(&self, places: &[Point], style: Style) -> Painted<B> {
        for run in clip_line(places) {
            self.painter.stroke(&self.pixels(&run), style)?;
        }
        Ok(())
    }

    fn marker(&self, place: Point, radius: f64, style: Style) -> Painted<B> {
        if inside(place) {
            self.painter
                .marker(self.frame.pixel(place), radius, style)?;
        }
        Ok(())
    }

    fn marked_line(&self, places: &[Point], style: Style) -> Painted<B> {
        self.line(places, style)?;
        let stride = places.len().div_ceil(MARKERS_ON_A_LINE).max(1);
        for &place in places.iter().rev().step_by(stride) {
            self.marker(place, LINE_MARKER_RADIUS, style)?;
        }
        Ok(())
    }

    fn area(&self, places: &[Point], style: Style) -> Painted<B> {
        let defined = places.iter().filter(|[x, y]| !(x + y).is_nan());
        let mut outline: Vec<Point> = defined
            .map(|place| place.map(|share| share.clamp(0.0, 1.0)))
            .collect();
        let (Some(&[first, _]), Some(&[last, _])) = (outline.first(), outline.last()) else {
            return Ok(());
        };
        outline.extend([[last, 0.0], [first, 0.0]]);
        self.painter
            .fill(&self.pixels(&outline), style.tone, style.opacity)
    }

    fn measurements(&self, layer: &Layer, places: &[Point], errors: &[Option<f64>]) -> Painted<B> {
        let bar_style = Style::plain(layer.style.tone).with_width(1.2);
        for ((&[_, y], &place), error) in layer.points.iter().zip(places).zip(errors) {
            if let Some(error) = error.filter(|_| inside(place)) {
                // On a log axis, a bar that reaches zero runs off the bottom.
                let end = |y: f64| [place[0], self.panel.y.place(y).max(-1.0)];
                self.line(&[end(y - error), end(y + error)], bar_style)?;
            }
            self.marker(place, MARKER_RADIUS, layer.style)?;
        }
        Ok(())
    }

    fn heat(&self, field: &Field, limit: f64) -> Painted<B> {
        let (columns, rows) = (field.xs.len(), field.ys.len());
        let mut pixels = Vec::new();
        // An image starts at the top.
        for row in (0..rows).rev() {
            for column in 0..columns {
                pixels.extend(self.painter.theme.diverging(field.at(column, row) / limit));
            }
        }
        let corners =
            [[0.0, 1.0], [1.0, 0.0]].map(|corner| self.painter.device(self.frame.pixel(corner)));
        self.painter.image(&Image {
            size: [columns, rows],
            pixels,
            corners,
        })
    }

    /// Only the cells that lie in the panel are drawn.
    fn shade(&self, field: &Field, style: Style) -> Painted<B> {
        let shown = |axis: &Axis, centres: &[f64]| {
            let count_below =
                |place: f64| centres.partition_point(|&centre| axis.place(centre) < place);
            let cells = count_below(-EDGE_ROUNDING)..count_below(1.0 + EDGE_ROUNDING);
            let half = (centres[1] - centres[0]) / 2.0;
            let ends = (!cells.is_empty())
                .then(|| [centres[cells.start] - half, centres[cells.end - 1] + half]);
            ends.map(|ends| (cells, ends.map(|end| axis.place(end).clamp(0.0, 1.0))))
        };
        let (Some((columns, [left, right])), Some((rows, [bottom, top]))) = (
            shown(&self.panel.x, &field.xs),
            shown(&self.panel.y, &field.ys),
        ) else {
            return Ok(());
        };
        let [red, green, blue] = self.painter.theme.rgb(style.tone);
        let mut pixels = Vec::with_capacity(4 * columns.len() * rows.len());
        for row in rows.clone().rev() {
            for column in columns.clone() {
                pixels.extend([
                    red,
                    green,
                    blue,
                    (f64::from(u8::MAX) * style.opacity * field.at(column, row)) as u8,
                ]);
            }
        }
        let corners = [[left, top], [right, bottom]]
            .map(|corner| self.painter.device(self.frame.pixel(corner)));
        self.painter.image(&Image {
            size: [columns.len(), rows.len()],
            pixels,
            corners,
        })
    }

    fn arrow(&self, ends: &[Point], words: &str, style: Style) -> Painted<B> {
        let [from, to] = [ends[0], ends[1]].map(|place| self.frame.pixel(place));
        let length = libm::hypot(to[0] - from[0], to[1] - from[1]);
        if !inside(ends[1]) || !length.is_finite() {
            return self.line(ends, style);
        }
        let head = (ARROW_HEAD * style.width).min(length);
        if head > 0.0 {
            let [along_x, along_y] = [0, 1].map(|axis| (to[axis] - from[axis]) / length * head);
            let corner = |side: f64| {
                [
                    to[0] - along_x + side * along_y,
                    to[1] - along_y - side * along_x,
                ]
            };
            // The shaft stops at the head, or its width would blunt the point.
            let neck =
                [0, 1].map(|axis| ends[1][axis] - (ends[1][axis] - ends[0][axis]) * head / length);
            self.line(&[ends[0], neck], style)?;
            self.painter.fill(
                &[to, corner(ARROW_SPREAD), corner(-ARROW_SPREAD)],
                style.tone,
                style.opacity,
            )?;
        }
        if words.is_empty() {
            return Ok(());
        }
        // The words go on the side of the tip that is away from the tail, as far as the frame allows.
        let half_width = text_width(words, TITLE_SIZE) / 2.0;
        let right = if to[0] < from[0] { -1.0 } else { 1.0 };
        let down = if to[1] > from[1] { 1.0 } else { -1.0 };
        let x = (to[0] + right * (half_width + ARROW_WORDS_OFFSET))
            .min(self.frame.left + self.frame.width - half_width)
            .max(self.frame.left + half_width);
        let y = (to[1] + down * ARROW_WORDS_OFFSET)
            .min(self.frame.top + self.frame.height - LABEL_INSET)
            .max(self.frame.top + LABEL_INSET);
        self.painter.text(
            words,
            [x, y],
            TITLE_SIZE,
            Tone::Ink,
            Align::Centre,
            FontStyle::Bold,
        )
    }

    fn margin(&self, layer: &Layer, is_vertical: bool, is_filled: bool) -> Painted<B> {
        let place = |&[value, height]: &Point| match is_vertical {
            true => [height, self.panel.y.place(value).clamp(0.0, 1.0)],
            false => [self.panel.x.place(value).clamp(0.0, 1.0), height],
        };
        let (Some(&[first, _]), Some(&[last, _])) = (layer.points.first(), layer.points.last())
        else {
            return Ok(());
        };
        let outline: Vec<Point> = layer
            .points
            .iter()
            .chain(&[[last, 0.0], [first, 0.0]])
            .map(place)
            .collect();
        match is_filled {
            true => self.painter.fill(
                &self.pixels(&outline),
                layer.style.tone,
                layer.style.opacity,
            ),
            false => self.line(&outline[..layer.points.len()], layer.style),
        }
    }

    fn tags(&self, tag: &str, places: &[Point], tone: Tone) -> Painted<B> {
        for &place in places.iter().filter(|&&place| inside(place)) {
            let [x, y] = self.frame.pixel(place);
            self.text(tag, [x + TAG_OFFSET, y], LABEL_SIZE, tone, Align::Left)?;
        }
        Ok(())
    }

    fn label(&self, label: &str, places: &[Point], tone: Tone) -> Painted<B> {
        let Some(&place) = places.first().filter(|&&place| inside(place)) else {
            return Ok(());
        };
        let [x, y] = self.frame.pixel(place);
        let right = (x - LABEL_OFFSET[0]).max(self.frame.left + text_width(label, LABEL_SIZE));
        let middle = (y - LABEL_OFFSET[1]).max(self.frame.top + LABEL_INSET);
        self.text(label, [right, middle], LABEL_SIZE, tone, Align::Right)
    }
}
