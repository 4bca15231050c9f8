//! Methods that are no splitting: one of third order, one overdamped and one with a Metropolis test.

use langevin_lab::{Command, Run, Settings};

use crate::support::*;

fn refusal(command: Command, query: &str) -> String {
    let run = Settings::from_query(query).and_then(|settings| Run::new(command, &settings));
    run.err().unwrap().to_string()
}

#[test]
fn their_biases_and_variances_meet_the_reference() {
    let time = 2e4;
    let report = sample(&format!(
        "methods=quicsort,ula&step=0.5&time={time}&burn-in=30&chains=1000"
    ));
    for (method, bias, variance) in [("quicsort", -0.0013636, 2.9283), ("ula", 0.0857018, 1.6295)] {
        let row = row(&report, method, 0.5);
        assert!(sigmas(row, "bias", bias) < 3.5, "{row:?}");
        // A variance over 1000 chains has a standard error of 4.5%.
        assert!(
            (number(row, "variance") * time / variance - 1.0).abs() < 0.15,
            "{row:?}"
        );
    }
}

#[test]
fn a_metropolis_test_leaves_no_bias_where_the_same_step_without_it_has_much() {
    let report = sample("methods=ghmc,obabo&observable=x^2&step=1&time=1e4&burn-in=30");
    assert!(sigmas(row(&report, "ghmc", 1.0), "bias", 0.0) < 3.5);
    assert!(sigmas(row(&report, "obabo", 1.0), "bias", 0.0) > 100.0);
}

#[test]
fn a_metropolis_test_sees_a_jump_that_gradients_miss() {
    let report =
        sample("potential=x^2/2%2Bsign(x)/2&methods=ghmc,obabo&step=0.5&time=5000&burn-in=30");
    let (adjusted, plain) = (row(&report, "ghmc", 0.5), row(&report, "obabo", 0.5));
    assert!(
        sigmas(adjusted, "bias", 0.0) < 3.5 && adjusted.text("warning").is_none(),
        "{adjusted:?}"
    );
    assert_eq!(plain.text("warning"), Some("jump"));
}

#[test]
fn an_overdamped_method_ignores_the_friction() {
    let with_friction =
        |gamma: &str| sample(&format!("methods=ula&step=0.25&time=500&gamma={gamma}"));
    let (none, much) = (with_friction("0"), with_friction("50"));
    assert_eq!(none.rows(), much.rows());
    assert!(
        none.notes().all(|(is_warning, _)| !is_warning)
            && none.notes().any(|(_, text)| text.contains("ignore γ"))
    );
}

#[test]
fn what_a_method_cannot_do_is_refused_or_left_empty_with_the_reason() {
    assert!(refusal(Command::Error, "methods=ula&observable=v^2").contains("ULA has no velocity"));
    assert!(refusal(Command::Error, "methods=sg-ghmc").contains("takes no prefix"));
    let orders = run(Command::Order, "methods=ghmc,em&step=0.1,0.05");
    assert_eq!(row(&orders, "ghmc", 0.1).number("strong_error"), None);
    assert!(
        orders
            .notes()
            .any(|(_, text)| text.contains("no strong error for GHMC"))
    );
    let predicted = run(Command::Predict, "methods=ula&step=0.5");
    assert!(
        predicted
            .notes()
            .any(|(_, text)| text.contains("No prediction for ULA"))
    );
}
