//! Mistakes whose signs come from a real Python.

use super::{Case, QUIET, case};
use crate::has;

#[rustfmt::skip]
const PYTHON: &[Case] = &[
    case("a thread dies", &[("p.py", "import threading\nthreading.Thread(target=lambda: print(9 // (int(input()) - 3))).start()")],
        "p.py", 1, "crashed in a thread: ZeroDivisionError"),
    case("deep in a recursion", &[("p.py", "import sys, threading\nsys.setrecursionlimit(9999)\nthreading.stack_size(1 << 26)\n\
        f = lambda n: g(n + 1) if n < 3000 else {}[input()]\ng = lambda n: f(n)\nthreading.Thread(target=f, args=[0]).start()")],
        "--shrink-time 0 p.py", 1, "crashed in a thread: KeyError"),
    case("control: it prints a trace itself", &[("p.py", "import sys, threading, traceback\ndef main():\n try: 1 // 0\n except Exception:\n  \
        print('Exception in thread main:', file=sys.stderr); traceback.print_exc()\n print(input())\nthreading.Thread(target=main).start()")],
        "--oracle cat p.py", 0, QUIET),
    case("the oracle's thread runs out of stack", &[("o.py", "import threading\nf = lambda n: n and f(n - 1) + 1\n\
        threading.Thread(target=lambda: print(f(int(input()) * 4) // 4)).start()")], "--oracle o.py -- cat", 0, "Ran alone|!Warning"),
    case("the oracle's thread has a typo", &[("o.py", "import threading\nn = int(input())\n\
        threading.Thread(target=lambda: print(n if n < 200 else m)).start()")], "--oracle o.py -- cat", 2, "NameError|o.py\", line 3"),
    case("control: the oracle raises on purpose", &[("o.py", "n = int(input())\nif n > 200: raise ValueError('too large')\nprint(n)")],
        "--oracle o.py -- cat", 0, QUIET),
    case("the generator's thread dies", &[("g.py", "import threading\nthreading.Thread(target=lambda: (print(1), 1 // 0)).start()")],
        "--gen g.py --oracle cat -- cat", 2, "ZeroDivisionError"),
    case("a module is missing", &[("p.py", "n = int(input())\nif n > 5: import absent_module\nprint(n)")], "p.py", 2, "absent_module"),
    case("control: it does without", &[("p.py", "try: import absent_module\nexcept ImportError: print(input())")], "--oracle cat p.py", 0, QUIET),
    case("output is never flushed", &[("p.py", "import os\nprint(input())\nos._exit(0)")], "--oracle cat p.py", 1, "wrong-answer"),
];

#[test]
#[ignore = "slow"]
fn pythons_threads_modules_and_traces_are_understood() {
    PYTHON.iter().filter(|_| has("python3")).for_each(Case::assert_holds);
}
