//! The file that saves are appended to. States are only ever added, so a save costs only what is new.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use twox_hash::XxHash3_128;

use super::manifest::Manifest;
use super::{CheckpointFault, manifest};
use crate::backends::identity::Identity;
use crate::engine::search::SearchKey;
use crate::spaces::reduced::{SHORT_EDGES, VERSION};

const NAME: &str = "journal.bin";
const BUFFER: usize = 1 << 18;

/// Where a record's contents lie.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    key: u64,
    start: u64,
    pub(crate) len: u64,
}

/// Holds the checkpoint's lock.
pub(crate) struct JournalFile {
    directory: PathBuf,
    file: File,
    manifest: Manifest,
    hasher: XxHash3_128,
    records: Vec<Record>,
    /// The version of the reduction whose records are read and written.
    reduction: u32,
}

/// Hashes what passes through.
struct Hashing<W>(W, XxHash3_128);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.write(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl JournalFile {
    /// Starts a checkpoint if the directory holds none, and otherwise checks it without writing.
    pub(super) fn open(
        directory: &Path,
        identity: Identity,
        reduction: u32,
    ) -> Result<Self, CheckpointFault> {
        if directory.is_file() {
            return Err(io::Error::from(io::ErrorKind::NotADirectory).into());
        }
        fs::create_dir_all(directory)?;
        let (path, begun) = (directory.join(NAME), Manifest::exists(directory));
        if begun && !path.exists() {
            return Err(CheckpointFault::Damaged("its journal is missing"));
        }
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => CheckpointFault::InUse,
            TryLockError::Error(error) => error.into(),
        })?;
        if !Manifest::exists(directory) {
            if file.metadata()?.len() > 0 {
                return Err(CheckpointFault::Damaged("its manifest is missing"));
            }
            Manifest::new(identity.clone(), 0, &manifest::hasher(&identity)).commit(directory)?;
        }

        let manifest = Manifest::read(directory)?;
        let mut hashing = Hashing(io::sink(), manifest::hasher(&manifest.identity));
        let mut counted = BufReader::with_capacity(BUFFER, (&file).take(manifest.journal_bytes));
        if io::copy(&mut counted, &mut hashing)? < manifest.journal_bytes {
            return Err(CheckpointFault::Damaged("its journal is cut short"));
        }
        if Manifest::new(identity.clone(), 0, &hashing.1).checksum != manifest.checksum {
            return Err(CheckpointFault::Damaged("its checksum does not match"));
        }
        if let Some(difference) = identity.difference(&manifest.identity) {
            return Err(CheckpointFault::Foreign(difference));
        }
        let records = index(&file, manifest.journal_bytes)?;
        let holds =
            |version: u64| records.iter().any(|it| it.key != 0 && (it.key >> 32) + 1 == version);
        let goes_on = reduction == VERSION && !holds(VERSION.into()) && holds(SHORT_EDGES.into());
        let reduction = if goes_on { SHORT_EDGES } else { reduction };
        Ok(Self {
            directory: directory.to_owned(),
            file,
            manifest,
            hasher: hashing.1,
            records,
            reduction,
        })
    }

    /// Those of one search, oldest first.
    pub(crate) fn records(&self, key: SearchKey) -> Vec<Record> {
        self.records.iter().copied().filter(|record| record.key == self.stored(key)).collect()
    }

    pub(super) fn has_short_edges(&self) -> bool {
        self.reduction == SHORT_EDGES
    }

    pub(super) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Whether any record is of use: that of a reduced search is only to its own version.
    pub(super) fn has_usable(&self) -> bool {
        let is_usable = |key| key == 0 || key >> 32 == self.stored(SearchKey::Part(0)) >> 32;
        self.records.iter().any(|record| is_usable(record.key))
    }

    /// The version is counted from 0 in the high half, where the first release has zeros.
    fn stored(&self, key: SearchKey) -> u64 {
        match key {
            SearchKey::Full => 0,
            SearchKey::Part(number) => u64::from(self.reduction - 1) << 32 | (number as u64 + 1),
        }
    }

    pub(crate) fn read(&mut self, record: Record) -> io::Result<impl Read> {
        self.file.seek(SeekFrom::Start(record.start))?;
        Ok(BufReader::with_capacity(BUFFER, (&self.file).take(record.len)))
    }

    /// Adds and commits a record of `len` bytes. After an error the checkpoint is as it was.
    pub(crate) fn append(
        &mut self,
        key: SearchKey,
        len: u64,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let (key, end, mut file) = (self.stored(key), self.manifest.journal_bytes, &self.file);
        let attempt = || {
            file.set_len(end)?;
            file.seek(SeekFrom::Start(end))?;
            let mut out = BufWriter::with_capacity(BUFFER, Hashing(file, self.hasher.clone()));
            out.write_all([key, len].map(u64::to_le_bytes).as_flattened())?;
            contents(&mut out)?;
            let Hashing(_, hasher) = out.into_inner()?;
            file.sync_data()?;
            let manifest = Manifest::new(self.manifest.identity.clone(), end + 16 + len, &hasher);
            manifest.commit(&self.directory)?;
            Ok((manifest, hasher))
        };
        // On a full disk, give back what the attempt took.
        (self.manifest, self.hasher) =
            attempt().inspect_err(|_: &io::Error| _ = self.file.set_len(end))?;
        self.records.push(Record { key, start: end + 16, len });
        Ok(())
    }
}

fn index(mut file: &File, end: u64) -> Result<Vec<Record>, CheckpointFault> {
    let (mut records, mut at) = (Vec::new(), 0);
    while at < end {
        let mut frame = [[0; 8]; 2];
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(frame.as_flattened_mut())?;
        let [key, len] = frame.map(u64::from_le_bytes);
        records.push(Record { key, start: at + 16, len });
        at = (at + 16).saturating_add(len);
    }
    if at == end { Ok(records) } else { Err(CheckpointFault::Damaged("a record is cut short")) }
}
