//! A `Reader` held against a `Cursor` on the original. The fuzzer uses this too.

use huff_core::{Reader, Writer};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

/// A file on which every `period`th call blocks, and a read gives at most `most` bytes.
struct Stalling {
    file: Cursor<Vec<u8>>,
    calls: usize,
    period: usize,
    most: usize,
}

impl Stalling {
    fn stall(&mut self) -> io::Result<()> {
        self.calls += 1;
        if self.calls.is_multiple_of(self.period) {
            Err(ErrorKind::WouldBlock.into())
        } else {
            Ok(())
        }
    }
}

impl Read for Stalling {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stall()?;
        let len = buffer.len().min(self.most);
        self.file.read(&mut buffer[..len])
    }
}

impl Seek for Stalling {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.stall()?;
        self.file.seek(to)
    }
}

/// Repeats `call` while it blocks. Each repeat must get further, and the file is short.
fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let has_answered = |result: &io::Result<T>| !is_blocked(result);
    (0..100_000).map(|_| call()).find(has_answered).expect("the call never ends")
}

fn is_blocked<T>(result: &io::Result<T>) -> bool {
    result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
}

/// Appends a stream of `chunks` chunks, each of `len` bytes that tell where they stand.
fn append(original: &mut Vec<u8>, file: &mut Vec<u8>, chunks: u8, len: usize) {
    let mut writer = Writer::new(file);
    for _ in 0..chunks {
        let start = original.len();
        original.extend((start..start + len).map(|offset| (offset % 7 * (offset / 97 % 5)) as u8));
        writer.write_all(&original[start..]).and_then(|()| writer.flush()).unwrap();
    }
    writer.finish().unwrap();
}

/// The first two bytes of `script` say how the file stalls. Each further two are a call or a growth.
pub(crate) fn check(script: &[u8]) {
    let Some((&[period, most], steps)) = script.as_chunks::<2>().0.split_first() else { return };
    let period = [2, 3, 7, usize::MAX][usize::from(period % 4)];
    let most = [3, 1000, usize::MAX][usize::from(most % 3)];
    let (mut model, mut file) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    append(model.get_mut(), file.get_mut(), 2, 100);
    let mut reader = Reader::new(Stalling { file, calls: 0, period, most });

    for &[kind, amount] in steps {
        let len = model.get_ref().len() as i64;
        let signed = i64::from(amount as i8);
        let to = match kind % 4 {
            0 => SeekFrom::Start((len * i64::from(amount) / 200) as u64),
            1 => SeekFrom::End(len * signed / 100),
            2 => SeekFrom::End(signed),
            _ => SeekFrom::Current(3 * signed),
        };
        match kind / 4 % 8 {
            0 => {
                // The reader remembers a header for each 64 KiB, so some chunks must be long.
                let is_long = amount >= 248 && len < 200_000;
                let chunk_len = if is_long { 24_000 } else { usize::from(amount) + 1 };
                append(model.get_mut(), reader.get_mut().file.get_mut(), kind % 4, chunk_len);
            }
            1 => {
                // A seek that is given up is made good by any other.
                if is_blocked(&reader.seek(to)) {
                    assert!(reader.read(&mut [0]).is_err());
                }
                patiently(|| reader.seek(SeekFrom::Start(model.position()))).unwrap();
            }
            2..5 => assert_eq!(patiently(|| reader.seek(to)).ok(), model.seek(to).ok(), "{to:?}"),
            _ => {
                let (mut got, mut expected) = (vec![0; usize::from(amount) + 1], Vec::new());
                let got_len = patiently(|| reader.read(&mut got)).unwrap();
                (&mut model).take(got_len.max(1) as u64).read_to_end(&mut expected).unwrap();
                assert_eq!(got[..got_len], expected);
            }
        }
        assert_eq!(reader.stream_position().unwrap(), model.position());
    }
}
