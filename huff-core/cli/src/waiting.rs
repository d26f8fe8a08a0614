//! Writing to streams that another program has made non-blocking.

use crate::system::{self, Stream};
use std::io::{self, BufWriter, ErrorKind, Write};

/// A stream that is waited for when it is full.
pub(crate) struct Waiting<S>(pub S);

/// Standard output, for reports. Flush it to see a failure.
pub fn stdout() -> impl Write {
    BufWriter::new(Waiting(io::stdout()))
}

impl<S: Stream> Waiting<S> {
    fn retry<T>(&mut self, mut call: impl FnMut(&mut S) -> io::Result<T>) -> io::Result<T> {
        loop {
            match call(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    system::wait_until_writable(&self.0)?;
                }
                result => return result,
            }
        }
    }
}

impl<S: Stream + Write> Write for Waiting<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Write::flush)
    }
}
