//! Writing a file so that no reader ever sees half of it.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A buffered writer whose file appears in one step, at [`Self::commit`]. Dropping it before that
/// leaves the file as it was.
///
/// A new file gets the usual permissions and an existing one keeps its own. Symbolic links are
/// followed. What cannot be replaced, such as `/dev/stdout` or a named pipe, is written to directly.
#[derive(Debug)]
pub struct AtomicFile {
    out: BufWriter<File>,
    /// The draft, and the file that it will replace.
    rename: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    /// Begins to write the file at `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        match (follow_links(path)?, existing) {
            (Some(target), None) => Self::draft(&target, None),
            (Some(target), Some(metadata)) if metadata.is_file() => {
                // A rename would replace even a file that is protected against writing.
                File::options().write(true).open(&target)?;
                Self::draft(&target, Some(metadata.permissions()))
            }
            // Appending keeps what is already in a log that standard output is redirected to.
            _ => {
                let file = File::options().append(true).open(path)?;
                Ok(Self { out: BufWriter::new(file), rename: None })
            }
        }
    }

    fn draft(target: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        // Opened here because tempfile's own files are private to their owner.
        let create = |path: &Path| File::create_new(path);
        let (file, draft) =
            tempfile::Builder::new().make_in(directory_of(target), create)?.into_parts();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        Ok(Self { out: BufWriter::new(file), rename: Some((draft, std::path::absolute(target)?)) })
    }

    /// Puts all that was written in the file's place.
    pub fn commit(self) -> io::Result<()> {
        let file = self.out.into_inner()?;
        if let Some((draft, target)) = self.rename {
            file.sync_all()?;
            draft.persist(&target)?;
            // Not every system can sync a directory. After a crash the old file is then still whole.
            _ = File::open(directory_of(&target)).and_then(|directory| directory.sync_all());
        }
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The directory entry that `path` leads to, which need not exist, or `None` for an open descriptor.
pub fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let directory = fs::canonicalize(directory_of(&path))?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(None);
        }
        if !path.is_symlink() {
            return Ok(Some(path));
        }
        path = directory.join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
