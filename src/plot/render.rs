//! Draws a [`Figure`] on a plotters backend.

use plotters::prelude::*;

use super::clip::{clip_line, inside};
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::layout::{Frame, LABEL_SIZE, Layout, SWATCH, TICK_SIZE, text_width};
use super::paint::{Align, Image, Painted, Painter};
use super::theme::{Style, Theme, Tone};

const MARKER: f64 = 4.0;

/// Draws `figure`, `width` CSS pixels wide, on a backend with `scale` of its own pixels to each.
pub fn render<B: DrawingBackend>(
    figure: &Figure,
    backend: B,
    theme: &Theme,
    [width, scale]: [f64; 2],
    blit: &dyn Fn(&Image),
) -> Painted<B> {
    draw(
        figure,
        &Painter {
            area: &backend.into_drawing_area(),
            theme,
            scale,
            font_scale: 1.0,
            blit: Some(blit),
        },
        width,
    )
}

/// A standalone SVG document, with the figure's sentence as its title.
pub fn svg(figure: &Figure, theme: &Theme, width: f64) -> String {
    const SCALE: f64 = 10.0;
    let (height, mut body) = (figure.height(width), String::new());
    let size = ((width * SCALE) as u32, (height * SCALE) as u32);
    {
        let area = SVGBackend::with_string(&mut body, size).into_drawing_area();
        // This backend divides font sizes by 1.24. Writing to a string, it cannot fail.
        let _ = draw(
            figure,
            &Painter {
                area: &area,
                theme,
                scale: SCALE,
                font_scale: 1.24,
                blit: None,
            },
            width,
        );
    }
    let title = figure
        .sentence
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
         role=\"img\" direction=\"ltr\" writing-mode=\"lr-tb\" stroke-linejoin=\"round\">\n<title>{title}</title>{}",
        size.0,
        size.1,
        body.split_once('>').map_or("</svg>", |parts| parts.1),
    )
}

fn draw<B: DrawingBackend>(figure: &Figure, painter: &Painter<B>, width: f64) -> Painted<B> {
    let layout = Layout::new(figure, width);
    painter.clear()?;
    for ((name, style), &[x, y]) in figure.legend.iter().zip(&layout.legend) {
        painter.stroke(&[[x, y], [x + SWATCH, y]], *style)?;
        painter.marker([x + SWATCH / 2.0, y], MARKER, *style)?;
        painter.text(
            name,
            [x + SWATCH + 6.0, y],
            LABEL_SIZE,
            Tone::Ink,
            Align::Left,
            FontStyle::Normal,
        )?;
    }
    for (panel, frame) in figure.panels.iter().zip(&layout.frames) {
        draw_axes(painter, panel, frame, width)?;
        panel
            .layers
            .iter()
            .try_for_each(|layer| draw_layer(painter, panel, frame, layer))?;
        let lines: Vec<&str> = panel
            .message
            .iter()
            .flat_map(|message| message.lines())
            .collect();
        for (index, line) in lines.iter().enumerate() {
            let [x, y] = frame.pixel([0.5, 0.6]);
            let (y, half) = (
                y + 17.0 * index as f64,
                text_width(line, LABEL_SIZE) / 2.0 + 5.0,
            );
            painter.fill(
                &[
                    [x - half, y - 9.0],
                    [x + half, y - 9.0],
                    [x + half, y + 8.0],
                    [x - half, y + 8.0],
                ],
                Tone::Paper,
                0.85,
            )?;
            painter.text(
                line,
                [x, y],
                LABEL_SIZE,
                Tone::Ink,
                Align::Centre,
                FontStyle::Normal,
            )?;
        }
    }
    painter.area.present()
}

fn draw_axes<B: DrawingBackend>(
    painter: &Painter<B>,
    panel: &Panel,
    frame: &Frame,
    width: f64,
) -> Painted<B> {
    let (grid, rule) = (
        Style::plain(Tone::Grid).wide(1.0),
        Style::plain(Tone::Muted).wide(1.0),
    );
    let text = |text: &str, at: Point, size: f64, tone: Tone, align: Align| {
        painter.text(text, at, size, tone, align, FontStyle::Normal)
    };
    for tick in &frame.y_ticks {
        let [x, y] = frame.pixel([0.0, tick.place]);
        painter.stroke(&[[x, y], [x + frame.width, y]], grid)?;
        if frame.gutter.is_some() {
            text(
                &tick.label,
                [x - 6.0, y],
                TICK_SIZE,
                Tone::Muted,
                Align::Right,
            )?;
        }
    }
    for tick in &frame.x_ticks {
        let [x, y] = frame.pixel([tick.place, 0.0]);
        painter.stroke(&[[x, y], [x, y + 4.0]], rule)?;
        let x = x.min(width - text_width(&tick.label, TICK_SIZE) / 2.0);
        text(
            &tick.label,
            [x, y + 13.0],
            TICK_SIZE,
            Tone::Muted,
            Align::Centre,
        )?;
    }
    painter.stroke(&[frame.pixel([0.0, 0.0]), frame.pixel([1.0, 0.0])], rule)?;
    let [centre, bottom] = frame.pixel([0.5, 0.0]);
    text(
        &panel.x.label,
        [centre, bottom + 29.0],
        LABEL_SIZE,
        Tone::Ink,
        Align::Centre,
    )?;
    if let Some(gutter) = frame.gutter {
        // A lone letter on its side is hard to read.
        let align = if panel.y.label.chars().count() > 2 {
            Align::Upwards
        } else {
            Align::Centre
        };
        text(
            &panel.y.label,
            [frame.left - gutter + 9.0, frame.top + frame.height / 2.0],
            LABEL_SIZE,
            Tone::Ink,
            align,
        )?;
    }
    if let Some((title, tone)) = &panel.title {
        painter.text(
            title,
            [centre, frame.top - 13.0],
            LABEL_SIZE + 0.5,
            *tone,
            Align::Centre,
            FontStyle::Bold,
        )?;
    }
    Ok(())
}

