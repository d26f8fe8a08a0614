//! A folder of submissions.

use crate::desk::{COPY, Desk, assert_has};

crate::desk::tests! {
    "sh" a_class_becomes_a_gradebook,
}

fn a_class_becomes_a_gradebook() {
    let desk = Desk::new();
    desk.scripts("class/Ann", COPY, COPY);
    desk.zip("class/ann.zip", &[("encode.sh", b"exit 3"), ("decode.sh", b"")]);
    desk.zip(
        "class/bo, \"B\".zip",
        &[("w/encode.sh", COPY.as_bytes()), ("w/decode.sh", b"exit 3")],
    );
    desk.scripts("class/=SUM(A1);@b", "if", COPY);
    desk.write("class/\x1b[2J/empty", "");
    desk.write("class/roster.xlsx", "");
    desk.write("class/__MACOSX/._ann.zip", "");

    let line = "--format duke --recipe shell.toml --class class --jobs 3 a.txt --csv class/marks.csv --feedback class/notes";
    // The second run finds the first one's outputs among the submissions.
    for _ in 0..2 {
        let parts = [
            "[5/5]",
            "roster.xlsx: skipped",
            "1 of 5 have full marks",
            "    2  The program throws",
        ];
        assert!(!desk.grade(line, 1, &parts).contains('\x1b'));
    }
    let mut csv = csv::Reader::from_path(desk.path("class/marks.csv")).unwrap();
    assert_eq!(
        Vec::from_iter(csv.headers().unwrap().iter().take(3)),
        ["submission", "points", "max_points"]
    );
    let rows = Vec::from_iter(
        csv.records().flatten().map(|row| [0, 1, 2, 8].map(|at| &row[at]).join("|")),
    );
    let expected = [
        "\\u{1b}[2J|0|2.5|no_source",
        "'=SUM(A1);'@b|0|2.5|does_not_build",
        "Ann|2.5|2.5|",
        "ann.zip|0|2.5|fails",
        "bo, \"B\"|0|2.5|fails",
    ];
    assert_eq!(rows, expected);
    assert_has(
        &desk.read("class/notes/ann.zip.txt"),
        &["failed with exit status 3", "total: 0 / 2.5"],
    );
}
