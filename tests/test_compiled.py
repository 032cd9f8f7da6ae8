"""Kernels survive any state of numba's cache, and the time lost to compiling is known."""

import gc
import importlib
import os
import sys
import threading
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core import caching, event

from cpshift.compiled.clock import compiling
from cpshift.compiled.kernel import compiled, if_known, inner
from cpshift.compiled.packed import Packed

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


def test_the_cache_outlives_the_truncated_file_times_of_an_image(toy):
    for path in toy.glob("*.py"):
        os.utime(path, (1e9 + 0.5, 1e9 + 0.5))
    assert run() == (11, True)
    for path in toy.rglob("*"):
        os.utime(path, (1e9, 1e9))
    assert run() == (11, False)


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


class Inner(NamedTuple):
    flag: bool
    records: np.ndarray


class Outer(NamedTuple):
    number: int
    inner: Inner
    strided: np.ndarray
    share: float


def test_a_kernel_reads_and_writes_through_a_packed_tuple():
    def work(outer, scale):
        outer.inner.records[1].total = outer.strided[-1, 1] * outer.share * scale
        return outer.number, outer.inner.flag, outer.strided.shape, outer.strided.size, len(outer.inner.records)

    part, records = inner(work), np.zeros(3, [("small", "i1"), ("total", "f8")])
    kernel = compiled()(eval("lambda outer: part(outer, 2) + part(outer, outer.inner.records[0].small + 4)", locals()))
    packed = Packed(Outer(-(2**40), Inner(True, records), np.arange(24, dtype=np.int16).reshape(4, 6)[::2, ::2], 0.25))
    assert kernel(packed) == (-(2**40), True, (2, 3), 6, 3) * 2
    assert records["total"].tolist() == [0, 14, 0] and len(part.signatures) == 1


def test_compiling_leaves_numba_as_it_was_even_after_an_error():
    before = numba.config.LOOP_VECTORIZE, numba.types.Function.get_call_type, gc.isenabled()
    with pytest.raises(numba.TypingError):
        compiled(vectorize=False)(eval("lambda x: x.missing"))(1)
    assert (numba.config.LOOP_VECTORIZE, numba.types.Function.get_call_type, gc.isenabled()) == before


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
