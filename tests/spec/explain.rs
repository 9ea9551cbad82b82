use gainsay::Spec;
#[track_caller]
pub fn assert_reads_back(spec: &Spec) {
    let text = spec.explain();
    let again: Spec = text.parse().unwrap_or_else(|error| panic!("{error}\n{text}\n{spec:?}"));
    let differences = spec.differences(&again).join("\n");
    assert!(differences.is_empty(), "{differences}\n{text}\n{spec:?}");
}
#[test]
#[ignore]
fn scratch() {
    let all = std::fs::read_to_string("/tmp/scratch.txt").unwrap();
    for line in all.lines().filter(|it| !it.is_empty()) {
        let (layout, constraints) = line.split_once(" @@ ").unwrap_or((line, ""));
        let layout = match layout {
            "ROW" => "N K;;A_1 ... A_N;;B_1 ... B_N",
            "MAT" => "N M;;A_{1,1} ... A_{1,M};;...;;A_{N,1} ... A_{N,M}",
            "CASES" => "T;;repeat T:;;  N M;;  A_1 ... A_N;;  S",
            "ONE" => "n m k a b x y t",
            it => it,
        };
        println!("> {line}");
        let r =
            std::panic::catch_unwind(|| match crate::text(layout, constraints).parse::<Spec>() {
                Err(error) => println!("    ERR {}", error.to_string().lines().next().unwrap()),
                Ok(spec) => {
                    let text = spec.explain();
                    let rules = text.split_once("Constraints\n").unwrap().1.lines().filter(|it| {
                        !it.starts_with("//")
                            && !it.is_empty()
                            && !it.ends_with("integers")
                            && !it.ends_with("an integer")
                    });
                    println!(
                        "    {}",
                        Vec::from_iter(rules.map(|it| it.split(" // ").next().unwrap().trim()))
                            .join("  ;  ")
                    );
                    spec.warnings()
                        .iter()
                        .for_each(|it| println!("    WARN {}", &it[..it.len().min(110)]));
                    match text.parse::<Spec>() {
                        Err(error) => println!("    !!BACK {error}"),
                        Ok(again) => {
                            for it in spec.differences(&again) {
                                println!("    !!DIFF {it}")
                            }
                            if spec.warnings().is_empty() {
                                again.warnings().iter().for_each(|it| println!("    !!WARN {it}"))
                            }
                        }
                    }
                }
            });
        if r.is_err() {
            println!("    !!PANIC")
        }
    }
}
