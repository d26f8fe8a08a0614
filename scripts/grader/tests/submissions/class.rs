//! A folder of submissions.

use crate::desk::{COPY, Desk, assert_has};

crate::desk::tests! {
    "sh" a_class_becomes_a_gradebook,
    "sh" nobody_in_a_download_from_canvas_is_missing,
    "sh" a_download_from_moodle_is_taken_as_it_comes,
    "sh" the_csv_file_has_percentages_and_a_form_for_excel,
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
    let rows = desk.rows("class/marks.csv", &["submission", "points", "max_points", "mistakes"]);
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

const CLASS: &str = "--format duke --recipe shell.toml a.txt --csv marks.csv --class";
const BOTH: [(&str, &[u8]); 2] = [("encode.sh", COPY.as_bytes()), ("decode.sh", COPY.as_bytes())];

fn nobody_in_a_download_from_canvas_is_missing() {
    let desk = Desk::new();
    desk.tar_gz("bob.tar.gz", &BOTH);
    let files: [(&str, &[u8]); 8] = [
        ("leeann_11_500_encode.sh", b"exit 1"),
        ("leeann_11_501_decode.sh", COPY.as_bytes()),
        ("leeann_11_630_encode-1.sh", COPY.as_bytes()),
        ("ngbob_LATE_12_502_hw.tar.gz", &desk.bytes("bob.tar.gz")),
        ("ozcy_13_503_report.pdf", b"%PDF"),
        ("pydee_14_link.html", b"<a>"),
        ("quel_15_504_hw.7z", b"7z\xbc\xaf"),
        ("bob.tar.gz", &desk.bytes("bob.tar.gz")),
    ];
    desk.zip("submissions.zip", &files);
    files.iter().for_each(|(name, bytes)| desk.write(&format!("unpacked/{name}"), bytes));
    for class in ["submissions.zip", "unpacked"] {
        desk.grade(&format!("{CLASS} {class}"), 2, &["3 of 6 have full marks", "not graded"]);
        let expected = [
            "bob|2.5",
            "leeann_11|2.5",
            "ngbob_LATE_12_502_hw|2.5",
            "ozcy_13|0",
            "pydee_14|0",
            "quel_15_504_hw|",
        ];
        assert_eq!(desk.rows("marks.csv", &["submission", "points"]), expected);
    }
}

fn a_download_from_moodle_is_taken_as_it_comes() {
    let desk = Desk::new();
    desk.zip("hw.zip", &BOTH);
    desk.zip(
        "download.zip",
        &[
            ("Ann Lee_7_assignsubmission_file_/hw.zip", &desk.bytes("hw.zip")),
            ("Ann Lee_7_assignsubmission_onlinetext_/onlinetext.html", b"Here it is."),
            ("Bo Ng_8_assignsubmission_file_encode.sh", COPY.as_bytes()),
            ("Bo Ng_8_assignsubmission_file_decode.sh", COPY.as_bytes()),
            ("Cy Oz_9_assignsubmission_onlinetext_/onlinetext.html", b"I was ill."),
        ],
    );
    desk.grade(&format!("{CLASS} download.zip"), 1, &["2 of 3 have full marks"]);
    assert_eq!(desk.rows("marks.csv", &["points"]), ["2.5", "2.5", "0"]);
}

fn the_csv_file_has_percentages_and_a_form_for_excel() {
    let desk = Desk::new();
    desk.scripts("class/Ren\u{e9}e", COPY, r#"head -c 159 "$1" >"$2""#);
    let line = format!("{CLASS} class --budget 2");
    desk.grade(&line, 1, &[]);
    let plain = desk.read("marks.csv");
    assert!(plain.starts_with("submission,") && plain.contains(",notes,percent\n"));
    assert_eq!(desk.rows("marks.csv", &["points", "percent"]), ["0.83|33.2"]);
    assert_ne!(desk.rows("marks.csv", &["mistakes"]), [""]);
    desk.grade(&format!("{line} --excel"), 1, &[]);
    assert_eq!(desk.read("marks.csv"), format!("\u{feff}{plain}"));
}
