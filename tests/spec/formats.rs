//! Real input formats, pasted as their statements write them.

use gainsay::{Layout, Spec};
use serde_json::Value;

#[test]
#[ignore = "needs atcoder-formats.jsonl in the folder that GAINSAY_DATA names"]
fn most_published_formats_read_their_samples_and_the_others_say_where_they_fail() {
    let path = std::env::var("GAINSAY_DATA").unwrap() + "/atcoder-formats.jsonl";
    let (tasks, mut read) = (std::fs::read_to_string(path).unwrap(), 0);
    for line in tasks.lines() {
        let task: Value = serde_json::from_str(line).unwrap();
        match Spec::parse(format!("Input\n{}", task["format"].as_str().unwrap())) {
            Err(error) => assert!(
                error.line().is_some() && error.to_string().contains("\n help: "),
                "{error}"
            ),
            Ok(spec) => {
                crate::raw_checks::assert_reads_back(&spec);
                let mut samples = task["samples"].as_array().unwrap().iter();
                read += usize::from(samples.all(|sample| {
                    spec.validate(sample.as_str().unwrap(), Layout::Lenient).is_ok()
                }));
            }
        }
    }
    println!("{read} of {} formats read their samples", tasks.lines().count());
    assert!(read >= 1_040, "{read}");
}
