//! Files as editors and shells save them.

use std::fs::{self, File};
use std::path::Path;

use seqclear_formats::{Format, read_network};
use seqclear_model::Network;

use crate::{RON, SAMPLES, parse};

/// Reads the bytes as a file of this name. An error starts after the path.
fn read(name: &str, bytes: &[u8]) -> Result<Network, String> {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join(name);
    fs::write(&path, bytes).unwrap();
    read_network(&path).map_err(|error| error.to_string().replace(path.to_str().unwrap(), ""))
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for mark in ["", "\u{feff}"] {
        for end in ["\n", "\r\n", "\r", " \r\n"] {
            let text = format!("{mark}{}", text.replace('\n', end));
            for unit in [u16::to_le_bytes, u16::to_be_bytes].iter().filter(|_| !mark.is_empty()) {
                files.push(text.encode_utf16().flat_map(unit).collect());
            }
            files.push(text.into_bytes());
        }
    }
    files
}

#[test]
fn encodings_and_line_ends_change_neither_networks_nor_errors() {
    for (_, sample) in SAMPLES {
        for bytes in encodings(sample) {
            assert_eq!(read("net", &bytes), Ok(parse(sample)));
        }
        for bytes in encodings(&sample.replace("70", "\n-1")) {
            assert!(read("net", &bytes).unwrap_err().starts_with(":10:1: an amount"));
        }
    }
}

#[test]
fn other_bytes_are_named() {
    for (bytes, cause) in [
        (&b"\xff\xfe(\0\n\0x"[..], ":2:1: this is not UTF-16LE"),
        (b"(name: \"Soci\xe9t\xe9\"", ":1:13: this is not UTF-8; save the file as UTF-8, or name"),
        (b"(\0)\0", ":1:2: this is not UTF-8"),
        (b"\xff\xfe\0\0(\0\0\0", ":1:1: this is not UTF-16LE"),
        (b"\x1f\x8b\x08\0", ": is compressed"),
        (b"PK\x03\x04", ": is a zip archive"),
    ] {
        let error = read("net", bytes).unwrap_err();
        assert!(error.starts_with(cause), "{error}");
    }
}

#[test]
fn the_extension_decides_where_it_can() {
    let format = |name| Format::from_path(Path::new(name));
    assert_eq!(format("a.b.RON"), Some(Format::Ron));
    assert_eq!(format("a.Json"), Some(Format::Json));
    assert_eq!([format("-"), format("ron"), format("a.txt")], [None; 3]);
    assert!(read("net.json", RON.as_bytes()).unwrap_err().contains("looks like RON"));
    assert_eq!(read("林 (copy 2).txt", RON.as_bytes()), Ok(parse(RON)));
}

#[test]
fn missing_and_oversized_files_are_refused() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("net.ron");
    let error = |path| read_network(path).unwrap_err().to_string();
    assert!(error(&path).contains("net.ron: cannot be read"));
    assert!(error(directory.path()).contains("cannot be read"));
    File::create(&path).unwrap().set_len((256 << 20) + 1).unwrap();
    assert!(error(&path).ends_with("net.ron: is over the limit of 256 MiB"));
}
