import importlib.util
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "referee.py").exists():
        pytest.skip("needs ../shared, with the referee and the benchmark data")
    return folder


@pytest.fixture(scope="session")
def referee(shared):
    """The independent judge of rosters, as a module."""
    return _module(shared, "referee")


@pytest.fixture(scope="session")
def ward_referee(shared, referee):
    return _module(shared, "ward_referee")


@pytest.fixture(scope="session")
def nurse_referee(shared):
    return _module(shared, "nurses")


def _module(folder, name):
    spec = importlib.util.spec_from_file_location(name, folder / f"{name}.py")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    exec(compile(Path(spec.origin).read_text(), spec.origin, "exec"), module.__dict__)
    return module
