//! What must hold of the readers and checkers for any bytes at all. Fuzz targets run it too.

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, OutputError, Problem, parse, print};

/// No panic; an error that is safe to show; and the same datasets however the text is spaced.
pub fn read_input(bytes: &[u8]) {
    read::<Fund>(bytes);
    read::<Exams>(bytes);
    read::<Robbery>(bytes);
}

fn read<P: Problem>(bytes: &[u8]) {
    let file = parse::<P>(bytes);
    match &file {
        Ok(file) => assert!(parse::<P>(print::<P>(file)).is_ok_and(|again| again == *file)),
        Err(error) => assert!(error.line() >= 1 && !error.to_string().contains(char::is_control)),
    }
    // Tabs keep the reader off its quick path. A zero byte would make the text UTF-16.
    if bytes.is_ascii() && !bytes.contains(&0) {
        let with_tabs: Vec<_> =
            bytes.iter().map(|&byte| if byte == b' ' { b'\t' } else { byte }).collect();
        assert!(parse::<P>(with_tabs) == file);
    }
}

/// The bytes are an input, `=`, and an output. No output may beat the optimum or leave the
/// checker without a verdict, and what a strict layout accepts a lenient one accepts.
pub fn check_output(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'=');
    let (input, output) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    check::<Fund>(input, output);
    check::<Exams>(input, output);
    check::<Robbery>(input, output);
}

fn check<P: Problem>(input: &[u8], output: &[u8]) {
    let lenient = gainsay::check_output::<P>(input, output, Layout::Lenient);
    match &lenient {
        Err(OutputError::BadInput(_)) => return assert!(parse::<P>(input).is_err()),
        Err(OutputError::Wrong(why) | OutputError::Malformed(why)) => {
            assert!(!why.contains(char::is_control))
        }
        Err(error) => panic!("{error}"),
        Ok(datasets) => assert_eq!(parse::<P>(input).map(|file| file.len()), Ok(*datasets)),
    }
    assert!(lenient.is_ok() || gainsay::check_output::<P>(input, output, Layout::Strict).is_err());
}
