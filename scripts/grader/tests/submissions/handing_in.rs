//! Folders and ZIP files as students leave them, and a teacher's own recipe.

use crate::desk::{COPY, Desk, SHELL, SHELL_RECIPE};

crate::desk::tests! {
    "javac" a_messy_zip_is_graded_like_a_clean_folder,
    "sh" a_missing_compiler_is_the_graders_failure,
    "sh" a_zip_stays_in_its_folder_and_within_its_size,
    "sh" an_unrelated_file_costs_nothing,
    "sh" archives_may_be_nested_and_the_latest_counts,
    "sh" a_fault_of_the_recipe_is_the_graders_failure,
    "sh" a_link_is_not_followed,
    "sh" the_courses_files_go_beside_the_students_and_yield_to_them,
    "sh" a_recipe_is_read_as_people_save_it,
    "sh" wrong_options_are_the_graders_failure,
    "sh" a_program_that_never_ends_is_given_up,
}

const ENCODER: (&str, &[u8]) = ("encode.sh", COPY.as_bytes());
const DECODER: (&str, &[u8]) = ("decode.sh", COPY.as_bytes());

fn a_messy_zip_is_graded_like_a_clean_folder() {
    let desk = Desk::new();
    desk.copy("duke", "it");
    let (processor, input) =
        (desk.read("it/HuffProcessor.java"), desk.read("it/BitInputStream.java"));
    let latin_1 = [
        b"// Jos\xe9\r\n",
        processor.replace("int[] counts", "Helper helper; int[] counts").as_bytes(),
    ]
    .concat();
    desk.zip(
        "site/Hand In.ZIP",
        &[
            ("p6\\src\\HuffProcessor-2.java", &latin_1),
            ("p6/src/BitInputStream.java", format!("\u{feff}{input}").as_bytes()),
            ("p6/src/BitOutputStream.java", desk.read("it/BitOutputStream.java").as_bytes()),
            ("p6/src/Extras.java", b"public class Extras {} class Helper {}"),
            (
                "p6/src/HuffTest.java",
                b"import org.junit.Test; class HuffTest { @Test void a() {} }",
            ),
            ("p6/src/module-info.java", b"module p6 {}"),
            ("p6/old/BitInputStream.java", b"class BitInputStream { broken"),
            ("p6/bin/HuffProcessor.class", b"stale"),
            ("__MACOSX/p6/src/._HuffProcessor.java", b"\0\x05\x16\x07"),
        ],
    );
    desk.grade("--format duke --submission site --lib lib a.txt", 0, &["total: 40 / 40"]);
}

fn a_missing_compiler_is_the_graders_failure() {
    let desk = Desk::new();
    desk.write("it/main.cpp", "");
    for (words, missing) in [
        ("--format duke --submission it", "javac is not on PATH"),
        ("--format cs133 --class .", "g++ is not on PATH"),
        ("--format duke --decode python3", "python3 is not on PATH"),
    ] {
        desk.expect(desk.grader(words).env("PATH", desk.path("it")), 2, &[missing, "install"]);
    }
}

fn a_zip_stays_in_its_folder_and_within_its_size() {
    let desk = Desk::new();
    let outside = desk.path("escaped");
    for name in ["../../../escaped", "a\\..\\..\\..\\..\\escaped", outside.to_str().unwrap()] {
        desk.zip("it.zip", &[ENCODER, DECODER, (name, b"out")]);
        desk.grade(&format!("{SHELL} it.zip"), 0, &["total: 2.5 / 2.5"]);
        assert!(!outside.exists());
    }

    desk.zip("it.zip", &[("zeros", &vec![0; 257 << 20])]);
    desk.grade(&format!("{SHELL} it.zip"), 1, &["zeros cannot be unpacked", "more than 128 MiB"]);
    let mut zip = std::fs::read(desk.path("it.zip")).unwrap();
    for at in 0..zip.len() - 4 {
        if zip[at..at + 4] == (257u32 << 20).to_le_bytes() {
            zip[at + 3] = 0;
        }
    }
    desk.write("liar.zip", &zip);
    desk.grade(&format!("{SHELL} liar.zip"), 1, &["The submission ", "total: 0 / 2.5"]);

    desk.zip("it.zip", &[("a", b"a file"), ("a/b", b"and a folder")]);
    desk.grade(&format!("{SHELL} it.zip"), 1, &["cannot be unpacked"]);
    desk.write("it.zip", "Rar!");
    desk.grade(&format!("{SHELL} it.zip"), 1, &["make a plain ZIP file"]);
}

