//! An X server of the test's own, with the viewer on it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use deboor::glam::DVec2;

/// Long enough for a loaded machine to compile shaders in software.
const PATIENCE: Duration = Duration::from_secs(180);
const PACKAGES: &str = "the viewer's tests need the packages xvfb, xdotool and libxkbcommon-x11-0";

/// A child that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike `Child::kill`, this lets Xvfb remove its socket.
        if matches!(self.0.try_wait(), Ok(None)) {
            let id = self.0.id().to_string();
            if !Command::new("kill").arg(id).status().is_ok_and(|status| status.success()) {
                _ = self.0.kill();
            }
            _ = self.0.wait();
        }
    }
}

pub struct Desktop {
    viewer: Option<Process>,
    _server: Process,
    display: String,
    window: String,
    /// It is kept after a failure, with the last picture of the screen.
    pub folder: PathBuf,
}

impl Desktop {
    pub fn new(name: &str) -> Self {
        let name = format!("viewer-{name}-{}", std::process::id());
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1280x800x24",
                "-nolisten",
                "tcp",
                "-noreset",
            ])
            .arg("-fbdir")
            .arg(&folder)
            .stdout(Stdio::piped())
            .stderr(fs::File::create(folder.join("xvfb.log")).unwrap())
            .spawn()
            .map_or_else(|error| panic!("Xvfb: {error}; {PACKAGES}"), Process);
        // It finds a free display, and prints its number when it is ready.
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start; see {}/xvfb.log", folder.display());
        let display = format!(":{}", number.trim());
        Self { viewer: None, _server: server, display, window: String::new(), folder }
    }

    /// `deboor view` on this desktop, in its folder.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
        command.arg("view").current_dir(&self.folder).env("DISPLAY", &self.display);
        command.env("XDG_RUNTIME_DIR", &self.folder).env("WINIT_X11_SCALE_FACTOR", "1");
        command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Starts the viewer and gives its window the keyboard, as a window manager would.
    pub fn start(&mut self, command: &mut Command) {
        self.viewer = Some(Process(command.spawn().unwrap()));
        self.window = self.wait("the window", |desktop| {
            let found = desktop.try_xdotool("search --onlyvisible --name deboor")?;
            found.lines().next().map(str::to_owned)
        });
        self.xdotool("windowfocus --sync WINDOW");
    }

    fn try_xdotool(&self, script: &str) -> Option<String> {
        let script = script.replace("WINDOW", &self.window);
        let mut command = Command::new("xdotool");
        let output = command.args(script.split(' ')).env("DISPLAY", &self.display).output();
        let output = output.unwrap_or_else(|error| panic!("xdotool: {error}; {PACKAGES}"));
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// Runs xdotool, with the viewer's window in place of `WINDOW`.
    #[track_caller]
    pub fn xdotool(&self, script: &str) -> String {
        self.try_xdotool(script).unwrap_or_else(|| panic!("xdotool {script} failed"))
    }

    pub fn point_at(&self, pixel: DVec2) {
        self.xdotool(&format!("mousemove {} {}", pixel.x.floor(), pixel.y.floor()));
    }

    #[track_caller]
    pub fn wait<T>(&mut self, what: &str, mut check: impl FnMut(&mut Self) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let ended = self.exit_status();
            if let Some(value) = check(self) {
                return value;
            }
            assert!(ended.is_none(), "the viewer ended before {what}; {PACKAGES}, and an adapter");
            assert!(started.elapsed() < PATIENCE, "waited in vain for {what}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    #[track_caller]
    pub fn wait_for_title(&mut self, title: &str) {
        self.wait(title, |desktop| {
            (desktop.try_xdotool("getwindowname WINDOW")? == title).then_some(())
        });
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.viewer.as_mut()?.0.try_wait().unwrap()
    }

    /// The middles of the screen's pixels that have this colour.
    pub fn pixels(&self, [red, green, blue]: [u8; 3]) -> Vec<DVec2> {
        // The screen is an XWD file: a header of big-endian words, a palette, and rows of BGRX.
        let file = fs::read(self.folder.join("Xvfb_screen0")).unwrap();
        let word = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (start, width) = (word(0) + 12 * word(19), word(12) / 4);
        let pixels = file[start..].as_chunks::<4>().0.iter().enumerate();
        pixels
            .filter(|(_, pixel)| pixel[..3] == [blue, green, red])
            .map(|(index, _)| DVec2::new((index % width) as f64, (index / width) as f64) + 0.5)
            .collect()
    }

    /// The middle of all that has this colour, if there is any.
    pub fn find(&self, color: [u8; 3]) -> Option<DVec2> {
        let pixels = self.pixels(color);
        (!pixels.is_empty()).then(|| pixels.iter().sum::<DVec2>() / pixels.len() as f64)
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if std::thread::panicking() {
            _ = fs::copy(self.folder.join("Xvfb_screen0"), self.folder.join("screen.xwd"));
            eprintln!("the screen and the files are kept in {}", self.folder.display());
        } else {
            self.viewer = None;
            _ = fs::remove_dir_all(&self.folder);
        }
    }
}
