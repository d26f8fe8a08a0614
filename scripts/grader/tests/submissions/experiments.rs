//! The smallest input that fails, and what else is found out about a failing program.

use crate::desk::{COPY, Desk, ROUND_TRIP, SHELL, assert_has};

crate::desk::tests! {
    "sh" the_feedback_leads_with_the_smallest_input_that_fails,
    "sh" a_correct_program_is_run_only_for_its_mark,
    "sh" a_hidden_file_is_never_shrunk,
    "sh" both_streams_are_shown_and_that_the_output_was_right,
    "javac" a_mistake_is_confirmed_on_a_second_input,
    "javac" wrong_numbers_are_listed,
    "javac" an_endless_loop_in_java_gets_its_line,
    "make" a_crash_in_c_gets_its_line_and_the_compilers_warning,
}

fn the_feedback_leads_with_the_smallest_input_that_fails() {
    let desk = Desk::new();
    desk.scripts("class/it's mine", &format!("grep -q , $1 && exit 3; {COPY}"), COPY);
    let line =
        "--format duke --recipe shell.toml a.txt --class class --feedback notes --failures kept";
    desk.grade(line, 1, &[]);
    let feedback = desk.read("notes/it's mine.txt");
    assert!(feedback.starts_with(r#"The encoder fails on "a,", the smallest"#), "{feedback}");
    assert_has(&feedback, &[r#"It works on "ab"."#, "printf 'a,' >encoder.input"]);
    assert_eq!(desk.read("kept/it's mine/encoder.input"), "a,");
    assert!(!desk.path("kept/it's mine/decoder.input").exists());

    let mut retry = desk.command("sh");
    retry.arg("encoder.sh").current_dir(desk.path("kept/it's mine"));
    desk.expect(&mut retry, 1, &["failed with exit status 3"]);
    desk.scripts("class/it's mine", COPY, COPY);
    desk.expect(&mut retry, 0, &["total: 2.5 / 2.5"]);
    desk.grade(line, 0, &[]);
    assert!(!desk.path("kept/it's mine/encoder.input").exists());
}

fn a_correct_program_is_run_only_for_its_mark() {
    let desk = Desk::new();
    let count = format!("echo >>'{}'; {COPY}", desk.path("runs").display());
    desk.scripts("it", &count, COPY);
    desk.grade(&format!("{SHELL} it --no-sandbox --failures kept"), 0, &[]);
    assert_eq!(desk.read("runs"), "\n");
    assert!(!desk.path("kept").exists());
}

fn a_hidden_file_is_never_shrunk() {
    let desk = Desk::new();
    desk.write("secret.txt", "the Q is secret");
    desk.scripts("it", &format!("grep -q Q $1 && exit 3; {COPY}"), COPY);
    let line = format!("{SHELL} it --hidden secret.txt --failures kept");
    let printed = desk.grade(&line, 1, &["total: 2.5 / 5"]);
    assert!(!printed.contains("smallest") && !desk.path("kept").exists(), "{printed}");
}

fn both_streams_are_shown_and_that_the_output_was_right() {
    let desk = Desk::new();
    desk.scripts("it", COPY, &format!("{COPY}; echo opening /home/me/a; echo oops >&2; exit 1"));
    let parts = ["oops", "on standard output:", "opening /home/me/a", "Its output is right"];
    desk.grade(&format!("{SHELL} it"), 1, &parts);

    desk.scripts("it", COPY, r#"echo wrong >"$2"; exit 1"#);
    assert!(!desk.grade(&format!("{SHELL} it"), 1, &["status 1"]).contains("is right"));
}

fn a_mistake_is_confirmed_on_a_second_input() {
    let desk = Desk::new();
    desk.copy("duke", "it");
    desk.edit(
        "it/HuffProcessor.java",
        "String[] codes = root.encode(in.bits, out.bits);",
        "String[] codes = root.encode(new course.Bits(), out.bits);",
    );
    let line = "--format duke --submission it --lib lib a.txt";
    desk.grade(line, 1, &[r#"The encoder fails on "ab""#, "A second input, ", "confirms that"]);
}

fn wrong_numbers_are_listed() {
    let desk = Desk::new();
    desk.copy("bc", "course");
    desk.write("it/Huff.java", desk.read("course/Huff.java"));
    desk.edit("it/Huff.java", "write(32, counts[symbol])", "write(32, 1000 * counts[symbol] + 7)");
    let parts = ["the count of 'e': expected 1, found 1007"];
    desk.grade("--format bc --submission it --lib lib a.txt", 1, &parts);
}

fn an_endless_loop_in_java_gets_its_line() {
    let desk = Desk::new();
    desk.copy("bc", "course");
    desk.write("it/Huff.java", desk.read("course/Huff.java"));
    desk.edit(
        "it/Huff.java",
        "Bits table = new Bits();",
        "Bits table = new Bits(); while (counts['a'] > 0) {}",
    );
    let parts = [r#"The encoder fails on "ab""#, "It was stopped at Huff.java:8: Bits table"];
    desk.grade("--format bc --submission it --lib lib a.txt --timeout 2", 1, &parts);
}

fn a_crash_in_c_gets_its_line_and_the_compilers_warning() {
    let desk = Desk::new();
    desk.c_programs("it", ["hencode", "hdecode"]);
    let bug = "if (byte > 127) { *(volatile char *)byte = 0; }";
    desk.edit("it/hencode.c", "counts[byte]++;", bug);
    desk.write("b.txt", "caf\u{e9} au lait");
    let line = format!("--format cpe357 --submission it a.txt b.txt {ROUND_TRIP}");
    let parts = [r#"fails on "a\x80""#, "crashed with SIGSEGV", "total: 2.5 / 5"];
    let printed = desk.grade(&line, 1, &parts);
    // Some compilers come without the sanitizers' libraries.
    let probe = "cc -fsanitize=address,undefined it/hdecode.c && ./a.out a.txt copy.txt";
    if desk.command("sh").args(["-c", probe]).output().unwrap().status.success() {
        assert_has(&printed, &["It goes wrong at hencode.c:7: if (byte", "warning: cast to"]);
    }
}
