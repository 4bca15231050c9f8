//! Where a figure's parts go, in CSS pixels. Text widths are estimated, not measured, so the host
//! page's styles cannot disturb them and the command line lays figures out just as the page does.

use super::axis::{Axis, Tick};
use super::clip::inside;
use super::figure::{Figure, Point};

pub const TICK_SIZE: f64 = 11.5;
pub const LABEL_SIZE: f64 = 12.5;
pub const SWATCH: f64 = 26.0;
const LINE: f64 = 20.0;
const BELOW: f64 = 40.0;

pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |c: char| match c {
        'A'..='Z' | 'm' | 'w' | '−' | '×' => 0.74,
        ' ' | '.' | ',' | 'i' | 'l' | 't' | '/' | '-' | '(' | ')' => 0.37,
        _ if c.is_ascii() => 0.61,
        _ => 0.48,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// A panel's plotting area.
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    /// The space for the vertical axis's labels; `None` where the panel to the left has the same axis.
    pub gutter: Option<f64>,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
}

impl Frame {
    /// From the unit square to pixels.
    pub fn pixel(&self, [x, y]: Point) -> Point {
        [
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        ]
    }
}

pub struct Layout {
    pub frames: Vec<Frame>,
    /// The left middle of each legend entry.
    pub legend: Vec<Point>,
    pub height: f64,
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .map(|tick| text_width(&tick.label, TICK_SIZE))
        .fold(0.0, f64::max)
}

impl Layout {
    pub fn new(figure: &Figure, width: f64) -> Self {
        let panels = &figure.panels;
        let shared = panels.iter().all(|panel| panel.y == panels[0].y);
        let most = ((width / if shared { 140.0 } else { 280.0 }) as usize).clamp(1, 4);
        let columns = panels
            .len()
            .div_ceil(panels.len().div_ceil(most).max(1))
            .max(1);
        let height = (width / columns as f64 * figure.aspect - 30.0)
            .clamp(130.0, 400.0)
            .round();

        let y_ticks: Vec<Vec<Tick>> = panels
            .iter()
            .map(|panel| panel.y.ticks(30.0 / height))
            .collect();
        // Rounded up, so that the frame does not shift each time a label gains a digit.
        let gutter = 26.0
            + (y_ticks
                .iter()
                .map(|ticks| widest(ticks))
                .fold(0.0, f64::max)
                / 12.0)
                .ceil()
                .max(2.0)
                * 12.0;
        let between = if shared { 16.0 } else { gutter + 14.0 };
        let frame_width =
            ((width - gutter - 8.0 - between * (columns - 1) as f64) / columns as f64).max(20.0);

        let (mut legend, mut cursor) = (Vec::new(), [gutter, LINE / 2.0]);
        for (name, _) in &figure.legend {
            let entry = SWATCH + 6.0 + text_width(name, LABEL_SIZE);
            if cursor[0] > gutter && cursor[0] + entry > width {
                cursor = [gutter, cursor[1] + LINE];
            }
            legend.push(cursor);
            cursor[0] += entry + 14.0;
        }
        let start = if legend.is_empty() {
            0.0
        } else {
            cursor[1] + LINE / 2.0
        };
        let above = if panels.iter().any(|panel| panel.title.is_some()) {
            24.0
        } else {
            10.0
        };
        let pitch = above + height + BELOW;

        let frame = |(index, y_ticks): (usize, Vec<Tick>)| {
            let x = &panels[index].x;
            let first_try = x.ticks(30.0 / frame_width);
            Frame {
                left: gutter + (index % columns) as f64 * (frame_width + between),
                top: start + (index / columns) as f64 * pitch + above,
                width: frame_width,
                height,
                gutter: (!shared || index.is_multiple_of(columns)).then_some(gutter),
                x_ticks: x.ticks(
                    (1.45 * widest(&first_try) + 6.0).max((frame_width / 5.0).clamp(28.0, 48.0))
                        / frame_width,
                ),
                y_ticks,
            }
        };
        let frames = y_ticks.into_iter().enumerate().map(frame).collect();
        Self {
            frames,
            legend,
            height: start + panels.len().div_ceil(columns).max(1) as f64 * pitch,
        }
    }
}

impl Figure {
    /// The height at a given width.
    pub fn height(&self, width: f64) -> f64 {
        Layout::new(self, width).height
    }

    /// The values at a pixel, if it is in a panel, rounded to about a pixel.
    pub fn values_at(&self, width: f64, [x, y]: Point) -> Option<Point> {
        self.panels
            .iter()
            .zip(Layout::new(self, width).frames)
            .find_map(|(panel, frame)| {
                let place = [
                    (x - frame.left) / frame.width,
                    1.0 - (y - frame.top) / frame.height,
                ];
                let value = |axis: &Axis, place: f64| {
                    let per_unit =
                        libm::exp10(2.0 - libm::log10(axis.range()[1] - axis.range()[0]).round());
                    (axis.value(place) * per_unit).round() / per_unit + 0.0
                };
                inside(place).then(|| [value(&panel.x, place[0]), value(&panel.y, place[1])])
            })
    }
}
