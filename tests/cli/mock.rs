//! Programs that are written as Rust closures, and so run on every system.
//!
//! `mock` is this test binary under another name. Before `main` it calls the closure that its
//! argument names, and exits.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio, exit};
use std::sync::LazyLock;
use std::time::Duration;
use std::{env, thread};

use crate::Desk;

/// Each mock holds a shared lock on this file for as long as it lives.
const ALIVE: &str = "alive";

/// The folder of `mock`. On Windows it also has `cat`.
pub static TOOLS: LazyLock<PathBuf> = LazyLock::new(|| {
    let own = env::current_exe().unwrap();
    let folder = own.with_extension("tools");
    fs::create_dir_all(&folder).unwrap();
    // Another run of the tests may have made them, and be using them.
    #[cfg(unix)]
    let _ = std::os::unix::fs::symlink(own, folder.join("mock"));
    #[cfg(windows)]
    let _ = ["mock.exe", "cat.exe"].map(|name| fs::copy(&own, folder.join(name)));
    folder
});

/// The command that runs `program`. A function is as far from this one in every process.
pub fn mock(program: fn()) -> String {
    format!("mock {}", (program as usize).wrapping_sub(mock as *const () as usize))
}

ctor::declarative::ctor! {
    #[ctor(unsafe)]
    fn play_a_part() {
        let words = Vec::from_iter(env::args_os().map(PathBuf::from));
        match words[0].file_stem().and_then(|name| name.to_str()) {
            Some("mock") => {
                let alive = File::options().read(true).append(true).create(true).open(ALIVE).unwrap();
                alive.lock_shared().unwrap();
                let offset = words[1].to_str().unwrap().parse().unwrap();
                let address = (mock as *const ()).wrapping_byte_add(offset);
                // SAFETY: `mock` made the offset from such a function, in the same binary.
                unsafe { std::mem::transmute::<*const (), fn()>(address)() };
            }
            Some("cat") => print!("{}", input()),
            // As the `python.exe` of a new Windows, which only points to the Store.
            Some("python" | "python3") => exit(9009),
            _ => return,
        }
        io::stdout().flush().unwrap();
        exit(0)
    }
}

pub fn are_all_gone(desk: &Desk) -> bool {
    File::open(desk.path(ALIVE)).unwrap().try_lock().is_ok()
}

pub fn input() -> String {
    io::read_to_string(io::stdin()).unwrap()
}

/// The input as a number. A validator refuses any other.
pub fn number() -> i64 {
    input().trim().parse().unwrap_or_else(|_| exit(1))
}

/// Prints the right output for an input of `exams`.
pub fn solve(input: &str) {
    let mut solver = Command::new("gainsay");
    let mut solver = solver.args(["solve", "exams"]).stdin(Stdio::piped()).spawn().unwrap();
    solver.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    assert!(solver.wait().unwrap().success());
}

pub fn hang() {
    thread::sleep(Duration::from_secs(1000));
}

pub fn flood(mut stream: impl Write, bytes: usize) {
    let block = b"y\n".repeat(1 << 15);
    (0..bytes / block.len()).for_each(|_| stream.write_all(&block).unwrap());
}

pub fn touch(name: &str) {
    fs::write(name, "").unwrap();
}

pub fn wait_for(name: &str) {
    while !Path::new(name).exists() {
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn command(program: fn()) -> Command {
    let mut command = Command::new("mock");
    command.args(mock(program).split(' ').skip(1));
    command
}

/// Starts a child that shares our streams and hangs, and returns once that is under way.
pub fn start_sleeper(adjust: impl FnOnce(&mut Command) -> &mut Command) {
    let mut sleeper = command(|| {
        touch(&format!("sleeper-{}", std::process::id()));
        hang();
    });
    wait_for(&format!("sleeper-{}", adjust(&mut sleeper).spawn().unwrap().id()));
}
