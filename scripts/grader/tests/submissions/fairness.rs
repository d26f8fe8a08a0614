//! A mark is for the student's own work, and never for a fault of the grader's.

use crate::desk::{COPY, Desk, ROUND_TRIP, SHELL};

crate::desk::tests! {
    "make" what_the_sources_build_is_graded_and_no_stale_program,
    "javac" a_jar_stands_in_only_for_a_student_without_sources,
    "javac" rutgers_takes_other_getters_and_blames_no_student_for_its_driver,
    "javac" a_decoder_is_judged_under_its_own_tie_rule,
    "javac" a_decoder_that_always_throws_has_no_check,
    "make" a_failed_build_is_said_once,
}

fn what_the_sources_build_is_graded_and_no_stale_program() {
    let desk = Desk::new();
    let recipe = "encoder = 'hencode.c'\ndecoder = 'hdecode.c'\nbuild = 'make'
        encode = '\"$folder/hencode\" $input $output'
        decode = '\"$folder/hdecode\" $input $output'";
    desk.write("make.toml", recipe);
    let line = format!("--format cpe357 --recipe make.toml --submission it a.txt {ROUND_TRIP}");

    desk.c_programs("it", ["hencode", "hdecode"]);
    desk.write("it/hencode", b"\xcf\xfa\xed\xfe built on a Mac");
    desk.write("it/hdecode.o", "and its object file");
    desk.grade(&line, 0, &["total: 2.5 / 2.5"]);

    desk.run("cd it && rm hencode hdecode.o && make -s");
    desk.edit("it/hencode.c", "return 2;", "return 2");
    desk.grade(&line, 1, &["The build failed", "total: 0 / 2.5"]);
}

fn a_jar_stands_in_only_for_a_student_without_sources() {
    let desk = Desk::new();
    desk.copy("bc", "course");
    desk.run("javac -d classes -sourcepath lib course/Puff.java");
    for folder in ["starter", "class/ann", "class/bob", "class/cy"] {
        let class = desk.bytes("classes/Puff.class");
        desk.zip(&format!("{folder}/Puff.jar"), &[("Puff.class", &class), (folder, b"")]);
    }
    desk.write("class/cy/Huff.java", desk.read("course/Huff.java"));

    let line = "--format bc --class class --lib lib a.txt --csv marks.csv";
    desk.grade(line, 0, &["2 submissions share the same Puff.jar: ann, bob."]);
    assert_eq!(desk.rows("marks.csv", &["max_points"]), ["2.5", "2.5", "8"]);
    desk.grade(&format!("{line} --starter starter"), 1, &["the course's own program"]);
    assert_eq!(desk.rows("marks.csv", &["points"]), ["0", "0", "8"]);
}

fn rutgers_takes_other_getters_and_blames_no_student_for_its_driver() {
    let desk = Desk::new();
    desk.copy("rutgers", "it");
    for class in ["CharFreq", "HuffmanCoding"] {
        desk.edit(&format!("it/huffman/{class}.java"), "getProbOcc", "getProbOccurrence");
    }
    let line = "--format rutgers --submission it --lib lib a.txt";
    desk.grade(line, 0, &["total: 100 / 100"]);

    desk.edit("it/huffman/HuffmanCoding.java", "void decode(", "void unpack(");
    let printed = desk.grade(line, 1, &["cannot call the decoder", "a teacher should check"]);
    assert!(!printed.contains("crashed"), "{printed}");
}

fn a_decoder_is_judged_under_its_own_tie_rule() {
    let desk = Desk::new();
    desk.copy("bc", "course");
    desk.write("it/Puff.java", desk.read("course/Puff.java"));
    // It reads one bit too far, which fails only where the last byte is full.
    let one_more = "if (in.read(1) < 0) throw new IllegalStateException(); out.save(";
    desk.edit("it/Puff.java", "out.save(", one_more);
    let line = "--format bc --submission it --lib lib";
    let printed = desk.grade(line, 1, &["IllegalStateException", "ok       ties.txt"]);
    assert!(!printed.contains("tie rule") && !printed.contains("another tree"), "{printed}");
}

fn a_decoder_that_always_throws_has_no_check() {
    let desk = Desk::new();
    desk.copy("duke", "it");
    desk.edit("it/HuffProcessor.java", "in.bits.read(32) != MAGIC", "in != null");
    let parts = ["in the same way on a sound file", "0 / 10  FAIL     decompress text"];
    desk.grade("--format duke --submission it --lib lib a.txt", 1, &parts);
}

fn a_failed_build_is_said_once() {
    let desk = Desk::new();
    desk.scripts("it", "if", COPY);
    let printed = desk.grade(&format!("{SHELL} it a.txt a.txt"), 1, &["The build failed"]);
    assert_eq!(printed.matches("Not run").count(), 1, "{printed}");

    desk.c_programs("c", ["hencode", "hdecode"]);
    desk.edit("c/hencode.c", "copy(in, out);", "void lost(void); lost();");
    desk.write("c/Makefile", "CFLAGS = -g\nall: hencode hdecode\n");
    let printed = desk.grade(&format!("--format cpe357 --submission c a.txt {ROUND_TRIP}"), 1, &[]);
    assert!(printed.contains("lost") && !printed.contains("/files/"), "{printed}");
}
