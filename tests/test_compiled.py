"""Kernels survive any state of numba's cache, and the time lost to compiling is known."""

import importlib
import sys
import threading

import numba
import pytest
from numba.core import caching, event

from cpshift.compiled.clock import compiling
from cpshift.compiled.kernel import compiled, if_known

FILES = {
    "shapes": "from typing import NamedTuple\nSTEP = 1\nclass Pair(NamedTuple):\n    a: int\n    b: int\n",
    "inner": "from numba import njit\nfrom toy.shapes import STEP\n@njit\ndef up(x):\n    return x + STEP\n",
    "entry": "from cpshift.compiled.kernel import compiled\nfrom toy import inner\n"
    "@compiled()\ndef first(pair):\n    return inner.up(pair.a)\n",
}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """The folder of a package whose kernel draws on two other files."""
    (folder := tmp_path / "toy").mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return folder


def run(kind="Pair"):
    """Import the package afresh. Returns the kernel's answer, and whether it had to be compiled."""
    try:
        pair = getattr(importlib.import_module("toy.shapes"), kind)(10, 20)
        with compiling() as clock:
            return importlib.import_module("toy.entry").first(pair), clock.seconds > 0
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]


@pytest.mark.parametrize(
    ("file", "old", "new", "kind", "answer"),
    [
        ("inner", "x + STEP", "x - STEP", "Pair", 9),
        ("shapes", "STEP = 1", "STEP = 5", "Pair", 15),
        ("shapes", "a: int\n    b", "b: int\n    a", "Pair", 21),
        ("shapes", "Pair", "Couple", "Couple", 11),
    ],
)
def test_an_upgrade_of_another_file_compiles_once_more(toy, file, old, new, kind, answer):
    assert [run(), run()] == [(11, True), (11, False)]
    (toy / f"{file}.py").write_text(FILES[file].replace(old, new))
    assert [run(kind), run(kind)] == [(answer, True), (answer, False)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(toy, suffix):
    run()
    (path,) = toy.glob(f"__pycache__/*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert [run(), run()] == [(11, True), (11, False)]


def test_kernels_run_without_a_folder_for_the_cache(toy, monkeypatch):
    (toy / "__pycache__").touch()  # a file in the way stops root too
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(toy / "__pycache__"))
    assert run() == (11, True)


def test_kernels_run_on_a_full_disk(toy, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(caching.os, "replace", full)
    assert run() == (11, True)


def test_options_that_numba_lacks_are_dropped():
    options = if_known(no_cfunc_wrapper=True, _withdrawn=False)
    assert options == {"no_cfunc_wrapper": True}
    assert compiled(**options)(eval("lambda: 1"))() == 1


def test_waiting_for_another_thread_counts_and_looking_on_does_not():
    kernel, asked, seconds = numba.njit(lambda: 1), threading.Event(), {}

    def call(name, work):
        with compiling() as clock:
            work()
        seconds[name] = clock.seconds

    waiter = threading.Thread(target=call, args=("waiter", kernel))

    class Asked(event.Listener):
        def on_start(self, _):
            if threading.current_thread() is waiter:
                asked.set()

        def on_end(self, _):
            pass

    def hold_the_compiler():
        waiter.start()
        assert asked.wait(60)

    def compile_first():
        with compiling(hold_the_compiler):
            kernel()

    with event.install_listener("numba:compiler_lock", Asked()):
        compiler = threading.Thread(target=call, args=("compiler", compile_first))
        call("onlooker", lambda: (compiler.start(), compiler.join(), waiter.join()))
    assert seconds["compiler"] > 0 and seconds["waiter"] > 0 and seconds["onlooker"] == 0
