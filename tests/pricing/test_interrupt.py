"""Ctrl-C stays with Python while CP-SAT finds a cheapest word, and afterwards."""

import signal
import threading

import numpy as np
import pytest
from ortools.sat.python.cp_model import CpSolver

from cpshift import Automaton
from cpshift.pricing.integer import by_cp_sat


def cheapest_arcs():
    graph = Automaton.from_regex("a b").unroll(2)
    return by_cp_sat(graph, np.ones(graph.arcs), [])


def test_the_solver_installs_no_handler(monkeypatch):
    real_solve = CpSolver.solve
    catches = []

    def solve(solver, *arguments):
        catches.append(solver.parameters.catch_sigint_signal)
        return real_solve(solver, *arguments)

    monkeypatch.setattr(CpSolver, "solve", solve)
    assert cheapest_arcs() and catches == [False]


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_ctrl_c_stops_the_solver_and_reaches_the_caller(monkeypatch):
    stopped = threading.Event()

    def endless(*_):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        stopped.wait(60)

    monkeypatch.setattr(CpSolver, "solve", endless)
    monkeypatch.setattr(CpSolver, "stop_search", lambda _: stopped.set())
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            cheapest_arcs()
    finally:
        signal.signal(signal.SIGINT, handler)
    assert stopped.wait(60)
