//! A desktop of a test's own, and a user at it.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use image::RgbaImage;

use crate::binary::{Folder, Outcome};

/// Only a hang takes this long, however busy the machine.
const PATIENCE: Duration = Duration::from_secs(90);

fn poll<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        if let Some(found) = attempt() {
            return Some(found);
        }
        std::thread::sleep(Duration::from_millis(25));
    }
    None
}

/// A process that ends with the test.
struct Process(Child);

impl Process {
    fn start(command: &mut Command) -> Self {
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Self(child.unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs what the tests need")))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Asked rather than killed, a server takes its sockets with it.
        if matches!(self.0.try_wait(), Ok(None)) {
            let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        }
        let _ = self.0.wait();
    }
}

#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Vec<String>>>);

impl Lines {
    fn of(pipe: Option<impl Read + Send + 'static>) -> Self {
        let (lines, pipe) = (Self::default(), BufReader::new(pipe.unwrap()));
        let kept = lines.clone();
        std::thread::spawn(move || {
            pipe.lines().map_while(Result::ok).for_each(|line| kept.0.lock().unwrap().push(line))
        });
        lines
    }

    fn all(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

pub struct Desktop {
    _server: Process,
    variable: (&'static str, String),
    pub folder: Folder,
}

impl Desktop {
    pub fn x11() -> Self {
        let folder = Folder::new();
        let options = "-displayfd 1 -screen 0 1300x900x24 -nolisten tcp -noreset -nocursor -fbdir";
        let mut server = Process::start(Command::new("Xvfb").args(options.split(' ')).arg(folder.path("")));
        let (numbers, said) = (Lines::of(server.0.stdout.take()), Lines::of(server.0.stderr.take()));
        let number = poll(|| numbers.all().pop()).unwrap_or_else(|| panic!("Xvfb: {:?}", said.all()));
        Self { _server: server, variable: ("DISPLAY", format!(":{number}")), folder }
    }

    pub fn wayland() -> Self {
        let (folder, mut weston) = (Folder::new(), Command::new("weston"));
        weston.args(["--backend=headless-backend.so", "--socket=wayland", "--no-config"]);
        let mut server = Process::start(weston.env("XDG_RUNTIME_DIR", folder.path("")).env_remove("WAYLAND_DISPLAY"));
        let (socket, said) = (folder.path("wayland"), Lines::of(server.0.stderr.take()));
        poll(|| socket.exists().then_some(())).unwrap_or_else(|| panic!("weston: {:?}", said.all()));
        Self { _server: server, variable: ("WAYLAND_DISPLAY", socket.display().to_string()), folder }
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = self.folder.command(line);
        without_display(&mut command).env(self.variable.0, &self.variable.1).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// Runs a command that must end by itself, and that says too little to fill a pipe.
    #[track_caller]
    pub fn run(&self, line: &str) -> Outcome {
        let mut process = Process::start(&mut self.command(line));
        let status = poll(|| process.0.try_wait().unwrap()).unwrap_or_else(|| panic!("{line} never ended"));
        Outcome {
            status: status.code().unwrap_or(-1),
            stdout: std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap(),
            stderr: std::io::read_to_string(process.0.stderr.take().unwrap()).unwrap(),
        }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.folder.path(name), contents).unwrap();
    }

    /// What `acetate render` makes of these arguments.
    pub fn rendered(&self, arguments: &str) -> RgbaImage {
        self.folder.succeeds(&format!("render {arguments} -o expected.png"));
        self.folder.picture("expected.png")
    }

    /// Starts `acetate view`, and waits for its window.
    pub fn view(&self, command: &mut Command) -> Viewer<'_> {
        let mut process = Process::start(command);
        let (printed, said) = (Lines::of(process.0.stdout.take()), Lines::of(process.0.stderr.take()));
        let mut viewer = Viewer { desktop: self, process, printed, said, id: String::new() };

        viewer.id = viewer.wait_for("the window", |viewer| viewer.xdotool("search --onlyvisible --name .-.Acetate"));
        // Left in the middle of the screen, the pointer would raise a tooltip over the picture.
        viewer.act("mousemove 20 20 windowfocus --sync ID");
        viewer
    }

    /// The screen, which Xvfb keeps in a file as a header, a palette and then BGRX rows.
    fn screen(&self) -> RgbaImage {
        let file = std::fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file[4 * index..][..4].try_into().unwrap());
        RgbaImage::from_raw(field(4), field(5), file[(field(0) + 12 * field(19)) as usize..].to_vec()).unwrap()
    }
}

pub fn without_display(command: &mut Command) -> &mut Command {
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET")
}

/// A running `acetate view`, whose window is in the screen's top left corner.
pub struct Viewer<'a> {
    desktop: &'a Desktop,
    process: Process,
    printed: Lines,
    said: Lines,
    id: String,
}

impl Viewer<'_> {
    fn xdotool(&self, line: &str) -> Option<String> {
        let words = line.split_whitespace().map(|word| if word == "ID" { &self.id } else { word });
        let output = Command::new("xdotool").args(words).env("DISPLAY", &self.desktop.variable.1).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// Runs xdotool, with `ID` standing for the window.
    #[track_caller]
    pub fn act(&self, line: &str) {
        assert!(self.xdotool(line).is_some(), "xdotool {line}: {:?}", self.said.all());
    }

    #[track_caller]
    pub fn wait_for<T>(&mut self, what: &str, mut attempt: impl FnMut(&Self) -> Option<T>) -> T {
        let found = poll(|| attempt(self).map(Some).or(self.process.0.try_wait().unwrap().map(|_| None)));
        let Some(found) = found.flatten() else {
            let name = std::thread::current().name().unwrap_or("window").replace("::", "-");
            let (path, mut screen) =
                (Path::new(env!("CARGO_TARGET_TMPDIR")).join(name + ".png"), self.desktop.screen());
            screen.pixels_mut().for_each(|pixel| pixel.0 = [pixel[2], pixel[1], pixel[0], u8::MAX]);
            screen.save(&path).unwrap();
            panic!("{what} never came; the viewer said {:?}, and the screen is in {}", self.said.all(), path.display())
        };
        found
    }

    /// Waits until the window has exactly the picture's colours wherever `is_compared`.
    #[track_caller]
    pub fn shows_where(&mut self, expected: &RgbaImage, is_compared: impl Fn(u32, u32) -> bool) {
        self.wait_for("the expected picture", |viewer| {
            let screen = viewer.desktop.screen();
            let mut pixels = expected.enumerate_pixels().filter(|&(x, y, _)| is_compared(x, y));
            pixels.all(|(x, y, pixel)| screen[(x, y)].0[..3] == [pixel[2], pixel[1], pixel[0]]).then_some(())
        });
    }

    #[track_caller]
    pub fn shows(&mut self, expected: &RgbaImage) {
        self.shows_where(expected, |_, _| true);
    }

    /// Waits for an error, both on standard error and as a red banner.
    #[track_caller]
    pub fn complains(&mut self, expected: &str) {
        self.says(expected);
        self.wait_for("the banner", |viewer| {
            viewer
                .desktop
                .screen()
                .as_raw()
                .as_chunks::<4>()
                .0
                .iter()
                .any(|pixel| pixel[..3] == [0x30, 0x24, 0x9c])
                .then_some(())
        });
    }

    #[track_caller]
    pub fn says(&mut self, expected: &str) {
        self.wait_for(expected, |viewer| viewer.said.all().concat().contains(expected).then_some(()));
    }

    /// Copies the command, runs it in a shell, and waits until the window shows what it drew. Returns the command.
    #[track_caller]
    pub fn reproduces(&mut self) -> String {
        let earlier = self.printed.all().len();
        self.act("key ctrl+c");
        let line = self.wait_for("the command", |viewer| viewer.printed.all().get(earlier).cloned());
        let (elsewhere, binary) = (Folder::new(), Path::new(env!("CARGO_BIN_EXE_acetate")));
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &line]).env("PATH", binary.parent().unwrap()).current_dir(elsewhere.path(""));
        assert!(shell.status().unwrap().success(), "{line}");
        self.shows(&elsewhere.picture(&elsewhere.names()[0]));
        line
    }

    /// Waits until the picture has changed by itself a few times.
    #[track_caller]
    pub fn comes_to_life(&mut self) {
        let mut seen = std::collections::HashSet::new();
        self.wait_for("movement", |viewer| {
            let screen = viewer.desktop.screen();
            seen.insert(screen.as_raw()[4 * screen.width() as usize * 100..][..4 * 400].to_vec());
            (seen.len() > 4).then_some(())
        });
    }

    /// Waits for a third of a second in which the process uses no processor time that the kernel can count.
    #[track_caller]
    pub fn comes_to_rest(&mut self) {
        let path = format!("/proc/{}/stat", self.process.0.id());
        let ticks =
            || std::fs::read_to_string(&path).unwrap().split(' ').skip(13).take(2).collect::<Vec<_>>().join(" ");
        self.wait_for("rest", |_| {
            let before = ticks();
            std::thread::sleep(Duration::from_millis(333));
            (ticks() == before).then_some(())
        });
    }

    /// Under validation, status 0 means that the layer was silent and nothing leaked.
    #[track_caller]
    pub fn quits(mut self) {
        self.act("keydown ctrl keydown q keyup q keyup ctrl");
        let status = poll(|| self.process.0.try_wait().unwrap());
        assert_eq!(status.and_then(|status| status.code()), Some(0), "{:?}", self.said.all());
    }
}
