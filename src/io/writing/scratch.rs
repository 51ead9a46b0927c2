//! A file that nobody sees until it is given a name.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// It vanishes when dropped. On Linux it has no name at all, and so vanishes when the program is
/// killed too; elsewhere it has a hidden one.
#[derive(Debug)]
pub(crate) struct Scratch {
    pub file: File,
    name: Option<HiddenName>,
}

impl Scratch {
    /// In the folder of `neighbour`, so that renaming stays on one file system.
    pub fn beside(neighbour: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(neighbour) {
            return Ok(Self { file, name: None });
        }
        let (file, name) = HiddenName::take(neighbour, |path| File::create_new(path))?;
        Ok(Self { file, name: Some(name) })
    }

    /// Puts it in the place of its neighbour `target`, in one step.
    pub fn rename(self, target: &Path) -> io::Result<()> {
        let Self { file, name } = self;
        #[cfg(target_os = "linux")]
        let name = match name {
            // A link cannot replace a file, so it gets a hidden name first.
            None => Some(HiddenName::take(target, |path| unnamed::link(&file, path))?.1),
            name => name,
        };
        // Windows renames only a closed file.
        drop(file);
        fs::rename(&name.ok_or(io::ErrorKind::NotFound)?.0, target)
    }
}

#[derive(Debug)]
struct HiddenName(PathBuf);

impl HiddenName {
    /// Has `make` try names beside `neighbour` until one is free.
    fn take<T>(neighbour: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let name = format!(".deboor-{}-{serial}.tmp", std::process::id());
            let path = neighbour.with_file_name(name);
            match make(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                result => return result.map(|made| (made, Self(path))),
            }
        }
    }
}

impl Drop for HiddenName {
    fn drop(&mut self) {
        // After a rename there is nothing left to remove.
        let _ = fs::remove_file(&self.0);
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    /// `None` where the file system has no such files, or there is no way to name one later.
    pub fn create(neighbour: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(neighbour.with_file_name("."), flags, Mode::from(0o666));
        file.ok().map(File::from).filter(|file| handle(file).exists())
    }

    pub fn link(file: &File, path: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}
