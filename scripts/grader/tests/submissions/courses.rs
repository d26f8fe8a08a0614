//! Correct and buggy programs of each course.

use crate::desk::{Desk, ROUND_TRIP};

crate::desk::tests! {
    "javac" duke_gives_forty_points_and_a_letter,
    "javac" duke_wants_a_throw_and_names_each_bug,
    "javac" cs245_scores_each_half_that_is_there,
    "javac" bc_takes_any_tie_rule_and_a_jar,
    "javac" rutgers_takes_each_form_of_the_class,
    "javac" rutgers_checks_each_method_alone,
    "g++" cs133_is_not_blamed_for_the_courses_bug,
    "g++" cs133_runs_a_students_own_main,
    "javac" cs314_is_run_as_its_window_runs_it,
    "javac" cse143_and_cse123_have_their_own_main_programs,
    "make" the_courses_in_c_build_with_or_without_a_makefile,
    "javac" a_class_path_may_be_relative,
}

fn desk_with(course: &str) -> Desk {
    let desk = Desk::new();
    desk.copy(course, "it");
    desk
}

fn duke_gives_forty_points_and_a_letter() {
    let desk = desk_with("duke");
    desk.grade("--format duke --submission it --lib lib", 0, &["grade: A\ntotal: 40 / 40"]);
    desk.grade(
        "--format duke --submission it",
        1,
        &["package course does not exist", "--lib", "total: 0 / 40"],
    );

    // Byte 0 is taken for the end, which only images show.
    desk.edit("it/HuffProcessor.java", "symbol != END;", "symbol != END && symbol != 0;");
    let line = "--format duke --submission it --lib lib a.txt --weights compress-text=2.5";
    desk.grade(line, 1, &["0 / 10  FAIL     decompress images", "grade: D\ntotal: 22.5 / 32.5"]);
}

fn duke_wants_a_throw_and_names_each_bug() {
    let desk = desk_with("duke");
    desk.edit("it/HuffProcessor.java", "read(32) != MAGIC", "read(32) == 0");
    desk.edit("it/HuffProcessor.java", "out.bits.text.append(codes[END]);", "");
    desk.edit(
        "lib/course/Node.java",
        "throw new IllegalStateException",
        "throw new NullPointerException",
    );
    desk.grade(
        "--format duke --submission it --lib lib a.txt",
        1,
        &[
            "-2.50 throw on a wrong magic number: Compare the magic number first",
            "cut in its data: Throw whenever reading bits fails. The decoder crashed; it printed:\n",
            "java.lang.NullPointerException: the file is cut short\n",
            "end code",
            "grade: C\ntotal: 12.5 / 40",
        ],
    );
}

fn cs245_scores_each_half_that_is_there() {
    let desk = desk_with("cs245");
    desk.grade("--format cs245 --submission it --lib lib", 0, &["total: 65 / 65"]);

    // Flat, and with the starter's decoder among the course's files.
    desk.write("flat/HuffmanEncoder.java", desk.read("it/Encoder/HuffmanEncoder.java"));
    desk.write("lib/Decoder/HuffmanDecoder.java", "package Decoder; class HuffmanDecoder {}");
    desk.edit("flat/HuffmanEncoder.java", "8 - valid", "-valid & 7");
    let parts = [
        "There is no HuffmanDecoder",
        "8.00  ok       crlf.txt",
        "FAIL     full-last-byte.txt",
        " / 40",
    ];
    desk.grade("--format cs245 --submission flat --lib lib", 1, &parts);

    desk.edit("it/Decoder/HuffmanDecoder.java", "out.save(output);", "out.save(output)");
    let parts = ["HuffmanDecoder.java:17: error: ';' expected", "total: 8 / 13"];
    desk.grade("--format cs245 --submission it --lib lib a.txt", 1, &parts);
}

