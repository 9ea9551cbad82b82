//! What must hold for any bytes as a spec and its input. Two fuzz targets share this file.

use gainsay::{Layout, Size, Spec, Unstructured};

/// Generating costs time by the numbers in a spec, and not by its length.
const MOST_DIGITS_IN_A_ROW: usize = 2;

fn assert_safe(message: &str) {
    assert!(
        !message.contains(|character: char| character.is_control() && character != '\n'),
        "{message:?}"
    );
}

/// Reading what `explain` prints must give the same model, and no new warning.
#[track_caller]
pub fn assert_reads_back(spec: &Spec) {
    let text = spec.explain();
    let again: Spec = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}\n{spec:?}"));
    let differences = spec.differences(&again).join("\n");
    assert!(differences.is_empty(), "{differences}\n{text}\n{spec:?}");
    assert!(
        again.warnings().is_empty() || !spec.warnings().is_empty(),
        "{:?}\n{text}",
        again.warnings()
    );
}

/// The bytes are a spec. No input is made, so the time is the parser's alone.
pub fn parse_spec(bytes: &[u8]) {
    match Spec::parse(bytes) {
        Ok(spec) => {
            spec.warnings().iter().for_each(|warning| assert_safe(warning));
            assert_safe(&spec.explain());
        }
        Err(error) => assert_safe(&error.to_string()),
    }
}

/// The bytes are a spec, then perhaps a line `====` and an input.
pub fn read_spec(bytes: &[u8]) {
    let split = bytes.windows(5).position(|window| window == b"====\n");
    let (text, input) = split.map_or((bytes, &[][..]), |at| (&bytes[..at], &bytes[at + 5..]));
    let spec = match Spec::parse(text) {
        Ok(spec) => spec,
        Err(error) => return assert_safe(&error.to_string()),
    };
    let verdicts = [Layout::Strict, Layout::Lenient].map(|layout| spec.validate(input, layout));
    verdicts
        .iter()
        .filter_map(|verdict| verdict.as_ref().err())
        .for_each(|error| assert_safe(&error.to_string()));
    let is_small = text
        .split(|byte| !byte.is_ascii_digit())
        .all(|digits| digits.len() <= MOST_DIGITS_IN_A_ROW);
    if is_small && text.is_ascii() && !text.contains(&b'^') {
        match spec.generate(&mut Unstructured::new(input), Size::Tiny) {
            Ok(input) => assert_eq!(spec.validate(input, Layout::Strict), Ok(())),
            Err(error) => {
                assert!(!error.to_string().starts_with("a bug in gainsay"), "{error}");
                assert_safe(&error.to_string());
            }
        }
    }
}
