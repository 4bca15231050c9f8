//! Several observables in one run, and the user's own names.

use langevin_lab::{Command, Report, Run};

use crate::support::*;

const OBSERVABLES: [&str; 3] = ["x", "x > 1", "v^2"];
const SWEEP: [(&str, &str); 4] = [
    ("methods", "em,sg-ubu"),
    ("step", "0.5,0.25"),
    ("time", "100"),
    ("chains", "20"),
];

fn observing(command: Command, observable: &str) -> Report {
    run_with(
        command,
        &[&SWEEP[..], &[("observable", observable)]].concat(),
    )
}

#[test]
fn each_gets_the_rows_that_it_would_get_alone() {
    for command in [Command::Error, Command::Predict] {
        let together = observing(command, &OBSERVABLES.join("; "));
        assert_eq!(together.rows().len(), 12);
        for (number, observable) in OBSERVABLES.into_iter().enumerate() {
            let own: Vec<_> = together
                .rows()
                .iter()
                .skip(number)
                .step_by(OBSERVABLES.len())
                .cloned()
                .collect();
            assert_eq!(own, observing(command, observable).rows(), "{observable}");
        }
    }
}

#[test]
fn a_probability_and_its_deviation_are_those_of_a_normal_tail() {
    let report = run_with(
        Command::Error,
        &[
            ("potential", "x^2/2"),
            ("observable", "x > 1; 1 < x < 1.001"),
            ("methods", "baoab"),
            ("step", "0.5"),
            ("time", "2000"),
            ("burn-in", "20"),
        ],
    );
    let tail: f64 = 0.158_655_253_931_457_05;
    let [wide, narrow] = report.rows() else {
        panic!("{report:?}")
    };
    assert!((number(wide, "exact") - tail).abs() < 1e-10 && sigmas(wide, "mean", tail) < 4.0);
    assert!((number(wide, "sd") - (tail * (1.0 - tail)).sqrt()).abs() < 0.005);
    assert!(
        (number(narrow, "exact") - 2.418_497_391e-4).abs() < 1e-10,
        "{narrow:?}"
    );
}

#[test]
fn they_pass_through_checkpoints_and_shards_with_a_mass_and_walls() {
    let flags = "error --potential x*y+x^2+y^2 --domain x>0 --mass auto --x0 auto --gamma auto --observable x;y;v2^2 --methods ubu,ghmc,bbk --step 0.5,0.25 --chains 20";
    let whole = output(&format!("{flags} --time 80"));
    scratch("observables.json");
    output(&format!("{flags} --time 30 --checkpoint observables.json"));
    assert_eq!(
        output(&format!("{flags} --time 80 --checkpoint observables.json")),
        whole
    );
    for shard in [1, 2] {
        let text = output(&format!("{flags} --time 80 --shard {shard}/2"));
        std::fs::write(scratch(&format!("observables-{shard}.json")), text).unwrap();
    }
    assert_eq!(output("merge observables-1.json observables-2.json"), whole);
}

#[test]
fn names_and_sums_mean_what_they_stand_for() {
    let named = [
        ("let", "n = 3; a = 2; r = first - x[n]"),
        ("variables", "first, second, third"),
        ("potential", "sum(i=1..n, a*x[i]^2) + r^2"),
        ("observable", "r^2"),
    ];
    let plain = [
        ("potential", "2x1^2 + 2x2^2 + 2x3^2 + (x1 - x3)^2"),
        ("observable", "(x1 - x3)^2"),
    ];
    let [named, plain] = [&named[..], &plain].map(|own| {
        Run::new(
            Command::Error,
            &settings(&[&SWEEP[..], own, &[("step", "0.1")]].concat()),
        )
        .unwrap()
        .finish()
    });
    for (named, plain) in named.rows().iter().zip(plain.rows()) {
        assert_eq!(number(named, "mean"), number(plain, "mean"));
        assert!((number(named, "exact") - 0.25).abs() < 1e-12);
    }
}

#[test]
fn bad_names_are_refused_with_the_cause() {
    for (pairs, cause) in [
        (&[("let", "a = b + 1; b = 2a")][..], "form a cycle"),
        (&[("potential", "sum(i=1..1e6, x^2)")], "limit"),
        (
            &[("observable", "x; x^2"), ("exact", "0")],
            "one mean for each observable",
        ),
        (
            &[("variables", "a, b"), ("potential", "a^2")],
            "does not depend on",
        ),
    ] {
        assert!(message(pairs).contains(cause), "{}", message(pairs));
    }
}
