//! The peers: huff0 from zstd, called as zstd calls it, and zstd itself.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
// Links the library that holds the functions below.
use zstd_sys::ZSTD_isError;

const BLOCK: usize = 128 * 1024;
pub(crate) const TABLE_LOG: c_uint = 11;
/// The largest table log that zstd's own decoding table is sized for.
const TABLE_CAPACITY_LOG: u32 = 12;
const FLAG_BMI2: c_int = 1;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
    fn HUF_buildCTable_wksp(
        table: *mut usize,
        counts: *const c_uint,
        max_symbol: c_uint,
        max_bits: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
    ) -> usize;
    fn HUF_writeCTable_wksp(
        dst: *mut c_void,
        dst_size: usize,
        table: *const usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
    ) -> usize;
    fn HUF_readDTableX1_wksp(
        table: *mut u32,
        src: *const c_void,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
    fn HUF_readDTableX2_wksp(
        table: *mut u32,
        src: *const c_void,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
    fn HUF_compress1X_usingCTable(
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        table: *const usize,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress1X_usingDTable(
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        table: *const u32,
        flags: c_int,
    ) -> usize;
}

pub(crate) struct Huff0 {
    workspace: Vec<u64>,
    encode_table: Vec<usize>,
    decode_table: Vec<u32>,
    flags: c_int,
    /// The size of each block. They are kept on the side, so huff0 pays nothing for framing.
    sizes: Vec<usize>,
}

fn checked(result: usize) -> usize {
    // SAFETY: the function only compares its argument with a constant.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0, "huff0 failed");
    result
}

impl Huff0 {
    pub(crate) fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let has_bmi2 = is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let has_bmi2 = false;
        let mut decode_table = vec![0; 1 + (1 << TABLE_CAPACITY_LOG)];
        decode_table[0] = TABLE_CAPACITY_LOG * 0x0100_0001;
        Self {
            workspace: vec![0; 4096],
            encode_table: vec![0; 258],
            decode_table,
            flags: if has_bmi2 { FLAG_BMI2 } else { 0 },
            sizes: Vec::new(),
        }
    }
}

impl crate::coders::Coder for Huff0 {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.sizes.clear();
        let mut len = 0;
        for block in data.chunks(BLOCK) {
            let out = &mut packed[len..];
            let mut repeat: c_int = 0;
            // SAFETY: each pointer comes with its slice's size, and the table has the 257 entries
            // that 256 symbols need.
            let mut size = checked(unsafe {
                HUF_compress4X_repeat(
                    out.as_mut_ptr().cast(),
                    out.len(),
                    block.as_ptr().cast(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    self.workspace.as_mut_ptr().cast(),
                    size_of_val(&self.workspace[..]),
                    self.encode_table.as_mut_ptr(),
                    &mut repeat,
                    self.flags,
                )
            });
            if size == 0 {
                size = block.len();
                out[..size].copy_from_slice(block);
            }
            self.sizes.push(size);
            len += size;
        }
        len
    }

    fn decode(&mut self, mut packed: &[u8], restored: &mut [u8]) {
        for (out, &size) in restored.chunks_mut(BLOCK).zip(&self.sizes) {
            let block = packed.split_off(..size).expect("a whole block");
            match size {
                1 => out.fill(block[0]),
                _ if size == out.len() => out.copy_from_slice(block),
                _ => {
                    // SAFETY: each pointer comes with its slice's size, and the table's first entry
                    // gives the capacity that `new` allocated.
                    checked(unsafe {
                        HUF_decompress4X_hufOnly_wksp(
                            self.decode_table.as_mut_ptr(),
                            out.as_mut_ptr().cast(),
                            out.len(),
                            block.as_ptr().cast(),
                            block.len(),
                            self.workspace.as_mut_ptr().cast(),
                            size_of_val(&self.workspace[..]),
                            self.flags,
                        )
                    });
                }
            }
        }
    }
}

/// All of zstd, at level 1, with its contexts kept.
pub(crate) struct Zstd(*mut zstd_sys::ZSTD_CCtx, *mut zstd_sys::ZSTD_DCtx);

impl Zstd {
    /// The contexts live as long as the process.
    pub(crate) fn new() -> Self {
        // SAFETY: these only allocate.
        let zstd = unsafe { Self(zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx()) };
        assert!(!zstd.0.is_null() && !zstd.1.is_null(), "zstd has no memory");
        zstd
    }
}

impl crate::coders::Coder for Zstd {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let (from, to) = (data.as_ptr().cast(), packed.as_mut_ptr().cast());
        // SAFETY: the context is never freed, and each pointer comes with its slice's size.
        checked(unsafe {
            zstd_sys::ZSTD_compressCCtx(self.0, to, packed.len(), from, data.len(), 1)
        })
    }

    fn decode(&mut self, packed: &[u8], restored: &mut [u8]) {
        let (from, to) = (packed.as_ptr().cast(), restored.as_mut_ptr().cast());
        // SAFETY: as above.
        checked(unsafe {
            zstd_sys::ZSTD_decompressDCtx(self.1, to, restored.len(), from, packed.len())
        });
    }
}

