//! Input files as people save them, and as they break them.

use std::io::{self, Read};

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, Problem, Size, Tokens, instances, parse, print};

fn error<P: Problem>(input: impl AsRef<[u8]>) -> String {
    parse::<P>(input).err().expect("the input was accepted").to_string()
}

fn savings(clean: &str) -> Vec<Vec<u8>> {
    let windows = clean.replace('\n', "\r\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{windows}");
    let texts = [
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{A0}"),
        clean.replace('\n', "  \n\n "),
        clean.trim_end().to_owned(),
        format!("\n\n{clean}\x1A"),
    ];
    let mut all = vec![utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
    all.extend([utf16(clean, u16::to_le_bytes), utf16(clean, u16::to_be_bytes)]);
    all.extend(texts.into_iter().chain([windows, marked]).map(String::into_bytes));
    all
}

fn reads_alike<P: Problem>(datasets: usize) {
    let file: Vec<_> = instances::<P>(1, Some(Size::Medium)).take(datasets).collect();
    for (index, saved) in savings(&print::<P>(&file)).iter().enumerate() {
        assert!(parse::<P>(saved).unwrap() == file, "{} saved in way {index}", P::NAME);
    }
}

/// The files are several buffers long.
#[test]
fn every_way_of_saving_reads_like_a_clean_file() {
    reads_alike::<Fund>(200);
    reads_alike::<Exams>(1000);
    reads_alike::<Robbery>(5);
}

#[test]
fn errors_name_the_same_line_however_lines_end() {
    let clean = format!(
        "900\n{}1 5\n9 9 9 9 9 9 9 9 9 10\n{}",
        "1 5\n9 9 9 9 9 9 9 9 9 9\n".repeat(800),
        "1 5\n".repeat(30)
    );
    let right = "line 1603, column 19: expected a threshold no greater than the one before it (an integer from 0 to 9), found `10`";
    for line_end in ["\n", "\r\n", "\r"] {
        assert_eq!(error::<Exams>(clean.replace('\n', line_end)), right);
    }
}

#[test]
fn each_error_gives_the_place_what_was_found_and_what_is_allowed() {
    let price = "expected a price (0.01 to 999.99, with a dot and at most two decimals), found";
    assert_eq!(
        error::<Fund>("1 2 1 1\nA 1 1\n1 1,5\n"),
        format!("line 3, column 3: {price} `1,5`")
    );
    assert_eq!(
        error::<Fund>("1 2 1 1\nA 1 1\n1.005 1\n"),
        format!("line 3, column 1: {price} `1.005`")
    );
    assert_eq!(
        error::<Fund>("1 2 1 1\nA 1 1\n1\n\n"),
        format!("line 3: {price} the end of the file")
    );
    assert_eq!(
        error::<Fund>(b"1 1 1 1\nA 1 1\n\x1b[2J\xff"),
        format!("line 3, column 1: {price} `\\u{{1b}}[2J\\xff`")
    );
    assert_eq!(
        error::<Robbery>(""),
        "line 1: expected the number of datasets (an integer from 1 to 5), found an empty file"
    );
    assert_eq!(
        error::<Robbery>("1\n1 1 1 1\n1 1 1 1\n 7"),
        "line 4, column 2: expected the end of the file, found `7`"
    );
    assert!(error::<Fund>(" \n").ends_with("found the end of the file"));
    assert!(
        error::<Fund>("1 1 2 1\nA 1 1\n1\nA 1 1\n1\n")
            .starts_with("line 4, column 1: expected a name that is new")
    );
    assert!(error::<Exams>("2\n1 5\n9 9 9 9 9 9 9 9 9 9\n").ends_with("found the end of the file"));
}

/// `_` marks the value. The first list holds its ends, the second what lies just past them.
fn assert_limits<P: Problem>(template: &str, accepted: &[&str], refused: &[&str]) {
    let padded = |value: &str| template.replace('_', value) + &" ".repeat(80);
    for value in accepted {
        assert!(parse::<P>(padded(value)).is_ok(), "{value} in {template}");
    }
    for value in refused {
        assert!(
            error::<P>(padded(value)).ends_with(&format!("found `{value}`")),
            "{value} in {template}"
        );
    }
}

#[test]
fn every_limit_is_exact() {
    assert_limits::<Fund>(
        "_ 1 1 1 A 1 1 1",
        &["0.01", "100000000.00", "007"],
        &["0", "100000000.01", "-1", "1.", "1e3"],
    );
    assert_limits::<Fund>(
        &format!("1 _ 1 1 A 1 1{}", " 1".repeat(100)),
        &["100"],
        &["0", "101", "+100", "1.0"],
    );
    let eight_stocks: String = ('A'..='H').map(|name| format!(" {name} 1 1 1")).collect();
    assert_limits::<Fund>(&format!("1 1 _ 1{eight_stocks}"), &["8"], &["0", "9"]);
    assert_limits::<Fund>("1 1 1 _ A 1 1 1", &["1", "8"], &["0", "9"]);
    assert_limits::<Fund>("1 1 1 1 _ 1 1 1", &["A", "ZZZZZ", "HOLD"], &["ABCDEF", "a", "A1", "É"]);
    assert_limits::<Fund>("1 1 1 1 A _ 1 1", &["1", "1000000"], &["0", "1000001"]);
    assert_limits::<Fund>("1 1 1 3 A 1 _ 1", &["1", "3"], &["0", "4"]);
    assert_limits::<Fund>("1 1 1 1 A 1 1 _", &["0.01", "999.99"], &["0.00", "1000"]);

    let course = " 0".repeat(10);
    assert_limits::<Exams>(
        &format!("_ 1 1{course}"),
        &["1"],
        &["0", "1000000001", "99999999999999999999999"],
    );
    assert_limits::<Exams>(&format!("1 _ 1{}", course.repeat(10)), &["10"], &["0", "11"]);
    assert_limits::<Exams>(&format!("1 1 _{course}"), &["0", "100"], &["-1", "101"]);
    assert!(error::<Exams>(format!("1 1 1 1 2 3 4 5 6 7 8 9 10{:80}", "")).ends_with("found `2`"));
    assert_limits::<Exams>(
        "1 1 1 _ 0 0 0 0 0 0 0 0 0",
        &["0", "1000000000"],
        &["-1", "1000000001"],
    );

    assert_limits::<Robbery>(&format!("_{}", " 1".repeat(40)), &["5"], &["0", "6"]);
    assert_limits::<Robbery>("1 _ 1 1 1 1 1 1 1", &["1", "1000"], &["0", "1001"]);
    assert_limits::<Robbery>("1 1 _ 1 1 1 1 1 1", &["1", "20"], &["0", "21"]);
    assert_limits::<Robbery>(&format!("1 1 1 _ 1{}", " 1".repeat(200)), &["50"], &["0", "51"]);
    assert_limits::<Robbery>("1 1 1 1 _ 1 1 1 1", &["1", "1000000"], &["0", "1000001"]);
    assert_limits::<Robbery>("1 1 3 1 1 _ 1 1 1", &["1", "3"], &["0", "4"]);
    for bank in ["_ 1 1", "1 _ 1", "1 1 _"] {
        assert_limits::<Robbery>(
            &format!("1 1 1 1 1 1 {bank}"),
            &["1", "1000000000"],
            &["0", "1000000001"],
        );
    }
}

#[test]
fn the_promise_on_the_optimum_is_exact() {
    let fund = |cash: &str| format!("1 1 1 1\nA 1 1\n1\n{cash} 2 1 1\nB 1000000 1\n0.01 999.99\n");
    assert!(parse::<Fund>(fund("20000")).is_ok());
    let broken = "line 4, column 1: dataset 2: the optimum is 1000000000.01, and the statement promises at most 1000000000.00";
    assert_eq!(error::<Fund>(fund("20000.01")), broken);
    assert!(parse::<Fund>("100000000 2 1 1 A 1000000 1 999.99 999.99").is_ok());
    // No one trade is large here, only their sum.
    assert!(
        error::<Fund>(format!("500 100 1 1 A 50000 1{}", " 0.01 500".repeat(50)))
            .contains("the optimum is")
    );
}

#[test]
fn an_endless_token_is_refused_at_once() {
    let error =
        Tokens::new(io::repeat(b'7'), Layout::Lenient).integer("the count", 1..=9).unwrap_err();
    assert!(error.to_string().ends_with(&format!("found `{}...`", "7".repeat(32))));
    assert_eq!(
        Tokens::of("  abc", Layout::Lenient)
            .word("a name", 2)
            .map_err(|error| (error.line(), error.column())),
        Err((1, 3))
    );
}

/// Gives one byte at a time, is interrupted before each, and fails at the end.
struct Trickle(&'static [u8], bool);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        match self {
            Self(_, true) => Err(io::ErrorKind::Interrupted.into()),
            Self([], _) => Err(io::Error::other("the disk is gone")),
            Self(bytes, _) => bytes.read(&mut buffer[..1]),
        }
    }
}

