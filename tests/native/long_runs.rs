//! Checkpoints, shards and merging.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use langevin_lab::{Command, Run, Settings};

use crate::support::*;

/// Methods with memories, a burn-in, and a step at which chains diverge.
const AWKWARD: &str = "preset=logistic&methods=em,sg-baoab,svrg-ubu,saga-ubu,sms-ubu&step=5,0.07&chains=21&against=time&predict=false";

fn new_run(query: &str) -> Run {
    Run::new(Command::Error, &Settings::from_query(query).unwrap()).unwrap()
}

#[test]
fn a_run_resumes_from_any_moment_and_is_extended_to_the_same_bits() {
    let mut whole = new_run(&format!("{AWKWARD}&time=100"));
    let expected = (whole.finish(), whole.svg());
    // The second time is itself a recording time.
    for (time, tasks) in [
        (100, 0),
        (100, 3),
        (100, 9),
        (33, usize::MAX),
        (40, usize::MAX),
        (100, usize::MAX),
        (1000, 4),
    ] {
        let (mut first, mut taken) = (new_run(&format!("{AWKWARD}&time={time}")), 0);
        if tasks > 0 {
            first.advance_while(|_| {
                taken += 1;
                taken < tasks
            });
        }
        let mut second = new_run(&format!("{AWKWARD}&time=100"));
        second.resume(&first.to_checkpoint().unwrap()).unwrap();
        assert_eq!(second.progress() > 0.0, tasks > 0);
        assert!(
            (second.finish(), second.svg()) == expected,
            "after {tasks} tasks to time {time}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_program_that_is_interrupted_or_killed_resumes_to_the_same_bits() {
    let flags = "error --methods sg-ubu --step 0.5 --threads 1 --checkpoint signals.json";
    let (path, mut steps) = (scratch("signals.json"), Vec::new());
    for (signal, status) in [("-KILL", None), ("-INT", Some(130)), ("-TERM", Some(130))] {
        let before = fs::read(&path).unwrap_or_default();
        let mut child = program(&format!("{flags} --time 1e12"))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // The first save comes before any work, and leaves a resumed file as it was.
        while fs::read(&path).is_ok_and(|now| now == before || now.len() < 2000) || !path.exists() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(20));
        }
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), status);
        let mut run = new_run("methods=sg-ubu&step=0.5&time=1e12");
        run.resume(&fs::read_to_string(&path).unwrap()).unwrap();
        steps.push(run.progress() * 2e12);
    }
    assert!(0.0 < steps[0] && steps[0] < steps[1] && steps[1] < steps[2]);
    let time = (0.5 * steps[2]).round() + 1000.0;
    assert_eq!(
        output(&format!("{flags} --time {time}")),
        output(&format!("error --methods sg-ubu --step 0.5 --time {time}"))
    );
}

