//! Puts a figure on a canvas, at the screen's own resolution.

use js_sys::Reflect;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use super::subpixel::{SubpixelBackend, UNITS_PER_PIXEL};
use crate::error::Error;
use crate::plot::{Figure, Image, Theme, render};

/// Safari on iOS gives no canvas of more than 4096² pixels.
const MAX_PIXELS: f64 = 16e6;

/// Sizes `canvas` for `width` CSS pixels at `scale` device pixels to each, and draws on it.
pub fn draw(
    figure: &Figure,
    canvas: &HtmlCanvasElement,
    theme: &Theme,
    width: f64,
    scale: f64,
) -> Result<(), JsValue> {
    let height = figure.height(width);
    let scale = scale.min((MAX_PIXELS / (width * height)).sqrt());
    let pixel_width = (width * scale).round() as u32;
    let pixel_height = (height * scale).round() as u32;
    if (canvas.width(), canvas.height()) != (pixel_width, pixel_height) {
        canvas.set_width(pixel_width);
        canvas.set_height(pixel_height);
    }
    let context = context_of(canvas)?;
    context.set_line_join("round");
    // A canvas that is being exported is in no element, and would take the direction of the host's page.
    Reflect::set(&context, &"direction".into(), &"ltr".into())?;
    let units_per_pixel = f64::from(UNITS_PER_PIXEL);
    context.set_transform(
        1.0 / units_per_pixel,
        0.0,
        0.0,
        1.0 / units_per_pixel,
        0.0,
        0.0,
    )?;
    if theme.transparent {
        context.clear_rect(
            0.0,
            0.0,
            f64::from(pixel_width) * units_per_pixel,
            f64::from(pixel_height) * units_per_pixel,
        );
    }
    let backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or_else(unavailable)?;
    // An image that cannot be drawn is left out, and the rest of the figure still shows.
    let paint_image = |image: &Image| drop(draw_image(&context, image));
    let size = [width, scale * units_per_pixel];
    render(figure, SubpixelBackend(backend), theme, size, &paint_image)
        .map_err(|error| Error::new(format!("Drawing failed: {error}")))?;
    Ok(())
}

fn unavailable() -> Error {
    Error::new("The browser gave no canvas to draw on.")
}

fn context_of(canvas: &HtmlCanvasElement) -> Result<CanvasRenderingContext2d, JsValue> {
    Ok(canvas
        .get_context("2d")?
        .ok_or_else(unavailable)?
        .unchecked_into())
}

/// Stretches an image smoothly, by way of a small canvas of its own.
fn draw_image(context: &CanvasRenderingContext2d, image: &Image) -> Result<(), JsValue> {
    let document = web_sys::window()
        .and_then(|window| window.document())
        .ok_or_else(unavailable)?;
    let small: HtmlCanvasElement = document.create_element("canvas")?.unchecked_into();
    small.set_width(image.size[0] as u32);
    small.set_height(image.size[1] as u32);
    context_of(&small)?.put_image_data(
        &ImageData::new_with_u8_clamped_array(Clamped(&image.pixels), small.width())?,
        0.0,
        0.0,
    )?;
    let [(left, top), (right, bottom)] = image.corners.map(|(x, y)| (f64::from(x), f64::from(y)));
    context.draw_image_with_html_canvas_element_and_dw_and_dh(
        &small,
        left,
        top,
        right - left,
        bottom - top,
    )
}
