//! Puts a figure on a canvas, at the screen's own resolution.

use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::error::Error;
use crate::plot::{Figure, Theme, render};

/// Phones refuse larger canvases.
const MOST_PIXELS: f64 = 16e6;

/// Sizes `canvas` for `width` CSS pixels at `scale` device pixels to each, and draws on it.
pub fn draw(figure: &Figure, canvas: &HtmlCanvasElement, theme: &Theme, width: f64, scale: f64) -> Result<(), JsValue> {
    let height = figure.height(width);
    let scale = scale.min((MOST_PIXELS / (width * height)).sqrt());
    let [columns, rows] = [width, height].map(|length| (length * scale).round() as u32);
    if (canvas.width(), canvas.height()) != (columns, rows) {
        canvas.set_width(columns);
        canvas.set_height(rows);
    }
    let unavailable = || Error::new("The browser gave no canvas to draw on.");
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or_else(unavailable)?.dyn_into()?;
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or_else(unavailable)?;
    Ok(render(figure, backend, theme, width, scale).map_err(|error| Error::new(format!("Drawing failed: {error}")))?)
}
