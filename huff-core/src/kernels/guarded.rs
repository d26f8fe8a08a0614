//! Test buffers between pages that may not be touched, so that a stray access is a crash.

use region::{Allocation, Protection};

pub(crate) struct Guarded {
    pages: Allocation,
    start: usize,
    len: usize,
}

impl Guarded {
    /// A copy of `bytes` that ends at the guard after it, or starts at the guard before it.
    pub(crate) fn new(bytes: &[u8], at_end: bool) -> Self {
        let page = region::page::size();
        let inner = (bytes.len() + 1).next_multiple_of(page);
        let pages = region::alloc(inner + 2 * page, Protection::NONE).unwrap();
        // SAFETY: the range lies inside the allocation, which nothing refers to yet.
        unsafe { region::protect(pages.as_ptr::<u8>().add(page), inner, Protection::READ_WRITE) }
            .unwrap();
        let start = if at_end { page + inner - bytes.len() } else { page };
        let mut guarded = Self { pages, start, len: bytes.len() };
        guarded.bytes().copy_from_slice(bytes);
        guarded
    }

    pub(crate) fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: `new` made this range readable and writable, and `self` owns it.
        unsafe {
            std::slice::from_raw_parts_mut(self.pages.as_mut_ptr::<u8>().add(self.start), self.len)
        }
    }
}
