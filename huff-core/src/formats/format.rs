//! The formats by name.

use super::course::{self, Course};
use super::native;
use crate::error::Error;

/// Declares the formats. A new course takes a file in `course/` and a line in the list below.
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident => $course:expr,)*) => {
        /// A file format. It is displayed by its lower-case name, and parsed by that or by its
        /// course's number, as in `cs201` or `CompSci 201`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format, the native one first.
            pub const ALL: &[Format] = &[$(Self::$variant),*];

            pub(crate) fn course(self) -> Option<&'static Course> {
                match self {
                    $(Self::$variant => $course,)*
                }
            }
        }
    };
}

formats! {
    /// The native format: fast, checksummed, and written in one pass.
    Huff => None,
    /// CS 245: the tree's size, the tree, the codes and a count of valid bits.
    Cs245 => Some(&course::cs245::COURSE),
    /// Duke CompSci 201: a magic number, the tree, the codes and an end symbol.
    Duke => Some(&course::duke::COURSE),
    /// Boston College CS 1102: a magic number, the counts and the codes.
    Bc => Some(&course::bc::COURSE),
    /// CS 133: the codes and an end symbol, with the code table in a side file.
    Cs133 => Some(&course::cs133::COURSE),
    /// Rutgers CS 112: padding and the codes, with no tree at all.
    Rutgers => Some(&course::rutgers::COURSE),
}

impl Format {
    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        self.course().map_or("huff", |course| course.name)
    }

    /// Whose format it is, in words.
    pub fn title(self) -> &'static str {
        self.course().map_or("our own, with checksums", |course| course.title)
    }

    /// The usual extension of a file, without the dot.
    pub fn extension(self) -> &'static str {
        self.course().map_or("huff", |course| course.extension)
    }

    /// The usual extension of the side file, for a format whose files need [`Codes`](crate::Codes).
    pub fn side_extension(self) -> Option<&'static str> {
        self.course()?.side_extension
    }

    /// The bytes with which each file that we write starts. Some formats have none.
    pub fn magic(self) -> &'static [u8] {
        self.course().map_or(&native::frame::MAGIC, |course| course.magic)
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
        let subjects = ["", "cs", "csci", "compsci"];
        let is_meant = |course: &Course| {
            let subject = typed.strip_suffix(course.number);
            let subject = subject.map(|it| it.strip_prefix(course.name).unwrap_or(it));
            subject.is_some_and(|it| subjects.contains(&it)) || typed == squeeze(course.title)
        };
        match Self::ALL.iter().find(|format| format.course().is_some_and(is_meant)) {
            Some(&format) => Ok(format),
            None => crate::error::find_named("format", Self::ALL, name),
        }
    }
}