fn an_unrelated_file_costs_nothing() {
    let desk = Desk::new();
    let long_name = "x".repeat(200) + ".docx";
    let history = vec![0; 257 << 20];
    desk.zip("it.zip", &[(&long_name, b""), (".git/pack", &history), ENCODER, DECODER]);
    // A report's name in GBK. Read as code page 437, it has 600 bytes.
    let mut zip = desk.bytes("it.zip");
    for start in 0..zip.len() - 200 {
        if zip[start..].starts_with(long_name.as_bytes()) {
            zip[start..start + 200].copy_from_slice(&[0xb1, 0xc4].repeat(100));
        }
    }
    desk.write("it.zip", zip);
    desk.grade(&format!("{SHELL} it.zip"), 0, &["total: 2.5 / 2.5"]);

    desk.scripts("folder", COPY, COPY);
    desk.write("folder/tests.zip", b"PK\x03\x04 and no more");
    desk.write("folder/more tests.rar", b"Rar!\x1a\x07\0");
    desk.grade(&format!("{SHELL} folder"), 0, &["total: 2.5 / 2.5"]);

    let mut zip = zip::ZipWriter::new(std::fs::File::create(desk.path("bzip2.zip")).unwrap());
    for (name, bytes) in [ENCODER, DECODER] {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(name, options.compression_method(zip::CompressionMethod::Bzip2)).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap();
    desk.grade(&format!("{SHELL} bzip2.zip"), 0, &["total: 2.5 / 2.5"]);
}

fn archives_may_be_nested_and_the_latest_counts() {
    let desk = Desk::new();
    desk.tar_gz("it.tar.gz", &[ENCODER, DECODER]);
    desk.zip("inner.zip", &[("work.tgz", &desk.bytes("it.tar.gz"))]);
    desk.zip("outer.zip", &[("hw/inner.zip", &desk.bytes("inner.zip"))]);
    for archive in ["it.tar.gz", "outer.zip"] {
        desk.grade(&format!("{SHELL} {archive}"), 0, &["total: 2.5 / 2.5"]);
    }

    desk.zip("two/hw.zip", &[("encode.sh", b"exit 1"), DECODER]);
    desk.zip("two/hw_final.zip", &[ENCODER, DECODER]);
    desk.grade(&format!("{SHELL} two"), 0, &["Several files are called encode.sh; hw_final.zip"]);

    desk.write("rar/hw.rar", b"Rar!\x1a\x07\0");
    desk.grade(&format!("{SHELL} rar"), 2, &["hw.rar is a RAR file", "unpack it"]);
}

fn a_fault_of_the_recipe_is_the_graders_failure() {
    let desk = Desk::new();
    desk.scripts("it", COPY, COPY);
    for (old, new, words) in [
        ("$input $output", "$input\u{a0}$output", "no-break space"),
        ("\"$source\"", "\u{201c}$source\u{201d}", "curly quote"),
    ] {
        desk.write("shell.toml", SHELL_RECIPE.replace(old, new));
        desk.grade(&format!("{SHELL} it"), 2, &["shell.toml: in the `encode` command", words]);
    }

    let commands = SHELL_RECIPE.split("[weights]").next().unwrap();
    let line = "--format duke --recipe shell.toml --submission it --budget 2";
    desk.write("shell.toml", format!("rubric = 'duke'{commands}"));
    assert!(!desk.grade(line, 1, &[" / 40"]).contains("fewer points"));
    desk.write("shell.toml", format!("rubric = 'duke'\ninputs = ['ascii']{commands}"));
    desk.grade(line, 1, &["out of fewer points", " / 20"]);
}

fn a_link_is_not_followed() {
    let desk = Desk::new();
    desk.write("solution.sh", COPY);
    desk.write("it/notes", "");
    std::os::unix::fs::symlink(desk.path("solution.sh"), desk.path("it/encode.sh")).unwrap();
    desk.grade(&format!("{SHELL} it"), 1, &["holds no source of encode.sh or decode.sh"]);
}

fn the_courses_files_go_beside_the_students_and_yield_to_them() {
    let desk = Desk::new();
    desk.scripts("it", r#". "$folder/help/copy.sh""#, COPY);
    desk.zip("starter.zip", &[("v2/encode.sh", b"exit 1"), ("v2/help/copy.sh", COPY.as_bytes())]);
    desk.grade(&format!("{SHELL} it --lib starter.zip"), 0, &["total: 2.5 / 2.5"]);
    // Only a ZIP file's outermost folder is a wrapper.
    desk.zip("deep.zip", &[("v2/help/copy.sh", COPY.as_bytes())]);
    desk.write("course/help/copy.sh", COPY);
    for library in ["course", "deep.zip"] {
        desk.grade(&format!("{SHELL} it --lib {library}"), 0, &["total: 2.5 / 2.5"]);
    }
}

fn a_recipe_is_read_as_people_save_it() {
    let desk = Desk::new();
    desk.scripts("it/nested", COPY, COPY);
    let windows = format!("\u{feff}{}", SHELL_RECIPE.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    for file in [windows.as_bytes(), &utf16, &[b"# caf\xe9", SHELL_RECIPE.as_bytes()].concat()] {
        desk.write("shell.toml", file);
        desk.grade(&format!("{SHELL} it"), 0, &["total: 2.5 / 2.5"]);
    }
    desk.write("it/nested/encode.sh", "if");
    desk.grade(&format!("{SHELL} it"), 1, &["The build failed:\n    encode.sh", "total: 0 / 2.5"]);
}

fn wrong_options_are_the_graders_failure() {
    let desk = Desk::new();
    desk.write("wrong.toml", "\nencodr = 'a'");
    for (words, message) in [
        ("--format cs106b --submission lib", "or a --recipe"),
        ("--format duke --recipe shell.toml --submission nobody", "nobody: No such file"),
        ("--format duke --recipe shell.toml --class lib/course", "holds no folder and no ZIP file"),
        ("--recipe wrong.toml", "wrong.toml: line 2: unknown field `encodr`"),
        ("--weights speed=1", "one of ref-reads, reads-own, reads-ref, size"),
        ("--weights size=-1", "0 to 1000"),
        ("--decode false --csv a.txt a.txt", "one of the files to grade on"),
        ("--decode false --csv out --results out", "or another output"),
    ] {
        desk.grade(words, 2, &[message]);
    }
}

fn a_program_that_never_ends_is_given_up() {
    let desk = Desk::new();
    let printed = desk.expect(
        desk.grader("--format duke --timeout 1 --budget 6 --decode").arg("sleep 600; :"),
        1,
        &["not run again"],
    );
    assert_eq!(printed.matches("file: The decoder timed out").count(), 3, "{printed}");
}