fn bc_takes_any_tie_rule_and_a_jar() {
    let desk = desk_with("bc");
    desk.grade("--format bc --submission it --lib lib", 0, &["total: 65 / 65"]);
    desk.grade("--format bc --submission it --lib lib --ties fifo a.txt", 1, &["--ties zero"]);

    // As the handout suggests, this decoder takes its leaves from a HashMap.
    let keys = "java.util.Set<Integer> keys = new java.util.HashSet<>();
        for (int key = 0; key < counts.length; key++) if (counts[key] > 0) keys.add(key);
        for (int symbol : keys) {";
    desk.edit(
        "lib/course/Node.java",
        "for (int symbol = 0; symbol < counts.length; symbol++) {",
        keys,
    );

    let javac =
        desk.command("javac").args("-d classes -sourcepath lib it/Puff.java".split(' ')).status();
    assert!(javac.unwrap().success());
    desk.zip(
        "jar/Puff.jar",
        &[("Puff.class", &std::fs::read(desk.path("classes/Puff.class")).unwrap())],
    );
    desk.grade(
        "--format bc --submission jar --lib lib a.txt",
        0,
        &["Puff.jar is graded", "total: 2.5 / 2.5"],
    );
}

fn rutgers_takes_each_form_of_the_class() {
    let desk = desk_with("rutgers");
    desk.grade("--format rutgers --submission it --lib lib", 0, &["total: 100 / 100"]);

    let recipe = desk.grade("--format rutgers --describe", 0, &[]);
    desk.write("static.toml", recipe.replace("HuffmanCoding", "Handout"));
    desk.grade(
        "--format rutgers --recipe static.toml --submission it --lib lib a.txt",
        0,
        &["total: 100 / 100"],
    );

    desk.edit("it/huffman/HuffmanCoding.java", "huffmanRoot", "root");
    desk.grade("--format rutgers --submission it --lib lib a.txt", 0, &["total: 100 / 100"]);
}

fn rutgers_checks_each_method_alone() {
    let desk = desk_with("rutgers");
    desk.edit("it/huffman/HuffmanCoding.java", "+ 1) % 128", "+ 1)");
    desk.edit("it/huffman/HuffmanCoding.java", "<= share(target", "< share(target");
    let printed = desk.grade(
        "--format rutgers --submission it --lib lib",
        1,
        &[
            "byte-127.txt: The sorted list is wrong",
            "expected  entry 0: '\\0' with share 0.0000",
            "ties.txt: The tree is wrong",
        ],
    );
    assert_eq!(printed.matches("20 / 20  ok").count(), 3, "{printed}");
}

fn cs133_is_not_blamed_for_the_courses_bug() {
    let desk = desk_with("cs133");
    desk.write("it/huffmanMain.cpp", "#include \"console.h\"\nint main() {}");
    desk.grade(
        "--format cs133 --submission it",
        0,
        &["console.h", "costs nothing", "total: 78 / 78"],
    );
}

fn cs133_runs_a_students_own_main() {
    let desk = desk_with("cs133");
    // As Visual Studio may leave it: in UTF-16, with headers elsewhere and in another case.
    let main =
        include_str!("../../src/drivers/cs133.cpp").replace("HuffmanTree.h", "huffmantree.H");
    desk.write(
        "it/main.cpp",
        Vec::from_iter(format!("\u{feff}{main}").encode_utf16().flat_map(u16::to_le_bytes)),
    );
    desk.write("it/include/BitStream.h", desk.read("it/BitStream.h"));
    std::fs::remove_file(desk.path("it/BitStream.h")).unwrap();
    desk.edit(
        "it/HuffmanTree.cpp",
        "while (input->get(symbol)) {",
        "while (input->good()) { input->get(symbol);",
    );
    let printed = desk.grade("--format cs133 --submission it a.txt", 1, &["twice"]);
    assert!(!printed.contains("build"), "{printed}");
}

fn cs314_is_run_as_its_window_runs_it() {
    let desk = desk_with("cs314");
    desk.grade("--format cs314-tree --submission it --lib lib a.txt", 0, &["total: 13 / 13"]);
    let line = "--format cs314 --submission it --lib lib a.txt --budget 25";
    desk.grade(line, 1, &["wrote an empty file", "showError: no counts yet"]);
}

fn cse143_and_cse123_have_their_own_main_programs() {
    let desk = desk_with("cse143");
    desk.grade("--format cse143 --submission it --lib lib a.txt", 0, &["total: 13 / 13"]);

    for (old, new) in [
        ("withEnd[counts.length] = 1;", ""),
        ("void write(", "void save("),
        (
            "decode(BitInputStream in, PrintStream out, int end)",
            "translate(BitInputStream in, PrintStream out)",
        ),
        (
            "for (int symbol = next(in); symbol != end; symbol = next(in))",
            "while (in.hasNextBit())",
        ),
        ("out.write(symbol)", "out.write(next(in))"),
    ] {
        desk.edit("it/uw/HuffmanTree.java", old, new);
    }
    desk.grade("--format cse123 --submission it --lib lib a.txt", 0, &["total: 13 / 13"]);
    let line = "--format cse143 --submission it --lib lib a.txt --budget 25";
    desk.grade(line, 1, &["right in another format: cse123", "passes --format cse123"]);
}

fn the_courses_in_c_build_with_or_without_a_makefile() {
    let desk = Desk::new();
    for (format, programs) in [
        ("cpe357", ["hencode", "hdecode"]),
        ("cpe357-old", ["hencode", "hdecode"]),
        ("cse13s", ["huff", "dehuff"]),
        ("cse13s-2021", ["encode", "decode"]),
    ] {
        desk.c_programs(format, programs);
        let line = format!("--format {format} --submission {format} a.txt {ROUND_TRIP}");
        assert!(!desk.grade(&line, 0, &["total: 2.5 / 2.5"]).contains("build"));
        desk.write(&format!("{format}/Makefile"), "all:\n        with spaces");
        desk.grade(&line, 0, &["missing separator", "costs nothing"]);
    }
}

fn a_class_path_may_be_relative() {
    let desk = desk_with("bc");
    desk.edit("it/Huff.java", r#"args[0].replace(".txt", ".zip")"#, "args[1]");
    let javac = desk.command("javac").args("-d a -sourcepath lib it/Huff.java".split(' ')).status();
    assert!(javac.unwrap().success());
    std::fs::create_dir(desk.path("b")).unwrap();
    std::fs::rename(desk.path("a/course"), desk.path("b/course")).unwrap();
    desk.expect(
        desk.grader("--format bc a.txt --encode").arg("java -cp a:b Huff"),
        0,
        &["total: 8 / 8"],
    );
}
