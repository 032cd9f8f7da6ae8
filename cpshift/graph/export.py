"""The and/or graph in networkx, for analysis and drawing."""

import networkx as nx

from cpshift.graph.and_or import AndOr


def to_networkx(graph: AndOr) -> nx.MultiDiGraph:
    """Or-nodes and leaves keep their numbers, and arc a becomes the and-node `graph.nodes + a`."""
    result = nx.MultiDiGraph(n=graph.n, root=None if graph.is_empty else graph.root)
    for v in range(1, graph.nodes):
        span = {"start": int(graph.start[v]), "length": int(graph.length[v])}
        if v < graph.leaves:
            result.add_node(v, kind="leaf", symbol=graph.symbols[graph.label[v]], **span)
        else:
            result.add_node(v, kind="or", name=graph.names[graph.label[v]], **span)
    for a in range(graph.arcs):
        rule = graph.rules[graph.rule[a]] if graph.rule[a] >= 0 else None
        result.add_node(graph.nodes + a, kind="and", cost=float(graph.cost[a]), rule=rule)
        result.add_edge(int(graph.head[a]), graph.nodes + a)
        result.add_edges_from((graph.nodes + a, int(v)) for v in (graph.left[a], graph.right[a]) if v)
    return result
