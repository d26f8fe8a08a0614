//! The formats by name.

use super::description::Description;
use super::native;
use crate::error::Error;
use std::sync::{Arc, LazyLock};

/// What is known of a course's format, beside its description.
struct Listing {
    name: &'static str,
    university: Option<&'static str>,
    title: &'static str,
    /// The course's numbers, which serve as other names.
    numbers: &'static [&'static str],
    description: LazyLock<Arc<Description>>,
}

/// Declares the formats. A new course takes a file in `descriptions/` and a line in the list below.
macro_rules! formats {
    ($($variant:ident = $number:literal $name:literal $university:literal $title:literal [$($alias:literal)*],)*) => {
        /// A file format. It is displayed by its lower-case name, and parsed by that or by its
        /// course's number, as in `cs201` or `CompSci 201`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            /// The native format: fast, checksummed, and written in one pass.
            Huff = 0,
            $(#[doc = concat!($title, ".")] $variant = $number,)*
            /// That of a codec made [from a description](crate::Codec::from_description) that is none of these.
            /// Without its description it can code nothing, so it is not among [`ALL`](Self::ALL).
            Custom = 17,
        }

        impl Format {
            /// Every built-in format, the native one first.
            pub const ALL: &[Format] = &[Self::Huff, $(Self::$variant),*];

            fn listing(self) -> Option<&'static Listing> {
                match self {
                    $(Self::$variant => {
                        static LISTING: Listing = Listing {
                            name: $name,
                            university: if $university.is_empty() { None } else { Some($university) },
                            title: $title,
                            numbers: &[$($alias),*],
                            description: LazyLock::new(|| {
                                built_in(Format::$variant, include_bytes!(concat!("descriptions/", $name, ".toml")))
                            }),
                        };
                        Some(&LISTING)
                    })*
                    Self::Huff | Self::Custom => None,
                }
            }
        }
    };
}

// A format keeps its number, which a program can see with `as`.
formats! {
    Cs245 = 1 "cs245" "" "CS 245" ["245"],
    Duke = 2 "duke" "Duke" "Duke CompSci 201" ["201"],
    Bc = 3 "bc" "Boston College" "Boston College CS 1102" ["1102"],
    Cs133 = 4 "cs133" "" "CS 133" ["133"],
    Rutgers = 5 "rutgers" "Rutgers" "Rutgers CS 112" ["112"],
    Algs4 = 6 "algs4" "Princeton" "Princeton's textbook" [],
    Cs106b = 7 "cs106b" "Stanford" "Stanford CS 106B" ["106b"],
    Cs314 = 8 "cs314" "UT Austin" "UT Austin CS 314" ["314"],
    Cs314Tree = 9 "cs314-tree" "UT Austin" "UT Austin CS 314, with a tree" [],
    Cse143 = 10 "cse143" "Washington" "Washington CSE 143" ["143"],
    Cse123 = 11 "cse123" "Washington" "Washington CSE 123" ["123"],
    Cpe357 = 12 "cpe357" "Cal Poly" "Cal Poly CPE 357" ["357"],
    Cse13s = 13 "cse13s" "UC Santa Cruz" "UC Santa Cruz CSE 13S" ["13s"],
    Ece368 = 14 "ece368" "Purdue" "Purdue ECE 368" ["368"],
    DukeOld = 15 "duke-old" "Duke" "Duke until 2018" [],
    DukeOldCounts = 16 "duke-old-counts" "Duke" "Duke until 2018, with counts" [],
    Cs225 = 18 "cs225" "Illinois" "Illinois CS 225" ["225"],
    Ece264 = 19 "ece264" "Purdue" "Purdue ECE 264" ["264"],
    Cse13s2021 = 20 "cse13s-2021" "UC Santa Cruz" "UC Santa Cruz CSE 13S, in 2021" [],
    Csc148 = 21 "csc148" "Toronto" "Toronto CSC148" ["148"],
    Cpe202 = 22 "cpe202" "Cal Poly" "Cal Poly CPE 202" ["202"],
    Cpe357Old = 23 "cpe357-old" "Cal Poly" "Cal Poly CPE 357, in earlier terms" [],
    Cs106bOld = 24 "cs106b-old" "Stanford" "Stanford CS 106B in earlier terms, and UIC CS 251" ["251"],
    Cmput275 = 25 "cmput275" "Alberta" "Alberta CMPUT 274 and 275" ["274" "275"],
}

fn built_in(format: Format, source: &[u8]) -> Arc<Description> {
    let mut description = Description::parse(source).expect("the built-in descriptions are sound");
    description.origin.name = format.name();
    Arc::new(description)
}

impl Format {
    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        let unlisted = if self == Self::Huff { "huff" } else { "custom" };
        self.listing().map_or(unlisted, |listing| listing.name)
    }

    /// Whose format it is, in words.
    pub fn title(self) -> &'static str {
        let unlisted =
            if self == Self::Huff { "our own, with checksums" } else { "a teacher's own" };
        self.listing().map_or(unlisted, |listing| listing.title)
    }

    /// The university whose course uses it, if that is known.
    pub fn university(self) -> Option<&'static str> {
        self.listing()?.university
    }

    pub(crate) fn course(self) -> Option<&'static Arc<Description>> {
        self.listing().map(|listing| &*listing.description)
    }

    /// The description of a built-in course's format.
    pub fn description(self) -> Option<&'static Description> {
        self.course().map(Arc::as_ref)
    }

    /// The usual extension of a file, without the dot.
    pub fn extension(self) -> &'static str {
        self.course().map_or(self.name(), |course| &course.extension)
    }

    /// The usual extension of the side file, for a format whose files need [`Codes`](crate::Codes).
    pub fn side_extension(self) -> Option<&'static str> {
        self.course()?.side_extension.as_deref()
    }

    /// The bytes with which each file that we write starts. Some formats have none.
    pub fn magic(self) -> &'static [u8] {
        match self {
            Self::Huff => &native::frame::MAGIC,
            _ => self.course().map_or(&[], |course| course.magic()),
        }
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let squeeze = |text: &str| text.to_ascii_lowercase().replace([' ', '-', '_'], "");
        let typed = squeeze(name);
        let is_meant = |format: &Format| {
            let is_its_number = |number: &&str| {
                let subject = typed
                    .strip_suffix(number)
                    .map(|prefix| prefix.strip_prefix(format.name()).unwrap_or(prefix));
                subject.is_some_and(|subject| {
                    ["", "cs", "csci", "compsci", "cmput"].contains(&subject)
                })
            };
            format.listing().is_some_and(|listing| listing.numbers.iter().any(is_its_number))
                || [format.name(), format.title()].map(squeeze).contains(&typed)
        };
        match Self::ALL.iter().copied().find(is_meant) {
            Some(format) => Ok(format),
            None => crate::error::find_named("format", Self::ALL, name),
        }
    }
}
