//! Fresh memory costs a fault for each page, which takes longer than decoding into it.

/// Asks Linux for huge pages under a large buffer that has not been touched yet. Elsewhere, and
/// if it says no, nothing changes.
pub(crate) fn prefer_huge_pages(buffer: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let before = buffer.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let pages = buffer.get_mut(before..).unwrap_or_default().as_chunks_mut::<HUGE_PAGE>().0;
    if pages.len() > 1 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is whole pages of `buffer`, and this advice changes no content.
        unsafe {
            libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_HUGEPAGE);
        }
    }
}
