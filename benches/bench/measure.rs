//! Running a program, and taking its wall time and peak memory.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// `None` if it was stopped at the time limit.
    pub code: Option<i32>,
    /// The end of its output.
    pub ending: String,
}

impl Run {
    /// The ratios of time and of memory.
    pub fn against(&self, other: &Self) -> String {
        format!("{:.2}×, {:.2}×", self.seconds / other.seconds, self.megabytes / other.megabytes)
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// A new process starts with its parent's peak memory, so a small helper process does the measuring.
pub fn measure(words: &[&str], limit: Duration) -> std::io::Result<Run> {
    let mut output = tempfile::tempfile()?;
    let mut helper = Command::new(std::env::current_exe()?);
    let report =
        helper.args(["--measure", &limit.as_secs().to_string()]).args(words).stdout(output.try_clone()?).output()?;
    let report = String::from_utf8_lossy(&report.stderr);
    let figures: Vec<f64> = report.split_whitespace().filter_map(|figure| figure.parse().ok()).collect();
    let [seconds, megabytes, code] = figures[..] else {
        return Err(std::io::Error::other(format!("{}: {report}", words[0])));
    };
    let (length, mut ending) = (output.metadata()?.len(), Vec::new());
    output.seek(std::io::SeekFrom::Start(length.saturating_sub(1 << 16)))?;
    output.read_to_end(&mut ending)?;
    Ok(Run {
        seconds,
        megabytes,
        code: (code >= 0.0).then_some(code as i32),
        ending: String::from_utf8_lossy(&ending).into_owned(),
    })
}

/// The helper. It reports seconds, megabytes and the exit code on standard error.
pub fn run_measured(limit: Duration, words: &[String]) -> std::io::Result<()> {
    let start = Instant::now();
    let mut child = Command::new(&words[0]).args(&words[1..]).stdin(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let id = child.id() as libc::pid_t;
    std::thread::spawn(move || {
        std::thread::sleep(limit);
        // SAFETY: `kill` takes no pointer, and this process ends as soon as the child does.
        unsafe { libc::kill(id, libc::SIGKILL) };
    });
    let code = child.wait()?.code().unwrap_or(-1);
    let seconds = start.elapsed().as_secs_f64();
    // SAFETY: all zeros is a valid `rusage`, and `getrusage` writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1e6 } else { 1e3 };
    eprintln!("{seconds} {} {code}", usage.ru_maxrss as f64 / unit);
    Ok(())
}
