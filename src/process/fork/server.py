"""Runs one Python file many times, each time in a fork of this interpreter.

    python3 server.py SOURCE

Standard output is a packet socket. After `ready`, a request holds a working folder and arguments,
and carries the three standard streams; the answer is the child's id. The next packet asks for the
child's end. Until then it stays unreaped, so that its id cannot pass to a stranger. A request with
no streams starts the server anew, with another hash seed.

Whatever is imported here is there for the program too, so the modules are the most basic ones.
"""

import _ast
import _socket
import _thread
import atexit
import gc
import os
import resource  # noqa: F401 (`os.wait4` would import it between two forks)
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, ModuleType
    from typing import Any

# Importing these before a fork is as good as importing them after it. `random` reseeds itself.
PRELOADABLE = {
    "array", "bisect", "cmath", "collections", "copy", "dataclasses", "datetime", "decimal", "enum",
    "fractions", "functools", "heapq", "io", "itertools", "json", "math", "numbers", "numpy",
    "operator", "pprint", "queue", "random", "re", "statistics", "string", "struct", "textwrap",
    "threading", "time", "typing",
}  # fmt: skip
HASHING = {"set", "frozenset", "hash"}
LONGEST_REQUEST = 1 << 16
OWN_FRAMES = 1


def imports_of(node: "Any") -> "list[str]":
    if isinstance(node, _ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, _ast.ImportFrom):
        return [node.module] if node.module and not node.level else []
    return [name for inner in getattr(node, "body", []) for name in imports_of(inner)]


def uses_sets(tree: "Any") -> bool:
    """Whether the output may depend on the hash seed."""
    nodes = [tree]
    for node in nodes:
        if isinstance(node, (_ast.Set, _ast.SetComp)) or getattr(node, "id", "") in HASHING:
            return True
        fields = (getattr(node, name, None) for name in getattr(node, "_fields", ()))
        nodes += node if isinstance(node, list) else fields
    return False


def load(path: str) -> "tuple[CodeType, bool]":
    """Compiles the file, imports what it will import, and tells whether it uses sets."""
    with open(path, "rb") as file:
        source = file.read()
    known = set(sys.modules)
    tree = compile(source, path, "exec", _ast.PyCF_ONLY_AST)
    for name in filter(PRELOADABLE.__contains__, imports_of(tree)):
        __import__(name)
    if not getattr(sys.flags, "safe_path", False):
        sys.path[0] = os.path.dirname(os.path.realpath(path))
        neighbours = {name.partition(".")[0] for name in os.listdir(sys.path[0])}
        if neighbours & (set(sys.modules) - known):
            sys.exit("a file beside the program may take the place of a module")
    return compile(source, path, "exec"), uses_sets(tree)


def new_main(path: str) -> "ModuleType":
    main = type(sys)("__main__")
    vars(main).update(
        __builtins__=sys.modules["builtins"],
        __cached__=None,
        __file__=path,
        __loader__=type(globals()["__loader__"])("__main__", path),
    )
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    return main


def hide_own_frames() -> None:
    """The program can recurse exactly as deeply as in a fresh interpreter."""
    get_limit, set_limit = sys.getrecursionlimit, sys.setrecursionlimit

    def setrecursionlimit(limit: int) -> None:
        set_limit(limit + OWN_FRAMES if isinstance(limit, int) and 0 < limit < 2**31 - 1 else limit)

    setrecursionlimit(get_limit())
    vars(sys).update(
        setrecursionlimit=setrecursionlimit, getrecursionlimit=lambda: get_limit() - OWN_FRAMES
    )


def restart(control: int) -> None:
    os.dup2(control, 1)
    with open("/proc/self/cmdline", "rb") as file:
        os.execv("/proc/self/exe", file.read().split(b"\0")[:-1])


def serve() -> None:
    """Returns only in a child, with its streams, folder and arguments in place."""
    sys.stdout.flush()
    control = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET, 0, os.dup(1))
    os.dup2(2, 1)
    control.send(b"ready with sets" if USES_SETS else b"ready")
    while True:
        request, rights, _, _ = control.recvmsg(LONGEST_REQUEST, _socket.CMSG_SPACE(3 * 4))
        if not request:
            os._exit(0)
        if not rights:
            restart(control.fileno())
        streams = memoryview(rights[0][2]).cast("i").tolist()
        child = os.fork()
        if child == 0:
            break
        # The child does the same, since either may come first.
        try:
            os.setpgid(child, child)
        except PermissionError:
            pass
        for stream in streams:
            os.close(stream)
        control.send(b"%d" % child)
        if not control.recv(1):
            os.killpg(child, 9)
            os._exit(0)
        _, status, usage = os.wait4(child, 0)
        control.send(b"%d %d %d" % (status, usage.ru_maxrss, 1e6 * (usage.ru_utime + usage.ru_stime)))

    os.setpgid(0, 0)
    control.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    if request != b".":
        folder, *arguments = os.fsdecode(request).split("\0")
        os.chdir(folder)
        sys.argv += arguments
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed()


def loose_ends() -> "tuple[object, ...]":
    """If a program changes any of this, the interpreter has work to do when it exits."""
    # Only their ids, since a stream that is held here would not be flushed in the end.
    streams = map(id, (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__))
    return (*streams, len(sys.modules), _thread._count(), atexit._ncallbacks())


def has_finalizers() -> bool:
    def is_idle(value: "Any") -> bool:
        if type(value).__module__ == "_io":
            return value.closed or hasattr(value, "getvalue") or not value.writable()
        return type(value).__name__ == "generator" and value.gi_code.co_name == "<genexpr>"

    objects = gc.get_objects()
    kinds = {kind for kind in set(map(type, objects)) if hasattr(kind, "__del__")}
    return bool(kinds) and not all(is_idle(value) for value in objects if type(value) in kinds)


def leave(status: "Any") -> None:
    """An orderly exit takes several times as long as a short run, so it is made only if needed."""
    try:
        if isinstance(status, int) and loose_ends() == AT_THE_START and not has_finalizers():
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status & 0xFF)
    except (AttributeError, OSError, ValueError):
        pass  # A stream is closed or broken, and the interpreter knows what to make of that.
    # Whatever the program hung on an older object must be finalised too.
    gc.unfreeze()
    sys.exit(status)


del sys.argv[0]
PATH = os.path.join(os.getcwd(), sys.argv[0]) if sys.version_info >= (3, 9) else sys.argv[0]
SERVER, (CODE, USES_SETS) = sys.modules["__main__"], load(PATH)
FUNCTION: "Any" = type(serve)
hide_own_frames()
# A program can hide objects from `has_finalizers` through this module, so its import must show.
del sys.modules["gc"]
AT_THE_START = loose_ends()
# A collection in a child would copy every page that holds an older object.
gc.collect()
gc.freeze()
serve()
# Made after the freeze, so that its objects are finalised in the end.
sys.modules["__main__"] = new_main(PATH)
try:
    # Unlike `exec`, this takes no frame of its own in any version.
    FUNCTION(CODE, vars(sys.modules["__main__"]))()
    STATUS: "Any" = 0
except SystemExit as stop:
    STATUS = 0 if stop.code is None else stop.code
except Exception as error:  # noqa: BLE001 (the interpreter would catch it too)
    error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
    sys.excepthook(type(error), error, error.__traceback__)
    STATUS = 1
leave(STATUS)