/// huff0's single stream, with both tables built beforehand.
pub(crate) struct Huff0Tables {
    tables: Huff0,
}

/// Which of huff0's two decoding tables to use.
#[derive(Clone, Copy)]
pub(crate) enum SymbolsPerLookup {
    One,
    Two,
}

impl Huff0Tables {
    /// `None` if huff0 cannot describe a code for these counts.
    pub(crate) fn new(counts: &[u64; 256], kind: SymbolsPerLookup) -> Option<Self> {
        let mut coder = Huff0::new();
        let scale = counts.iter().sum::<u64>().div_ceil(1 << 24);
        let counts = counts.map(|count| count.div_ceil(scale) as c_uint);
        let max_symbol = counts.iter().rposition(|&count| count > 0)? as c_uint;
        let (workspace, workspace_size) =
            (coder.workspace.as_mut_ptr().cast(), size_of_val(&coder.workspace[..]));
        let read_table = match kind {
            SymbolsPerLookup::One => HUF_readDTableX1_wksp,
            SymbolsPerLookup::Two => HUF_readDTableX2_wksp,
        };
        let mut header = [0u8; 256];
        // SAFETY: each pointer comes with its slice's size, `counts` has every symbol's, and both
        // tables are as `Huff0::new` sized them.
        unsafe {
            let table = coder.encode_table.as_mut_ptr();
            let log = checked(HUF_buildCTable_wksp(
                table,
                counts.as_ptr(),
                max_symbol,
                TABLE_LOG,
                workspace,
                workspace_size,
            ));
            let len = HUF_writeCTable_wksp(
                header.as_mut_ptr().cast(),
                header.len(),
                table,
                max_symbol,
                log as c_uint,
                workspace,
                workspace_size,
            );
            if ZSTD_isError(len) != 0 {
                return None;
            }
            checked(read_table(
                coder.decode_table.as_mut_ptr(),
                header.as_ptr().cast(),
                len,
                workspace,
                workspace_size,
                coder.flags,
            ));
        }
        Some(Self { tables: coder })
    }
}

impl crate::coders::Coder for Huff0Tables {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let (table, flags) = (self.tables.encode_table.as_ptr(), self.tables.flags);
        // SAFETY: each pointer comes with its slice's size, and `new` filled the table.
        unsafe {
            HUF_compress1X_usingCTable(
                packed.as_mut_ptr().cast(),
                packed.len(),
                data.as_ptr().cast(),
                data.len(),
                table,
                flags,
            )
        }
    }

    fn decode(&mut self, packed: &[u8], restored: &mut [u8]) {
        let (table, flags) = (self.tables.decode_table.as_ptr(), self.tables.flags);
        // SAFETY: as above.
        unsafe {
            HUF_decompress1X_usingDTable(
                restored.as_mut_ptr().cast(),
                restored.len(),
                packed.as_ptr().cast(),
                packed.len(),
                table,
                flags,
            )
        };
    }
}