#[test]
fn a_slow_stream_reads_whole_and_a_failing_one_says_so() {
    let mut tokens =
        Tokens::new(Trickle(b"\xEF\xBB\xBF123\r\n\xC2\xA0abc    ", false), Layout::Lenient);
    assert_eq!(tokens.integer("a number", 0..=999), Ok(123));
    assert_eq!(tokens.word("a word", 3).as_deref(), Ok("abc"));
    assert_eq!(tokens.finish().unwrap_err().to_string(), "line 2: cannot read: the disk is gone");
}

#[test]
fn a_strict_layout_takes_only_the_exact_text() {
    let read = |text: &str| {
        let mut tokens = Tokens::of(text, Layout::Strict);
        let numbers = [tokens.integer("a", -99..=99)?, tokens.integer("b", -99..=99)?];
        tokens.end_line();
        tokens.finish().map(|()| numbers)
    };
    assert_eq!(read("0 -10\n"), Ok([0, -10]));
    let refusals = [
        (" 1 2\n", "line 1, column 1: strict layout: expected no more white space, found ` `"),
        ("1  2\n", "line 1, column 3: strict layout: expected no more white space, found ` `"),
        ("1\n2\n", "line 1, column 2: strict layout: expected one space, found `\\n`"),
        ("1 2\r\n", "line 1, column 4: strict layout: expected a line break (LF), found `\\r\\n`"),
        (
            "1 2",
            "line 1, column 4: strict layout: expected a line break (LF), found the end of the file",
        ),
        ("1 2\n\n", "line 2, column 1: strict layout: expected no more white space, found `\\n`"),
        (
            "1 02\n",
            "line 1, column 3: expected b (an integer from -99 to 99 with no leading zero), found `02`",
        ),
        (
            "1 -0\n",
            "line 1, column 3: expected b (an integer from -99 to 99 with no leading zero), found `-0`",
        ),
        (
            "1",
            "line 1: expected b (an integer from -99 to 99 with no leading zero), found the end of the file",
        ),
    ];
    for (text, message) in refusals {
        assert_eq!(read(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_strict_layout_is_judged_in_the_middle_of_a_long_file_too() {
    let text = format!("100 2\n3{}", " 4".repeat(60));
    let mut tokens = Tokens::of(&text, Layout::Strict);
    let read = [(); 3].map(|()| tokens.integer("a number", 0..=999).ok());
    assert_eq!(read, [Some(100), Some(2), None]);
}

#[test]
fn a_word_may_be_longer_than_the_buffer() {
    let word = Tokens::new(io::repeat(b'x').take(200_000), Layout::Lenient).word("a word", 200_000);
    assert_eq!(word.unwrap().len(), 200_000);
}
