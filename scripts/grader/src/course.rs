//! `--format`: a format, or `any`.

use clap::builder::{PossibleValue, TypedValueParser};
use huff_cli::FormatParser;
use huff_core::{Codec, Description};
use std::ffi::{OsStr, OsString};

const ANY: &str = "any";

/// What the sizes of `any` are held against. It has an end symbol, which some designs pay for.
const YARDSTICK: &str = r#"
extension = "huf"
replaces_txt = true
layout = ["tree", "codes"]
leaf_bits = 9
end_weight = 1
"#;

#[derive(Clone)]
pub(crate) struct Course {
    pub codec: Codec,
    /// Each student has designed a format, so `codec` reads none of their files.
    pub is_any: bool,
    /// As it was typed.
    pub name: OsString,
}

#[derive(Clone)]
pub(crate) struct CourseParser;

impl TypedValueParser for CourseParser {
    type Value = Course;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Course, clap::Error> {
        let is_any = value.to_string_lossy().trim().eq_ignore_ascii_case(ANY);
        let codec = if is_any {
            Codec::from_description(Description::parse(YARDSTICK.as_bytes()).expect("it is sound"))
        } else {
            FormatParser.parse_ref(command, arg, value)?
        };
        Ok(Course { codec, is_any, name: value.to_owned() })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let any = PossibleValue::new(ANY).help("each student's own");
        Some(Box::new(FormatParser.possible_values()?.chain([any])))
    }
}
