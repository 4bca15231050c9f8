//! Input past each limit is refused by name, within a cap on memory and on processor time.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::scratch;

#[test]
fn each_limit_is_refused_under_a_cap_on_memory_and_time() {
    let list = |count: usize, item: &dyn Fn(usize) -> String| {
        (1..=count).map(item).collect::<Vec<_>>().join(",")
    };
    std::fs::write(scratch("long.csv"), format!("a\n{}", "1\n".repeat(500_001))).unwrap();
    std::fs::write(
        scratch("wide.csv"),
        format!("{0}\n{0}", list(20_000, &|i| format!("c{i}"))),
    )
    .unwrap();
    for (flags, expected) in [
        (
            format!("error --potential {}x", "x+".repeat(50_000)),
            "4000 characters",
        ),
        (
            format!(
                "error --potential {}x{}",
                "(".repeat(1900),
                ")".repeat(1900)
            ),
            "100 deep",
        ),
        (
            format!("error --potential {}x", "2^".repeat(1900)),
            "100 deep",
        ),
        ("error --potential x65^2".into(), "64 dimensions"),
        (
            "error --potential x99999999999999999999^2".into(),
            "64 dimensions",
        ),
        ("error --chains 1e15".into(), "limit of 10⁵"),
        (
            format!("error --step {}", list(65, &|i| i.to_string())),
            "limit is 64 values",
        ),
        (
            format!("error --methods {}", list(25, &|_| "em".into())),
            "limit is 24 values",
        ),
        (
            format!("error --chains 1e5 --step {}", list(64, &|i| i.to_string())),
            "limit is 512 MB",
        ),
        (
            "error --preset logistic --methods saga-ubu --chains 1e5".into(),
            "limit is 512 MB",
        ),
        ("error --time 1e40".into(), "2⁵³ steps"),
        ("error --data /dev/zero --loss x".into(), "50 MB"),
        ("error --data long.csv --loss x".into(), "500000 rows"),
        ("error --data wide.csv --loss x".into(), "16384 columns"),
        ("error --checkpoint /dev/zero".into(), "damaged"),
        ("merge /dev/zero".into(), "damaged"),
    ] {
        let mut capped = Command::new("sh");
        capped.args([
            "-c",
            "ulimit -v 300000; ulimit -t 5; exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_langevin-lab"),
        ]);
        let result = capped
            .args(flags.split(' '))
            .current_dir(env!("CARGO_TARGET_TMPDIR"))
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&result.stderr);
        assert!(
            result.status.code() == Some(2) && message.contains(expected),
            "{expected}: {message}"
        );
    }
}
