//! A few bytes that claim more than any run could decode. If a test here hangs, it has failed.

use crate::sandbox::{Sandbox, Streams, assert_has};

#[test]
fn no_report_decodes_a_run_of_2_to_the_58_bytes() {
    let sandbox = Sandbox::encoded("ece368", b"aaaa");
    let mut file = sandbox.read("in.txt.hbt");
    file[16..24].reverse();
    sandbox.write("in.txt.hbt", &file);
    sandbox.write("unnamed", &file);
    let claimed = 1u64 << 58;
    for name in ["in.txt.hbt", "unnamed", "in.txt.hbt --decoded unnamed"] {
        let report = sandbox.run(&format!("huff-decoder --as json --compare in.txt {name}"));
        assert_eq!(report.code(1).json()["format"], "ece368");
    }
    let report = sandbox.run("huff-decoder --as json --compare in.txt in.txt.hbt").json();
    assert_eq!((&report["decoded_size"], &report["recovered_bytes"]), (&claimed.into(), &4.into()));
    for option in ["--explain", "--explain=tree", "-l"] {
        let run = sandbox.run(&format!("huff-decoder {option} in.txt.hbt")).success();
        assert_has(&run.out(), &[&claimed.to_string()]);
    }
}

#[test]
fn a_comparison_stops_far_past_the_original() {
    let sandbox = Sandbox::with(&[0; 100]);
    sandbox.write("zeros.huff", huff_core::compress(&vec![0; 1 << 20]).repeat(200_000));
    let report = sandbox.run("huff-decoder --as json --compare in.txt zeros.huff").code(1).json();
    assert_has(report["fault"].as_str().unwrap(), &["far more than the original"]);
    assert!(report["decoded_size"].as_u64().unwrap() < 10 << 20);
}