#[test]
fn a_bad_checkpoint_is_refused_and_left_untouched() {
    let path = scratch("refused.json");
    output("error --time 20 --checkpoint refused.json");
    let good = fs::read_to_string(&path).unwrap();
    // Within a list of numbers, where a change leaves the JSON valid.
    let middle = good.rfind(r#""values":""#).unwrap() + 12;
    let flipped = format!(
        "{}{}{}",
        &good[..middle],
        if &good[middle..=middle] == "A" {
            'B'
        } else {
            'A'
        },
        &good[middle + 1..]
    );
    for (text, flags, expected) in [
        (
            &good[..],
            "--time 20 --gamma 1",
            "its `gamma` is `2`, not `1`",
        ),
        (&good, "--time 10", "can only be made longer"),
        (
            &good,
            "--time 20 --shard 1/2",
            "It is of shard 1/1, not 1/2",
        ),
        (&good[..middle], "--time 20", "damaged"),
        (&flipped, "--time 20", "checksum"),
        ("", "--time 20", "damaged"),
        (
            &output("error --time 20 --format json"),
            "--time 20",
            "no checkpoint",
        ),
    ] {
        fs::write(&path, text).unwrap();
        let message = refusal(&format!("error {flags} --checkpoint refused.json"));
        assert!(
            message.contains("checkpoint: refused.json") && message.contains(expected),
            "{message}"
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    assert!(refusal("error --checkpoint nowhere/state.json").contains("cannot write"));
    assert!(
        refusal("error --checkpoint run.svg --plot ./run.svg")
            .contains("would overwrite the checkpoint")
    );
}

fn write_shard(name: &str, flags: &str) {
    fs::write(scratch(name), output(&format!("error {flags}"))).unwrap();
}

#[test]
fn shards_merge_to_exactly_the_unsharded_result_even_without_their_table() {
    let table = scratch("sharded.csv");
    fs::write(&table, "a;note;b\n0,5;p;no\n1,5;q;yes\n;r;no\n2;s;yes\n").unwrap();
    let flags = "--data sharded.csv --loss (x*a-b)^2 --methods em,saga-ubu --step 2,0.1 --time 700 --burn-in 3 --chains 21";
    (1..=4).for_each(|index| {
        write_shard(
            &format!("part-{index}"),
            &format!("{flags} --shard {index}/4"),
        )
    });
    let whole = output(&format!("error {flags} --format json"));
    fs::remove_file(table).unwrap();
    assert_eq!(
        output("merge part-3 part-1 part-4 part-2 --format json --plot merged.svg"),
        whole
    );
    assert!(whole.contains("\"diverged\": 21") && whole.contains("Used 3 of 4 rows"));
}

#[test]
fn merge_names_missing_repeated_and_mismatched_shards() {
    (1..=3).for_each(|index| {
        write_shard(&format!("s{index}"), &format!("--time 5 --shard {index}/3"))
    });
    write_shard("seeded", "--time 5 --shard 2/3 --seed 2");
    let wide = format!(
        "\u{feff}{}",
        fs::read_to_string(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("s2")).unwrap()
    );
    fs::write(
        scratch("wide"),
        wide.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    )
    .unwrap();
    assert_eq!(output("merge s1 wide s3"), output("merge s1 s2 s3"));
    fs::write(scratch("unfinished"), "").unwrap();
    write_shard("half", "--time 5 --shard 2/2");
    for (files, expected) in [
        ("s1 s3", "Shard 2/3 is missing"),
        ("s2", "Shards 1/3 and 3/3 are missing"),
        ("s1 s2 s3 ./s2", "Shard 2/3 is repeated: in s2 and in ./s2"),
        (
            "s1 seeded s3",
            "seeded: It is from other settings: its `seed` is `2`, not `1`",
        ),
        ("s1 half s3", "half is one of 2, but s1 is one of 3"),
        ("s1 unfinished s3", "unfinished: This file is empty"),
        ("s1 absent", "cannot read absent"),
    ] {
        assert!(
            refusal(&format!("merge {files}")).contains(expected),
            "{files}"
        );
    }
    for (shard, expected) in [
        ("0/3", "count from 1"),
        ("4/3", "no shard 4"),
        ("1/101", "cannot be shared"),
        ("2", "I/N"),
    ] {
        assert!(
            refusal(&format!("error --shard {shard}")).contains(expected),
            "{shard}"
        );
    }
}

#[test]
fn checkpoints_and_shards_compare_settings_by_value() {
    let spellings = [
        "step=0.5,0.25&gamma=2&potential=x^2/2+y^4&x0=0&methods=ubu,sg-em&chains=16&time=20",
        "step=2^-1, 1/4&gamma=2.0&potential=0.5*x[0]**2 + x[1]⁴&x0=0,0&methods=UBU,sg_em&chains=2^4&time=2e1\
        &observable=x[0]&stochastic-gradient=grad+uniform(-.8,.8)x+normal(0,2/5)&seed=1.0",
    ];
    let expected = new_run(spellings[0]).finish();
    let mut short = new_run(&format!("{}&time=8", spellings[0]));
    short.finish();
    let mut resumed = new_run(spellings[1]);
    resumed.resume(&short.to_checkpoint().unwrap()).unwrap();
    assert!(resumed.progress() > 0.0);
    // The `observable` column has each one's own spelling.
    assert_eq!(
        resumed.finish().to_csv().replace("x[0]", "x"),
        expected.to_csv()
    );

    let shards = [0, 1].map(|index| {
        let mut run = new_run(spellings[index]);
        run.keep_shard(index + 1, 2).unwrap();
        run.finish();
        run.to_shard().unwrap()
    });
    assert_eq!(
        Run::merge(&[("a", &shards[0]), ("b", &shards[1])], &Settings::new())
            .unwrap()
            .report(),
        expected
    );
    for change in [
        "step=0.25,0.5",
        "potential=x^2/2+y^4/2",
        "stochastic-gradient=grad+normal(-0.8,1.6)*x+normal(0,0.4)",
    ] {
        let error = new_run(&format!("{}&{change}", spellings[1]))
            .resume(&short.to_checkpoint().unwrap())
            .unwrap_err();
        assert!(
            error
                .message()
                .contains(&format!("its `{}`", change.split_once('=').unwrap().0)),
            "{error}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_saves_and_ends_a_run_unless_it_is_ignored() {
    let wait_for_a_new_save = |path: &std::path::Path, child: &mut std::process::Child| {
        let before = fs::read(path).unwrap_or_default();
        while fs::read(path).unwrap_or_default() == before {
            assert!(child.try_wait().unwrap().is_none(), "it has ended");
            std::thread::sleep(Duration::from_millis(20));
        }
    };
    // The tests may themselves run with the signal ignored.
    for (launcher, survives) in [
        (&["nohup"][..], true),
        (&["env", "--default-signal=HUP"], false),
    ] {
        let path = scratch("hang-up.json");
        let mut command = std::process::Command::new(launcher[0]);
        command
            .args(&launcher[1..])
            .arg(env!("CARGO_BIN_EXE_langevin-lab"));
        command
            .args("error --methods ubu --step 0.5 --threads 1 --time 1e12 --checkpoint".split(' '))
            .arg(&path);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let id = child.id();
        let send = |signal: &str| {
            std::process::Command::new("sh")
                .args(["-c", &format!("kill -{signal} {id}")])
                .status()
                .unwrap()
        };
        // Handlers are in place by the second save.
        (0..2).for_each(|_| wait_for_a_new_save(&path, &mut child));
        send("HUP");
        if survives {
            (0..2).for_each(|_| wait_for_a_new_save(&path, &mut child));
            send("USR1");
        }
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
