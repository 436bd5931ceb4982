//! From a path to text, for every reader: the size limit, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Fault, ReadError};

const MAX_MEBIBYTES: u64 = 256;
const MAX_BYTES: u64 = MAX_MEBIBYTES << 20;

/// What errors call this path.
pub(crate) fn origin(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The text of a file, or of standard input for `-`, as [`normalize`] leaves it.
pub(crate) fn read_text(path: &Path) -> Result<String, ReadError> {
    decode(read_bytes(path)?, &origin(path))
}

/// The bytes of a file, or of standard input for `-`, up to the size limit.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let origin = origin(path);
    let failed = |error: io::Error| ReadError::new(&origin, format!("cannot be read: {error}"));
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        check_size(size, &origin)?;
        bytes.reserve(size as usize);
        Box::new(file)
    };
    // A pipe has no size to check beforehand.
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len() as u64, &origin)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: u64, origin: &str) -> Result<(), ReadError> {
    if bytes > MAX_BYTES {
        return Err(ReadError::new(origin, format!("is over the limit of {MAX_MEBIBYTES} MiB")));
    }
    Ok(())
}

/// Decodes UTF-8 or UTF-16, then normalizes. A legacy code page is refused: the file does not say
/// which one it is, and a guess would change names.
pub(crate) fn decode(bytes: Vec<u8>, origin: &str) -> Result<String, ReadError> {
    let refuse = |what| Err(ReadError::new(origin, what));
    // Without a byte-order mark, UTF-16 shows by the zero half of a leading ASCII character.
    let decoded = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("is UTF-32; save it as UTF-8");
        }
        [0x1f, 0x8b, ..] => return refuse("is compressed with gzip; unpack it first"),
        [b'P', b'K', 3, 4, ..] => return refuse("is a zip archive or a workbook, not text"),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    match decoded {
        Ok(text) => Ok(match normalize(&text) {
            Cow::Borrowed(same) if same.len() == text.len() => text,
            changed => changed.into_owned(),
        }),
        Err(Undecodable { before, cause }) => {
            let before = normalize(&before);
            let fault = Fault::new(before.len()..before.len(), cause);
            Err(fault.locate(&format!("{before}\u{fffd}"), origin))
        }
    }
}

/// Drops a byte-order mark and turns CRLF and CR into LF, which keeps every line and column.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

struct Undecodable {
    before: String,
    cause: String,
}

fn utf8(bytes: Vec<u8>) -> Result<String, Undecodable> {
    String::from_utf8(bytes).map_err(|error| {
        let (valid, invalid) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let cause = match error.utf8_error().error_len() {
            Some(_) => format!("byte {:#04x} is not UTF-8; save the file as UTF-8", invalid[0]),
            None => "the file ends inside a character; is it cut off, or not UTF-8?".into(),
        };
        Undecodable { before: String::from_utf8_lossy(valid).into_owned(), cause }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let failed = |before, cause: &str| Err(Undecodable { before, cause: cause.into() });
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let Ok(character) = character else {
            return failed(text, "this is not valid UTF-16; save the file as UTF-8");
        };
        text.push(character);
    }
    if !odd.is_empty() {
        return failed(text, "the file ends inside a UTF-16 character; is it cut off?");
    }
    Ok(text)
}
