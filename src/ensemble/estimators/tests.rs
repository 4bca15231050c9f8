use super::*;
use crate::settings::{Config, Settings};

#[test]
fn every_estimator_has_the_full_gradient_for_its_mean() {
    const CHAINS: usize = 4096;
    // Five rows in batches of two, so that a pass ends with a short batch.
    let mut settings = Settings::from_query(
        "loss=log(cosh(x1*a-x2*b))&potential=x1^2+x2^4&batch=2&methods=ubu,sg-ubu,svrg-ubu,saga-ubu,sms-ubu",
    )
    .unwrap();
    settings
        .set("data", "a,b\n1,0\n-1,2\n0.5,1\n2,-1\n0,0.3")
        .unwrap();
    let config = Config::new(&settings).unwrap();
    let model = Model::new(&config).unwrap();
    for method in &config.methods {
        let mut noise = NoiseSource::new(&config, &model, 0.1, 0..CHAINS);
        let (mut estimator, mut pass) = (Estimator::new(&model, method, &noise), Vec::new());
        for step in 0..12 {
            // The position moves on, so that anchors and memories are out of date; for SMS, after each pass.
            let moves = if method.gradient == Gradient::Sms {
                step / 3
            } else {
                step
            } as f64;
            let position = [0.3 + 0.1 * moves, -0.2 * moves];
            let full = model.potential_evaluator(1).at(&position);
            noise.seek(step);
            estimator.evaluate(&LaneVector::filled(&position, CHAINS), &noise, 0);
            pass.push(estimator.gradient().clone());
            for (i, full) in full.into_iter().enumerate() {
                let found = crate::numerics::Moments::of(
                    estimator
                        .gradient()
                        .component(i)
                        .values()
                        .collect::<Vec<_>>()
                        .into_iter(),
                );
                if method.gradient != Gradient::Sms {
                    assert!(
                        (found.mean - full).abs() < 4.0 * found.error() + 1e-11,
                        "{} at step {step}",
                        method.name()
                    );
                    assert!(found.error() < 0.1 * (1.0 + full.abs()));
                } else if step % 3 == 2 {
                    let over_pass = |lane: usize| {
                        pass[pass.len() - 3..]
                            .iter()
                            .map(|rows| rows.component(i).get(lane))
                            .sum::<f64>()
                            / 3.0
                    };
                    assert!(
                        (0..CHAINS).all(|lane| (over_pass(lane) - full).abs() < 1e-11),
                        "pass ending at step {step}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_sweep_comes_back_the_way_it_went_and_a_subset_has_no_repeats() {
    let source = || BatchSource::new(crate::simd::StreamKey::new(1), 0..1, 7, 3);
    let (mut sweeps, mut subsets) = (
        batches::Sweeps::new(source()),
        batches::Subsets::new(source()),
    );
    let sweep: Vec<Vec<u32>> = (0..12)
        .map(|turn| sweeps.batch(turn).map(|rows| rows[0]).collect())
        .collect();
    assert!((0..6).all(|turn| sweep[turn] == sweep[5 - turn]) && sweep[..3] != sweep[6..9]);
    let mut seen = std::collections::HashMap::new();
    for evaluation in 0..35_000 {
        let subset = subsets
            .draw(evaluation)
            .fold(0u8, |set, rows| set | 1 << rows[0]);
        *seen.entry(subset).or_insert(0) += 1;
    }
    assert!(
        seen.len() == 35
            && seen
                .iter()
                .all(|(subset, count)| subset.count_ones() == 3 && (870..1130).contains(count))
    );
}
