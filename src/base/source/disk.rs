//! Reading files. The compiler's passes reach the disk only through [`Files`].

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::decode;
use crate::base::limits;

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    TooLarge,
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        ReadError::Io(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Io(error) => error.fmt(f),
            ReadError::TooLarge => write!(f, "it is larger than {} bytes", limits::grouped(limits::FILE_BYTES)),
        }
    }
}

/// Where imports come from. An editor answers with its unsaved text.
pub trait Files {
    fn read(&self, path: &Path) -> Result<String, ReadError>;

    /// One name for all paths to a file.
    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        // Opening a pipe or a terminal would wait for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file").into());
        }
        read(path)
    }
}

/// Reads and decodes a file that the user named. `-` is standard input.
pub fn read(path: &Path) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        if length > limits::FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        bytes.reserve_exact(length as usize + 1);
        file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > limits::FILE_BYTES { Err(ReadError::TooLarge) } else { Ok(decode(bytes)) }
}

/// Whether a file starts with a byte-order mark, or its first lines end in CR alone. [`read`] hides both.
pub fn is_reencoded(path: &Path) -> bool {
    let mut start = Vec::new();
    // A pipe cannot be read twice.
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start)).is_ok();
    is_read && (encoding_rs::Encoding::for_bom(&start).is_some() || (start.contains(&b'\r') && !start.contains(&b'\n')))
}
