//! The formats by name.

use super::description::Description;
use super::native;
use crate::error::Error;
use std::sync::{Arc, LazyLock};

/// Declares the formats. A new course takes a file in `descriptions/` and a line in the list below.
macro_rules! formats {
    ($($variant:ident $name:literal $title:literal [$($alias:literal)*],)*) => {
        /// A file format. It is displayed by its lower-case name, and parsed by that or by its
        /// course's number, as in `cs201` or `CompSci 201`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            /// The native format: fast, checksummed, and written in one pass.
            Huff,
            $(#[doc = concat!($title, ".")] $variant,)*
            /// That of a codec made [from a description](crate::Codec::from_description) that is none of these.
            /// Without its description it can code nothing, so it is not among [`ALL`](Self::ALL).
            Custom,
        }

        impl Format {
            /// Every built-in format, the native one first.
            pub const ALL: &[Format] = &[Self::Huff, $(Self::$variant),*];

            /// The name that `--format` takes.
            pub fn name(self) -> &'static str {
                match self {
                    Self::Huff => "huff",
                    $(Self::$variant => $name,)*
                    Self::Custom => "custom",
                }
            }

            /// Whose format it is, in words.
            pub fn title(self) -> &'static str {
                match self {
                    Self::Huff => "our own, with checksums",
                    $(Self::$variant => $title,)*
                    Self::Custom => "a teacher's own",
                }
            }

            /// The course's numbers, which serve as other names.
            fn numbers(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($alias),*],)*
                    Self::Huff | Self::Custom => &[],
                }
            }

            pub(crate) fn course(self) -> Option<&'static Arc<Description>> {
                match self {
                    $(Self::$variant => {
                        static PARSED: LazyLock<Arc<Description>> = LazyLock::new(|| {
                            built_in(Format::$variant, include_bytes!(concat!("descriptions/", $name, ".toml")))
                        });
                        Some(&PARSED)
                    })*
                    Self::Huff | Self::Custom => None,
                }
            }
        }
    };
}

formats! {
    Cs245 "cs245" "CS 245" ["245"],
    Duke "duke" "Duke CompSci 201" ["201"],
    Bc "bc" "Boston College CS 1102" ["1102"],
    Cs133 "cs133" "CS 133" ["133"],
    Rutgers "rutgers" "Rutgers CS 112" ["112"],
    Algs4 "algs4" "Princeton's textbook" [],
    Cs106b "cs106b" "Stanford CS 106B" ["106b"],
    Cs314 "cs314" "UT Austin CS 314" ["314"],
    Cs314Tree "cs314-tree" "UT Austin CS 314, with a tree" [],
    Cse143 "cse143" "Washington CSE 143" ["143"],
    Cse123 "cse123" "Washington CSE 123" ["123"],
    Cpe357 "cpe357" "Cal Poly CPE 357" ["357"],
    Cse13s "cse13s" "UC Santa Cruz CSE 13S" ["13s"],
    Ece368 "ece368" "Purdue ECE 368" ["368"],
    DukeOld "duke-old" "Duke until 2018" [],
    DukeOldCounts "duke-old-counts" "Duke until 2018, with counts" [],
}

fn built_in(format: Format, source: &[u8]) -> Arc<Description> {
    let mut description = Description::parse(source).expect("the built-in descriptions are sound");
    description.origin.name = format.name();
    Arc::new(description)
}

impl Format {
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
                subject.is_some_and(|subject| ["", "cs", "csci", "compsci"].contains(&subject))
            };
            format.numbers().iter().any(is_its_number)
                || [format.name(), format.title()].map(squeeze).contains(&typed)
        };
        match Self::ALL.iter().copied().find(is_meant) {
            Some(format) => Ok(format),
            None => crate::error::find_named("format", Self::ALL, name),
        }
    }
}
