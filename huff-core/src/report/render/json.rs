//! An explanation as JSON. It is written as it is made, since `bits` can be long.

use super::{Part, View};
use crate::report::{Block, Chunk, Coding, Explanation, UnusedCode};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::io::{self, Write};

/// Writes a value on one line.
pub(crate) fn write_line(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

pub(crate) fn write(explanation: &Explanation, view: &View, out: &mut dyn Write) -> io::Result<()> {
    write_line(&Json { explanation, view, part: explanation }, out)
}

/// The items of an iterator, as an array.
struct Array<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A part of an explanation, with what the view asks for.
struct Json<'a, T> {
    explanation: &'a Explanation,
    view: &'a View,
    part: &'a T,
}

impl<'a, T> Json<'a, T> {
    fn array<U>(&self, parts: &'a [U]) -> Array<impl Iterator<Item = Json<'a, U>> + Clone> {
        let (explanation, view) = (self.explanation, self.view);
        Array(parts.iter().map(move |part| Json { explanation, view, part }))
    }

    fn entry<M: SerializeMap>(
        &self,
        map: &mut M,
        part: Part,
        value: &impl Serialize,
    ) -> Result<(), M::Error> {
        if self.view.parts.is_empty() || self.view.has(part) {
            map.serialize_entry(&part.to_string(), value)?;
        }
        Ok(())
    }

    fn code_entries<M: SerializeMap>(
        &self,
        map: &mut M,
        coding: Option<&Coding>,
        data: &[u8],
    ) -> Result<(), M::Error> {
        let Some(coding) = coding else { return Ok(()) };
        self.entry(map, Part::Merges, &coding.merges)?;
        self.entry(map, Part::Tree, &coding.tree)?;
        self.entry(map, Part::Codes, &coding.codes)?;
        self.entry(
            map,
            Part::Bits,
            &Array(coding.coded(data, self.explanation.omitted_bytes() == 0)),
        )
    }
}

impl Serialize for Json<'_, Explanation> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (report, mut map) = (self.part, serializer.serialize_map(None)?);
        map.serialize_entry("format", &report.format)?;
        map.serialize_entry("omitted_bytes", &report.omitted_bytes())?;
        self.entry(&mut map, Part::Stats, &report.stats)?;
        self.entry(&mut map, Part::Counts, &report.counts)?;
        self.code_entries(&mut map, report.coding.as_ref(), &report.data)?;
        if report.coding.is_none() {
            map.serialize_entry("chunks", &self.array(&report.chunks))?;
        }
        map.end()
    }
}

impl Serialize for Json<'_, Chunk> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (chunk, mut map) = (self.part, serializer.serialize_map(None)?);
        map.serialize_entry("offset", &chunk.offset)?;
        map.serialize_entry("original_size", &chunk.original_size)?;
        map.serialize_entry("compressed_size", &chunk.compressed_size)?;
        map.serialize_entry("lanes", &chunk.lanes)?;
        map.serialize_entry("planes", &chunk.planes)?;
        map.serialize_entry("rotated", &chunk.is_rotated)?;
        map.serialize_entry("sparse", &chunk.sparse)?;
        map.serialize_entry("blocks", &self.array(&chunk.blocks))?;
        map.end()
    }
}

impl Serialize for Json<'_, Block> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (block, mut map) = (self.part, serializer.serialize_map(None)?);
        map.serialize_entry("offset", &block.offset)?;
        map.serialize_entry("original_size", &block.original_size)?;
        map.serialize_entry("plane", &block.plane)?;
        map.serialize_entry("within", &block.within)?;
        map.serialize_entry("kind", block.kind)?;
        map.serialize_entry("data_bits", &block.data_bits)?;
        self.entry(&mut map, Part::Counts, &block.counts)?;
        let data = self.explanation.bytes_of(block);
        self.code_entries(&mut map, block.coding.as_ref(), data)?;
        if let Some(unused) = &block.unused {
            let (explanation, view) = (self.explanation, self.view);
            map.serialize_entry("unused", &Json { explanation, view, part: &(unused, data) })?;
        }
        map.end()
    }
}

impl Serialize for Json<'_, (&UnusedCode, &[u8])> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (&(unused, data), mut map) = (self.part, serializer.serialize_map(None)?);
        map.serialize_entry("data_bits", &unused.data_bits)?;
        map.serialize_entry("table_bits", &unused.table_bits)?;
        self.code_entries(&mut map, Some(&unused.coding), data)?;
        map.end()
    }
}