fn draw_layer<B: DrawingBackend>(
    painter: &Painter<B>,
    panel: &Panel,
    frame: &Frame,
    layer: &Layer,
) -> Painted<B> {
    let style = layer.style;
    let places: Vec<Point> = layer
        .points
        .iter()
        .map(|&[x, y]| [panel.x.place(x), panel.y.place(y)])
        .collect();
    let pixels = |places: &[Point]| {
        places
            .iter()
            .map(|&place| frame.pixel(place))
            .collect::<Vec<Point>>()
    };
    let line = |places: &[Point], style: Style| {
        clip_line(places)
            .iter()
            .try_for_each(|run| painter.stroke(&pixels(run), style))
    };
    let mark = |place: Point, radius: f64| {
        if inside(place) {
            painter.marker(frame.pixel(place), radius, style)
        } else {
            Ok(())
        }
    };
    match &layer.shape {
        Shape::Line => line(&places, style),
        Shape::MarkedLine => {
            line(&places, style)?;
            places
                .iter()
                .rev()
                .step_by(places.len().div_ceil(5).max(1))
                .try_for_each(|&place| mark(place, MARKER * 0.8))
        }
        Shape::Area => {
            let defined = places
                .iter()
                .filter(|place| !(place[0] + place[1]).is_nan());
            let mut outline: Vec<Point> = defined
                .map(|place| place.map(|end| end.clamp(0.0, 1.0)))
                .collect();
            let (Some(&[first, _]), Some(&[last, _])) = (outline.first(), outline.last()) else {
                return Ok(());
            };
            outline.extend([[last, 0.0], [first, 0.0]]);
            painter.fill(&pixels(&outline), style.tone, style.opacity)
        }
        Shape::Markers { radius } => places.iter().try_for_each(|&place| mark(place, *radius)),
        Shape::Measurements { errors } => {
            for ((&[_, y], &place), error) in layer.points.iter().zip(&places).zip(errors) {
                if let Some(error) = error.filter(|_| inside(place)) {
                    // On a log axis, a bar that reaches zero runs off the bottom.
                    let ends =
                        [y - error, y + error].map(|end| [place[0], panel.y.place(end).max(-1.0)]);
                    line(&ends, Style::plain(style.tone).wide(1.2))?;
                }
                mark(place, MARKER)?;
            }
            Ok(())
        }
        Shape::Heat { field, limit } => {
            let size = [field.xs.len(), field.ys.len()];
            let colour = |index: usize| {
                painter
                    .theme
                    .diverging(field.at(index % size[0], size[1] - 1 - index / size[0]) / limit)
            };
            let corners =
                [[0.0, 1.0], [1.0, 0.0]].map(|corner| painter.device(frame.pixel(corner)));
            painter.image(&Image {
                size,
                pixels: (0..size[0] * size[1]).flat_map(colour).collect(),
                corners,
            })
        }
        Shape::Tag(tag) => places
            .iter()
            .filter(|&&place| inside(place))
            .try_for_each(|&place| {
                let [x, y] = frame.pixel(place);
                painter.text(
                    tag,
                    [x + 2.0, y],
                    LABEL_SIZE,
                    style.tone,
                    Align::Left,
                    FontStyle::Normal,
                )
            }),
        Shape::Label(label) => match places.first() {
            Some(&place) if inside(place) => {
                let [x, y] = frame.pixel(place);
                let x = (x - 3.0).max(frame.left + text_width(label, LABEL_SIZE));
                painter.text(
                    label,
                    [x, (y - 9.0).max(frame.top + 4.0)],
                    LABEL_SIZE,
                    style.tone,
                    Align::Right,
                    FontStyle::Normal,
                )
            }
            _ => Ok(()),
        },
    }
}
