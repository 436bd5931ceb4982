//! Writing to files, links and pipes.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use seqclear_explore::AtomicFile;

fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents)?;
    file.commit()
}

#[test]
fn a_file_is_replaced_and_nothing_is_left_beside_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("net.ron");
    write_atomically(&path, b"a long first text").unwrap();
    write_atomically(&path, b"second").unwrap();
    assert!(write_atomically(&directory.path().join("missing/net.ron"), b"x").is_err());
    assert!(write_atomically(directory.path(), b"x").is_err());
    assert_eq!(fs::read(&path).unwrap(), b"second");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn a_stream_appears_only_when_it_is_committed() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("ordering.txt");
    fs::write(&path, "old").unwrap();
    let [abandoned, finished] = ["lost", "new"].map(|text| {
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(text.as_bytes()).and_then(|()| file.flush()).unwrap();
        file
    });
    drop(abandoned);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    finished.commit().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[cfg(unix)]
mod unix {
    use std::io::Read;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn permissions_are_ordinary_or_kept() {
        let directory = tempfile::tempdir().unwrap();
        let [plain, atomic] = ["plain", "atomic"].map(|name| directory.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "x").unwrap();
        write_atomically(&atomic, b"x").unwrap();
        assert_eq!(mode(&atomic), mode(&plain));
        fs::set_permissions(&atomic, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&atomic, b"y").unwrap();
        assert_eq!(mode(&atomic), 0o640);
    }

    #[test]
    fn a_reader_of_the_old_file_sees_all_of_it() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "old").unwrap();
        write_atomically(file.path(), b"new").unwrap();
        assert_eq!(std::io::read_to_string(file.as_file()).unwrap(), "old");
    }

    #[test]
    fn links_are_followed_even_to_a_new_file() {
        let directory = tempfile::tempdir().unwrap();
        let [link, target, ring] = ["link", "target", "ring"].map(|n| directory.path().join(n));
        symlink("target", &link).unwrap();
        for contents in [b"one", b"two"] {
            write_atomically(&link, contents).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read(&target).unwrap(), contents);
        }
        symlink("ring", &ring).unwrap();
        assert!(write_atomically(&ring, b"x").is_err());
    }

    #[test]
    fn a_named_pipe_is_written_through() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        // Holding both ends lets the writer open it without a second thread.
        let mut pipe = fs::File::options().read(true).write(true).open(&path).unwrap();
        write_atomically(&path, b"abc").unwrap();
        assert!(fs::metadata(&path).unwrap().file_type().is_fifo());
        let mut received = [0; 3];
        pipe.read_exact(&mut received).unwrap();
        assert_eq!(&received, b"abc");
    }

    #[test]
    fn a_descriptor_redirected_to_a_file_keeps_what_it_has() {
        let mut log = tempfile::NamedTempFile::new().unwrap();
        log.write_all(b"earlier ").unwrap();
        write_atomically(Path::new(&format!("/dev/fd/{}", log.as_raw_fd())), b"later").unwrap();
        assert_eq!(fs::read(&log).unwrap(), b"earlier later");
    }
}
