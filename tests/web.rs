//! The wasm build in a real browser: `wasm-pack test --headless --chrome`.
#![cfg(target_arch = "wasm32")]

use std::num::NonZeroUsize;

use langevin_lab::web::{CompiledSettings, Session, TaskContext};
use langevin_lab::{Command, Run, Settings};
use serde_json::{Value, json};
use wasm_bindgen::JsCast;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

wasm_bindgen_test_configure!(run_in_browser);

fn compiled(pairs: Value) -> CompiledSettings {
    CompiledSettings::new(&pairs.to_string(), None, "").unwrap()
}

/// Runs every task as a worker would, in the shortest slices.
fn finished(compiled: &CompiledSettings, workers: usize) -> Session {
    let (engine, mut session) = (
        TaskContext::new(&compiled.context()).unwrap(),
        compiled
            .start(
                &compiled.find_target_within(f64::INFINITY).unwrap(),
                workers,
                None,
            )
            .unwrap(),
    );
    while let Some(task) = session.next_task() {
        let mut work = engine.start(&task).unwrap();
        session
            .accept(
                &std::iter::repeat_with(|| work.advance(0.0))
                    .flatten()
                    .next()
                    .unwrap(),
            )
            .unwrap();
    }
    session
}

#[wasm_bindgen_test]
fn the_simd128_path_meets_the_reference() {
    let settings = Settings::from_query("step=0.5&time=4e4&burn-in=30").unwrap();
    let report = Run::with_threads(Command::Error, &settings, NonZeroUsize::MIN)
        .unwrap()
        .finish();
    for (row, bias) in report
        .rows()
        .iter()
        .zip([0.119308727, 0.00516389, 0.136108394, 0.013576793])
    {
        assert!(
            (row.number("bias").unwrap() - bias).abs() < 4.0 * row.number("bias_se").unwrap(),
            "{row:?}"
        );
        assert!((row.number("exact").unwrap() + 0.556480302147).abs() < 1e-11);
    }
}

#[wasm_bindgen_test]
fn slices_and_workers_do_not_change_the_bits() {
    let compiled = compiled(json!([
        ["view", "error"],
        ["step", "0.5,0.1"],
        ["time", "200"],
        ["predict", "false"]
    ]));
    assert_eq!(
        finished(&compiled, 1).result(),
        finished(&compiled, 7).result()
    );
}

#[wasm_bindgen_test]
fn watching_gives_the_same_numbers_as_sweeping() {
    let with_view = |view: &str| {
        compiled(json!([
            ["view", view],
            ["methods", "em,sg-ubu"],
            ["step", "0.5"],
            ["time", "100"],
            ["chains", "300"],
            ["predict", "false"]
        ]))
    };
    let mut watched = finished(&with_view("sample"), 1);
    while watched.play(0.37, 0.0) {}
    assert!(watched.is_done());
    assert_eq!(watched.result(), finished(&with_view("error"), 2).result());
}

#[wasm_bindgen_test]
fn plotters_draws_on_a_canvas_at_device_resolution() {
    let session = finished(
        &compiled(json!([
            ["view", "error"],
            ["time", "20"],
            ["step", "0.5,0.25"]
        ])),
        1,
    );
    let document = web_sys::window().unwrap().document().unwrap();
    let canvas: HtmlCanvasElement = document.create_element("canvas").unwrap().unchecked_into();
    let theme = json!({
        "paper": [255, 255, 255], "ink": [0, 0, 0], "muted": [9, 9, 9], "grid": [9, 9, 9], "series": vec![[255, 0, 0]; 8], "font": "serif",
    });
    let sentence = session
        .draw("error", &canvas, &theme.to_string(), 400.0, 3.0)
        .unwrap();
    assert!(sentence.contains("T = 20") && canvas.width() == 1200);
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d").unwrap().unwrap().unchecked_into();
    let pixels = context
        .get_image_data(0.0, 0.0, 1200.0, canvas.height().into())
        .unwrap()
        .data();
    assert!(
        pixels
            .chunks(4)
            .filter(|pixel| pixel == &[255, 0, 0, 255])
            .count()
            > 2000
    );
}

#[wasm_bindgen_test]
fn bad_input_is_thrown_as_data_that_names_its_key() {
    let thrown = CompiledSettings::new(&json!([["potential", "x^"]]).to_string(), None, "")
        .err()
        .unwrap();
    assert_eq!(
        js_sys::Reflect::get(&thrown, &"key".into()).unwrap(),
        "potential"
    );
}
