"""The layout that docs/architecture.md describes."""

import ast
from collections import defaultdict
from pathlib import Path

import networkx as nx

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
