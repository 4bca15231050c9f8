//! The SIMD path against plain scalar code, written from the paper's equations.

use super::noise::NoiseSource;
use super::*;
use crate::settings::Settings;
use crate::simd::LaneVector;

const GAMMA: f64 = 1.3;

fn ensemble(query: &str, h: f64, chains: Range<usize>) -> (Ensemble, NoiseSource) {
    let config =
        Config::new(&Settings::from_query(&format!("gamma={GAMMA}&{query}")).unwrap()).unwrap();
    let model = Model::new(&config).unwrap();
    let mut noise = NoiseSource::new(&config, &model, h, chains.clone());
    noise.reserve_normals(3);
    noise.reserve_draws(1);
    (Ensemble::new(&config, &model, h, chains, 0.0), noise)
}

fn euler_maruyama([x, v]: [f64; 2], h: f64, b: &dyn Fn(f64) -> f64, xi: [f64; 3]) -> [f64; 2] {
    [
        x + h * v,
        v - h * b(x) - GAMMA * h * v + (2.0 * GAMMA * h).sqrt() * xi[0],
    ]
}

/// U for h/2, B for h, U for h/2. The noises in (Y, X₁, V₁) are jointly Gaussian, and are drawn
/// from the Cholesky factor of their covariance.
fn ubu([x, v]: [f64; 2], h: f64, b: &dyn Fn(f64) -> f64, xi: [f64; 3]) -> [f64; 2] {
    let covariance = |t: f64| {
        let e = libm::exp(-GAMMA * t);
        [
            (2.0 * GAMMA * t - 3.0 + 4.0 * e - e * e) / (GAMMA * GAMMA),
            (1.0 - e) * (1.0 - e) / GAMMA,
            1.0 - e * e,
        ]
    };
    let e = libm::exp(-GAMMA * h / 2.0);
    let (drift, [yy, yw, _], [xx, xv, vv]) =
        ((1.0 - e) / GAMMA, covariance(h / 2.0), covariance(h));
    let l11 = yy.sqrt();
    let (l21, l31) = ((yy + drift * yw) / l11, e * yw / l11);
    let l22 = (xx - l21 * l21).sqrt();
    let l32 = (xv - l21 * l31) / l22;
    let l33 = (vv - l31 * l31 - l32 * l32).sqrt();

    let kicked = e * v - h * b(x + drift * v + l11 * xi[0]);
    [
        x + drift * v + drift * kicked + l21 * xi[0] + l22 * xi[1],
        e * kicked + l31 * xi[0] + l32 * xi[1] + l33 * xi[2],
    ]
}

#[test]
fn the_simd_path_follows_the_papers_equations() {
    let (h, lanes) = (0.4, 11);
    let (mut ensemble, mut noise) = ensemble(
        "methods=em,ubu,sg-em,sg-ubu&observable=x*v",
        h,
        5..5 + lanes,
    );
    let (mut states, mut sums, normals) = (
        vec![[[0.2, -0.3]; 4]; lanes],
        vec![[0.0; 4]; lanes],
        LaneVector::new(3, lanes),
    );
    for step in 0..200 {
        ensemble.step();
        noise.seek(step);
        (0..3).for_each(|slot| {
            noise
                .normals(Some(slot))
                .unwrap()
                .component(0)
                .copy_to(normals.component(slot))
        });
        for lane in 0..lanes {
            let xi = [0, 1, 2].map(|slot| normals.component(slot).get(lane));
            let omega = [
                0.2 + 1.6 * noise.draws(0).component(0).get(lane),
                0.4 * noise.draws(0).component(1).get(lane),
            ];
            let (full, stochastic) = (
                |x: f64| x + libm::cos(x),
                |x: f64| omega[0] * x + omega[1] + libm::cos(x),
            );
            for (method, state) in states[lane].iter_mut().enumerate() {
                sums[lane][method] += state[0] * state[1];
                let scheme = if method % 2 == 0 { euler_maruyama } else { ubu };
                *state = scheme(*state, h, if method < 2 { &full } else { &stochastic }, xi);
                let found: Vec<f64> = ensemble.methods[method].lane(lane).collect();
                let misses = [
                    found[0] - sums[lane][method],
                    found[2] - state[0],
                    found[3] - state[1],
                ];
                assert!(
                    misses.iter().all(|miss| miss.abs() < 1e-10),
                    "method {method}, step {step}: {misses:?}"
                );
            }
        }
    }
}

#[test]
fn a_snapshot_resumes_to_the_same_bits_even_past_32_bit_counts() {
    let make = || ensemble("methods=sg-ubu,sg-baoab", 0.3, 0..9).0;
    let (mut whole, mut resumed) = (make(), make());
    whole.steps = (1 << 32) - 4;
    (0..7).for_each(|_| whole.step());
    resumed.restore(Snapshot {
        memories: vec![Vec::new(); 2],
        ..whole.summary()
    });
    for _ in 0..9 {
        whole.step();
        resumed.step();
    }
    assert_eq!(
        (whole.summary(), whole.steps),
        (resumed.summary(), (1 << 32) + 12)
    );
}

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
        let (mut estimator, mut pass) = (
            estimator::Estimator::new(&model, method, &mut noise),
            Vec::new(),
        );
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
    let mut batches = batches::Batches::new(crate::simd::StreamKey::new(1), 0..1, 7, 3);
    let sweep: Vec<Vec<u32>> = (0..12)
        .map(|turn| batches.in_sweep(turn).map(|rows| rows[0]).collect())
        .collect();
    assert!((0..6).all(|turn| sweep[turn] == sweep[5 - turn]) && sweep[..3] != sweep[6..9]);
    let mut seen = std::collections::HashMap::new();
    for evaluation in 0..35_000 {
        let subset = batches
            .subsets(evaluation)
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
