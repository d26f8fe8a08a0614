//! `--format any`, for courses in which each student designs the format.

use crate::desk::{COPY, Desk, SHELL_RECIPE};

crate::desk::tests! {
    "javac" a_sound_design_earns_full_marks,
    "sh" a_copy_earns_the_round_trip_and_no_size,
    "landlock" an_encoder_cannot_leave_the_original_for_its_decoder,
}

const LINE: &str = "--format any --recipe shell.toml --submission it";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("shell.toml", SHELL_RECIPE.split("[weights]").next().unwrap());
    desk
}

fn a_sound_design_earns_full_marks() {
    let desk = desk();
    desk.copy("duke", "it");
    desk.edit("it/HuffProcessor.java", "0xface8201", "0x12345678");
    let recipe = desk.grade("--format duke --describe", 0, &[]);
    desk.write("shell.toml", recipe.replace("rubric = \"duke\"", ""));
    let line = format!("{LINE} --lib lib");
    desk.grade(&line, 0, &["total: 44 / 44"]);

    // With 3 bits too many in each code, it still makes the round trip.
    desk.edit("lib/course/Node.java", "append(codes[next])", "append(codes[next] + \"000\")");
    desk.edit(
        "it/HuffProcessor.java",
        "out.bits.write(8, symbol);",
        "out.bits.write(8, symbol); in.bits.read(3);",
    );
    desk.write("b.txt", desk.read("a.txt").repeat(40));
    desk.grade(&format!("{line} b.txt --budget 25"), 1, &["a fair header", "total: 2.5 / 5.5"]);
}

fn a_copy_earns_the_round_trip_and_no_size() {
    let desk = desk();
    desk.scripts("it", COPY, COPY);
    desk.grade(&format!("{LINE} a.txt"), 1, &["not compressed", "total: 2.5 / 5.5"]);
    desk.scripts("it", r#"cp "$1" input.tree; echo >"$2""#, r#"cp input.tree "$2""#);
    desk.grade(&format!("{LINE} --weights reads-own=0"), 1, &["total: 0 / 15"]);
    desk.grade("--format any --encode cp", 2, &["both an encoder and a decoder"]);
}

fn an_encoder_cannot_leave_the_original_for_its_decoder() {
    let desk = desk();
    let stash = r#"for place in "$folder" "$TMPDIR" ..; do"#;
    desk.scripts(
        "it",
        &format!(r#"{stash} cp "$1" "$place/kept"; done; echo >"$2""#),
        &format!(r#"{stash} cp "$place/kept" "$2"; done"#),
    );
    desk.grade(&format!("{LINE} a.txt"), 1, &["total: 0 / 5.5"]);
}
