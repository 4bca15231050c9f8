//! Strokes, markers and text through plotters. Its coordinates are integers, so everything is
//! drawn `scale` times larger than it is laid out.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::clip::dashes;
use super::figure::Point;
use super::theme::{Marker, Style, Theme, Tone};

/// The hole in a hollow marker, as a share of its radius.
const HOLE_SHARE: f64 = 0.55;

pub type Painted<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub struct Painter<'a, B: DrawingBackend> {
    pub area: &'a DrawingArea<B, Shift>,
    pub theme: &'a Theme,
    pub scale: f64,
    /// What a backend's font sizes must be multiplied by to mean pixels.
    pub font_scale: f64,
    /// A faster way to draw an image than plotters' one rectangle for each pixel.
    pub blit: Option<&'a dyn Fn(&Image)>,
}

/// RGBA pixels from the top left, to be stretched over a rectangle of the backend.
pub struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<u8>,
    pub corners: [(i32, i32); 2],
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upwards,
}

impl<B: DrawingBackend> Painter<'_, B> {
    /// From CSS pixels to the backend's.
    pub fn device(&self, point: Point) -> (i32, i32) {
        (
            (point[0] * self.scale).round() as i32,
            (point[1] * self.scale).round() as i32,
        )
    }

    fn device_path(&self, points: &[Point]) -> Vec<(i32, i32)> {
        let mut pixels: Vec<(i32, i32)> = points.iter().map(|&point| self.device(point)).collect();
        pixels.dedup();
        pixels
    }

    fn colour(&self, tone: Tone, opacity: f64) -> RGBAColor {
        let [red, green, blue] = self.theme.rgb(tone);
        RGBAColor(red, green, blue, opacity)
    }

    fn pen(&self, style: Style) -> ShapeStyle {
        self.colour(style.tone, style.opacity)
            .stroke_width((style.width * self.scale).round().max(1.0) as u32)
    }

    pub fn clear(&self) -> Painted<B> {
        if self.theme.transparent {
            return Ok(());
        }
        self.area.fill(&self.colour(Tone::Paper, 1.0))
    }

    pub fn stroke(&self, points: &[Point], style: Style) -> Painted<B> {
        let path = |points: &[Point]| {
            self.area
                .draw(&PathElement::new(self.device_path(points), self.pen(style)))
        };
        match style.dash {
            _ if points.len() < 2 || style.width == 0.0 => Ok(()),
            [] => path(points),
            pattern => dashes(points, pattern)
                .iter()
                .try_for_each(|dash| path(dash)),
        }
    }

    pub fn fill(&self, points: &[Point], tone: Tone, opacity: f64) -> Painted<B> {
        self.area.draw(&Polygon::new(
            self.device_path(points),
            self.colour(tone, opacity).filled(),
        ))
    }

    pub fn image(&self, image: &Image) -> Painted<B> {
        if let Some(blit) = self.blit {
            blit(image);
            return Ok(());
        }
        let [columns, rows] = image.size.map(|count| count as i32);
        let [(left, top), (right, bottom)] = image.corners;
        let corner = |column: i32, row: i32| {
            (
                left + (right - left) * column / columns,
                top + (bottom - top) * row / rows,
            )
        };
        for (pixel, index) in image.pixels.chunks(4).zip(0..) {
            let (column, row) = (index % columns, index / columns);
            // Each reaches under its later neighbours, so that no seams show.
            let reach = if pixel[3] == u8::MAX { 2 } else { 1 };
            if pixel[3] == 0 {
                continue;
            }
            let far_corner = corner((column + reach).min(columns), (row + reach).min(rows));
            let colour = RGBAColor(
                pixel[0],
                pixel[1],
                pixel[2],
                f64::from(pixel[3]) / f64::from(u8::MAX),
            )
            .filled();
            self.area
                .draw(&Rectangle::new([corner(column, row), far_corner], colour))?;
        }
        Ok(())
    }

    pub fn marker(&self, centre: Point, radius: f64, style: Style) -> Painted<B> {
        let solid = |radius: f64, tone: Tone| match style.marker {
            Marker::None => Ok(()),
            Marker::Circle => {
                let size = (radius * self.scale).round() as i32;
                self.area.draw(&Circle::new(
                    self.device(centre),
                    size,
                    self.colour(tone, style.opacity).filled(),
                ))
            }
            Marker::Polygon { corners, turn } => {
                // With fewer corners it must reach further to look as large as the circle.
                let reach = radius * (1.0 + 4.0 / f64::from(corners * corners));
                let corner = |index: u8| {
                    let (sine, cosine) = libm::sincos(
                        std::f64::consts::TAU * (turn + f64::from(index) / f64::from(corners)),
                    );
                    [centre[0] + reach * sine, centre[1] - reach * cosine]
                };
                self.fill(
                    &(0..corners).map(corner).collect::<Vec<_>>(),
                    tone,
                    style.opacity,
                )
            }
        };
        solid(radius, style.tone)?;
        if style.hollow {
            solid(radius * HOLE_SHARE, Tone::Paper)
        } else {
            Ok(())
        }
    }

    /// Text centred vertically on `at`.
    pub fn text(
        &self,
        text: &str,
        at: Point,
        size: f64,
        tone: Tone,
        align: Align,
        weight: FontStyle,
    ) -> Painted<B> {
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upwards => (HPos::Center, FontTransform::Rotate270),
        };
        let font = FontDesc::new(
            FontFamily::Name(&self.theme.font),
            size * self.scale * self.font_scale,
            weight,
        );
        let style = font
            .transform(turn)
            .color(&self.colour(tone, 1.0))
            .pos(Pos::new(anchor, VPos::Center));
        self.area.draw_text(text, &style, self.device(at))
    }
}
