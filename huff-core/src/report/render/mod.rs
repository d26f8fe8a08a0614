//! Reports as text, JSON, DOT and SVG.

mod annotation;
mod comparison;
mod json;
mod picture;
mod rutgers;
mod text;

pub use annotation::write_annotation;

use super::{Block, Coding, Explanation};
use crate::error::find_named;
use crate::error::{Error, Result};
use picture::Drawing;
use std::io::Write;

/// Declares an enum that is displayed and parsed by name.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $what:literal { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* $variant,)*
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }

        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                find_named($what, &[$(Self::$variant),*], name)
            }
        }
    };
}

named! {
    /// What a report is written as.
    Form, "form" {
        /// For people.
        Text = "text",
        /// One object on one line.
        Json = "json",
        /// A tree, for Graphviz.
        Dot = "dot",
        /// A tree, as a picture.
        Svg = "svg",
    }
}

named! {
    /// A part of a report.
    Part, "part" {
        /// Each symbol's count and probability.
        Counts = "counts",
        /// The queue, step by step.
        Merges = "merges",
        /// The tree.
        Tree = "tree",
        /// The code table.
        Codes = "codes",
        /// The coded data, symbol by symbol, however long.
        Bits = "bits",
        /// Where the bits go.
        Stats = "stats",
        /// The chunks and blocks of the native format.
        Blocks = "blocks",
        /// The fields of a compressed file.
        Fields = "fields",
    }
}

/// What to write of a report, and as what.
#[derive(Clone, Debug)]
pub struct View {
    form: Form,
    parts: Vec<Part>,
    for_terminal: bool,
}

impl View {
    /// With no `parts`, text is an overview, JSON has all, and DOT and SVG have the tree, which is
    /// the only part that they can show.
    pub fn new(form: Form, parts: &[Part]) -> Result<Self> {
        let view = Self { form, parts: parts.to_vec(), for_terminal: false };
        if view.is_picture() && parts.iter().any(|&part| part != Part::Tree) {
            return Err(Error::Unsupported("dot and svg can show only the tree"));
        }
        Ok(view)
    }

    /// Escapes control bytes even in the Rutgers driver's views, which otherwise print them raw.
    #[must_use]
    pub fn for_terminal(self, for_terminal: bool) -> Self {
        Self { for_terminal, ..self }
    }

    fn is_picture(&self) -> bool {
        matches!(self.form, Form::Dot | Form::Svg)
    }

    fn has(&self, part: Part) -> bool {
        self.parts.contains(&part)
    }
}

/// A code with the bytes that it codes, and words that say which those are.
struct Section<'a> {
    title: String,
    /// Why the code is not used, if it is not.
    unused: Option<String>,
    coding: &'a Coding,
    data: &'a [u8],
    is_whole: bool,
}

impl Explanation {
    /// Writes what `view` asks for. It is an error if a tree has been changed so that it is none.
    pub fn write(&self, view: &View, mut out: impl Write) -> Result<()> {
        if !self.sections().all(|section| section.coding.is_sound()) {
            return Err(Error::Unsupported(
                "the report's nodes and merges do not make a tree in pre-order",
            ));
        }
        let written = match (view.form, &view.parts[..], &self.coding) {
            (Form::Json, ..) => json::write(self, view, &mut out),
            (Form::Dot | Form::Svg, ..) => {
                let caption = |section: &Section| match &section.unused {
                    Some(reason) => format!("{}\n{reason}", section.title),
                    None => section.title.clone(),
                };
                let trees: Vec<_> = self
                    .sections()
                    .map(|section| Drawing::new(caption(&section), &section.coding.tree))
                    .collect();
                return picture::write(view.form, &trees, &mut out);
            }
            (_, &[part @ (Part::Counts | Part::Tree | Part::Codes)], Some(coding))
                if self.has_rutgers_views =>
            {
                rutgers::write(part, coding, view.for_terminal, &mut out)
            }
            (_, [], _) => text::overview(self, &mut out),
            (_, parts, _) => text::parts(self, parts, &mut out),
        };
        written.and_then(|()| out.flush()).map_err(Error::Write)
    }

    fn bytes_of<'a>(&'a self, block: &'a Block) -> &'a [u8] {
        if !block.within.is_empty() {
            return &block.own_bytes;
        }
        let (start, len) = (block.offset as usize, block.original_size as usize);
        self.data.get(start..start.saturating_add(len)).unwrap_or_default()
    }

    fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        let is_whole = self.omitted_bytes() == 0;
        let whole = self.coding.iter().map(move |coding| Section {
            title: String::new(),
            unused: None,
            coding,
            data: &self.data,
            is_whole,
        });
        let blocks = self.chunks.iter().enumerate().flat_map(move |(chunk_number, chunk)| {
            chunk.blocks.iter().enumerate().filter_map(move |(number, block)| {
                let last = block.offset.saturating_add(block.original_size.saturating_sub(1));
                let place = match &block.within[..] {
                    [] => format!("bytes {} to {last}", block.offset),
                    [plane] if block.plane.is_some() => {
                        format!("{plane}, from byte {}", block.offset)
                    }
                    within => within.join(", "),
                };
                let title = format!("chunk {chunk_number}, block {number} ({place})");
                Some(Section {
                    title,
                    unused: why_unused(block),
                    coding: block
                        .coding
                        .as_ref()
                        .or(block.unused.as_ref().map(|unused| &unused.coding))?,
                    data: self.bytes_of(block),
                    is_whole,
                })
            })
        });
        whole.chain(blocks)
    }
}

/// Why a block is stored although it could be coded.
fn why_unused(block: &Block) -> Option<String> {
    let unused = block.unused.as_ref()?;
    let (codes, table, stored) = (unused.data_bits, unused.table_bits, block.data_bits);
    let verdict = if codes.saturating_add(table) < stored {
        "saves too little on"
    } else {
        "is no less than"
    };
    Some(format!(
        "This code is not used, and the block is stored: {codes} bits of codes\nplus {table} for their table {verdict} the {stored} that the bytes take."
    ))
}
