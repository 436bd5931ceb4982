//! Rows of equal width that are appended and never moved.

pub(super) const CHUNK: usize = 4096;

/// Growing in chunks, unlike doubling a vector, never needs the space twice.
#[derive(Default)]
pub(super) struct Rows<T> {
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T: Copy> Rows<T> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn row(&self, index: usize, width: usize) -> &[T] {
        &self.chunks[index / CHUNK][index % CHUNK * width..][..width]
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, index: usize, width: usize) {
        if let Some(chunk) = self.chunks.get(index / CHUNK) {
            prefetch_index::prefetch_index(chunk, index % CHUNK * width);
        }
    }

    /// Up to `len` rows from this one on: as many as lie together.
    #[inline(always)]
    pub(super) fn run(&self, index: usize, len: usize, width: usize) -> &[T] {
        let len = len.min(CHUNK - index % CHUNK);
        &self.chunks[index / CHUNK][index % CHUNK * width..][..len * width]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, row: &[T]) {
        if self.len.is_multiple_of(CHUNK) {
            // Most searches are tiny, so the first chunk starts empty.
            self.chunks.push(Vec::with_capacity(self.len.min(CHUNK) * row.len()));
        }
        self.chunks[self.len / CHUNK].extend_from_slice(row);
        self.len += 1;
    }

    /// Appends a row of one item for each of `from`.
    #[inline(always)]
    pub(super) fn extend<U: Copy>(&mut self, mut from: &[U], item: impl Fn(U) -> T) {
        while !from.is_empty() {
            if self.len.is_multiple_of(CHUNK) {
                self.chunks.push(Vec::with_capacity(CHUNK));
            }
            let (now, later) = from.split_at(from.len().min(CHUNK - self.len % CHUNK));
            self.chunks[self.len / CHUNK].extend(now.iter().map(|&source| item(source)));
            (self.len, from) = (self.len + now.len(), later);
        }
    }

    /// All rows, [`CHUNK`] at a time.
    #[inline(always)]
    pub(super) fn chunks(&self) -> impl Iterator<Item = &[T]> {
        self.chunks.iter().map(Vec::as_slice)
    }

    #[inline(always)]
    pub(super) fn rows(&self, width: usize) -> impl Iterator<Item = &[T]> {
        self.chunks.iter().flat_map(move |chunk| chunk.chunks_exact(width))
    }
}
