//! The habits of Windows. These tests need MinGW's GCC and Python.

use std::fs;
use std::io::Write;
use std::process::exit;

use windows_sys::Win32::System::Diagnostics::Debug::{GetErrorMode, SEM_NOGPFAULTERRORBOX};

use crate::misbehaviour::assert_verdict;
use crate::mock::{TOOLS, input, mock, solve};
use crate::{Desk, GAINSAY, Ran, absolute, desk_with, field, has, notes, printing};

const AUDIT: &str = "gainsay audit --input 1.in";

fn copy_tool(desk: &Desk, name: &str) {
    fs::copy(TOOLS.join("cat.exe"), desk.write(name, "").path(name)).unwrap();
}

#[test]
fn a_program_is_found_as_cmd_finds_it() {
    let desk = desk_with("wrong.bat", "@echo 8");
    // The system has a `sort` too, and it is on the path.
    desk.write("sort.cmd", "@echo 7").write("1.in", "1\n");
    desk.run(&format!("{AUDIT} -- sort")).expect(0, "pass");
    desk.run(&format!("{AUDIT} -- ./wrong")).expect(1, "wrong-answer");
    copy_tool(&desk, r"O'Neil's tools\cat.exe");
    for oracle in [r"O'Neil's tools\cat.exe", r#"""O'Neil's tools\cat"" -"#] {
        desk.run(&format!(r#"{AUDIT} --oracle "{oracle}" -- cat.exe"#)).expect(0, "pass");
    }
}

#[test]
fn the_reproduce_line_works_in_cmd_with_any_word() {
    const WORDS: [&str; 7] = ["a & b", r#"say "hi" \"#, "%OS%", "x^y|z<", "", "$x 'é'", "-a.b"];
    let desk = desk_with("my tests/1.in", "7\n");
    let mut audit = desk
        .exec(r#"gainsay audit --input "my tests" --save "my findings" --oracle cat --json --"#);
    let program = mock(|| {
        let has_its_words = std::env::args().skip(2).eq(WORDS);
        println!("{}", if has_its_words { "wrong" } else { "7" });
    });
    let report = Ran::from(audit.args(program.split(' ')).args(WORDS).output().unwrap()).json();
    desk.run(field(&report, "reproduce")).expect(1, "wrong-answer");
}

#[test]
fn the_reproduce_line_suits_the_shell_that_started_the_audit() {
    let desk = desk_with("a.bat", "@echo 8");
    // Wine would run a `powershell` of its own in place of such a copy.
    for (shell, end) in [("pwsh", " '$x' 'a''s'"), ("bash", r#" '$x' "a's""#)] {
        let imitation = absolute(desk.path(&format!("{shell}.exe")));
        fs::copy(crate::find("cmd").unwrap(), &imitation).unwrap();
        let mut audit = desk.command(imitation.to_str().unwrap());
        audit.arg("/c").args(AUDIT.split(' ')).args(["--json", "--", "a.bat", "$x", "a's"]);
        let report = Ran::from(audit.output().unwrap()).json();
        assert!(field(&report, "reproduce").ends_with(end), "{report}");
    }
}

#[test]
fn cr_lf_from_a_program_or_a_helper_is_a_line_end_even_under_strict() {
    let desk = Desk::new();
    let generator = mock(|| print!("1\r\n2\r\n"));
    let options = format!(r#"--gen "{generator}" --oracle cat --cases 2 --strict --shrink-time 0"#);
    let crlf = || std::io::stdout().write_all(input().replace('\n', "\r\n").as_bytes()).unwrap();
    assert_eq!(desk.audit_mock(&options, crlf)["verdict"], "pass");
    let report = desk.audit_mock(&options, || print!("1\r\r\n2\r\n"));
    assert_eq!([field(&report, "input"), field(&report, "output")], ["1\n2\n", "1\r\n2\n"]);
}

/// Wine itself reports a real stack overflow as exit code 0.
#[test]
fn an_exit_code_of_the_systems_is_named_and_a_missing_dll_is_no_crash() {
    let overflows = || exit(0xC000_00FD_u32.cast_signed() + i32::from(input().is_empty()));
    let options = "exams --shrink-time 0";
    let report = assert_verdict(options, overflows, "crash", "0xC00000FD (stack overflow)");
    assert!(notes(&report).contains("fixed when it is linked"));
    assert_verdict(options, || exit(-1), "crash", "exited with code -1");
    let lacks_a_dll = mock(|| exit(0xC000_0135_u32.cast_signed()));
    Desk::new()
        .run(&format!("gainsay audit exams -- {lacks_a_dll}"))
        .expect(2, "a DLL was not found");
}

#[test]
fn a_program_inherits_the_mode_that_shows_no_dialog_box() {
    if std::env::var_os("WINEPREFIX").is_some() {
        return eprintln!("left out, since under Wine no process inherits the error mode");
    }
    let program = || {
        // SAFETY: it takes nothing.
        assert!(unsafe { GetErrorMode() } & SEM_NOGPFAULTERRORBOX != 0);
        solve(&input());
    };
    assert_verdict("exams --cases 1", program, "pass", "");
}

#[test]
fn python_is_found_past_the_stores_stub_and_speaks_utf8() {
    let desk = desk_with("a.py", "print(len(input()), '\\u0416')");
    desk.write("1.in", "é\n").write("1.ans", "1 Ж\n");
    copy_tool(&desk, "store/python.exe");
    let audit = |folders: &str, program: &str| {
        let path = format!("{};{folders}", absolute(GAINSAY).parent().unwrap().display());
        Ran::from(desk.exec(&format!("{AUDIT} {program}")).env("PATH", path).output().unwrap())
    };
    audit("store", "a.py").expect(2, "Install it from python.org");
    audit("store", "-- python a.py").expect(2, "cannot run python a.py");
    if has("python3") {
        let python = crate::find("python").unwrap();
        desk.write("launcher/py.bat", &format!("@\"{}\" %*", python.display()));
        audit("store;launcher", "a.py").expect(0, "pass");
    }
}

#[test]
fn what_we_build_has_a_large_stack_and_is_built_once() {
    if has("c++") {
        let deep = "volatile char big[300 << 20]; big[0] = 0;";
        let desk = desk_with("my dir/a.c", &printing("n + big[0]", deep));
        for _ in 0..2 {
            desk.run(&format!(r#"set GAINSAY_CACHE=kept&& {AUDIT} "my dir\a.c""#))
                .expect(0, "there is no checked build");
            assert_eq!(fs::read_dir(desk.path("kept")).unwrap().count(), 1);
        }
    }
}

#[test]
fn without_sanitizers_the_containers_are_still_checked() {
    if has("c++") {
        let code =
            format!("#include <vector>\n{}", printing("n + 0 * v[n]", "std::vector<int> v(N);"));
        let desk = desk_with("a.cpp", &code);
        let audit = |size| desk.run(&format!("set CXXFLAGS=-DN={size} -O1&& {AUDIT} a.cpp"));
        audit(7).expect(1, "stops at a.cpp: attempt to subscript").expect(1, "set CXXFLAGS=-DN=7");
        audit(8).expect(0, "only the standard containers were checked");
    }
}

#[test]
fn a_long_gets_a_note_since_it_is_narrower_than_on_a_linux_judge() {
    if has("c++") {
        desk_with("a.c", &printing("n + (int) sizeof(long) - 8", ""))
            .run(&format!("{AUDIT} --no-sanitize a.c"))
            .expect(1, "a.c uses `long`, which has 32 bits");
    }
}

#[test]
fn an_exception_that_nothing_catches_is_named() {
    if has("c++") {
        desk_with("a.cpp", "#include <vector>\nint main() { return std::vector<int>().at(1); }")
            .run(&format!("{AUDIT} a.cpp"))
            .expect(1, ": terminate called after throwing an instance of 'std::out_of_range'");
    }
}

#[test]
fn the_users_files_are_guarded_with_no_symbolic_link() {
    let desk = desk_with("input.txt", "1\n");
    desk.write("output.txt", "mine").write("table.bin", "7");
    let program = mock(|| match fs::read_to_string("input.txt") {
        Ok(stale) => fs::write("output.txt", stale).unwrap(),
        Err(_) => println!("{}", fs::read_to_string("table.bin").unwrap().max(input())),
    });
    desk.run(&format!("{AUDIT} -- {program}")).expect(0, "ran in a copy");
    assert_eq!(desk.read("output.txt"), "mine");
}

#[test]
fn a_finding_whose_folder_is_in_use_stays_whole_and_the_last_gets_a_new_one() {
    use std::os::windows::fs::OpenOptionsExt;

    use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS;

    use crate::mock::{number, touch, wait_for};

    let desk = desk_with("1.in", "93\n");
    let validator = mock(|| match number() {
        93 => {}
        1.. => (touch("shrinking"), wait_for("held")).1,
        _ => exit(1),
    });
    let line = format!(r#"{AUDIT} --oracle cat --validator "{validator}" -- {}"#, mock(|| ()));
    let _held = std::thread::scope(|scope| {
        let holder = scope.spawn(|| {
            wait_for(desk.path("shrinking").to_str().unwrap());
            let mut open = fs::File::options();
            open.read(true).share_mode(3).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
            let folder = open.open(desk.path("gainsay-findings/custom-0001"));
            desk.write("held", "");
            folder.unwrap()
        });
        desk.run(&line).expect(1, "Saved in gainsay-findings/custom-0002");
        holder.join().unwrap()
    });
    for (folder, number) in [("custom-0001", "93\n"), ("custom-0002", "1\n")] {
        let saved = |name| desk.read(&format!("gainsay-findings/{folder}/{name}"));
        assert_eq!([saved("input.in"), saved("expected.ans")], [number; 2]);
    }
}
