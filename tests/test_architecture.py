"""The layout that docs/architecture.md describes."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import networkx as nx

from cpshift.io.toml.schema_rules import ContractTable

PACKAGE = Path(__file__).resolve().parents[1] / "cpshift"
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
    if path.name != "__init__.py"
}


def imports():
    """Those inside functions, and those for types alone, count too."""
    graph = nx.DiGraph()
    for name, tree in MODULES.items():
        for node in (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)):
            named = {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            graph.add_edges_from((name, target) for target in named & MODULES.keys())
    return graph


def test_no_module_imports_itself_by_any_route():
    assert [sorted(circle) for circle in nx.strongly_connected_components(imports()) if len(circle) > 1] == []


def test_each_class_has_a_name_of_its_own():
    homes = defaultdict(list)
    for name, tree in MODULES.items():
        for node in (node for node in tree.body if isinstance(node, ast.ClassDef) and node.name[0] != "_"):
            homes[node.name].append(name)
    assert {name: places for name, places in homes.items() if len(places) > 1} == {}


def test_no_solver_names_a_rule_over_days():
    keys = {*ContractTable.model_fields} - {"days", "shifts", "pattern", "runs"}  # the solvers' own words too
    keys |= {"runrule", "carried"}
    named = re.compile(
        r"(?<![a-z])(?:"
        + "|".join([*keys, "night", "weekend", "consecutive", "budget", "quota", "tags", "senior"])
        + ")"
    )
    folders = "search", "models", "pricing", "lns", "zinc"
    paths = (path for folder in folders for suffix in ("py", "mzn") for path in (PACKAGE / folder).rglob(f"*.{suffix}"))
    assert {path.name: found for path in paths if (found := named.findall(path.read_text("utf-8").lower()))} == {}
