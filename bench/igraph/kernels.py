"""The peer of the benchmark `graph`. Takes an edge list with both directions, and a number of samples."""

import sys
import time
from collections.abc import Callable

import igraph


def sample(name: str, kernel: Callable[[], object]) -> None:
    """Prints the kernel's time as the benchmark's harness reads it."""
    start = time.perf_counter_ns()
    kernel()
    print("sample", name, "ns", time.perf_counter_ns() - start, sep="\t")


graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=True)
source = graph.es[0].source
graph.to_undirected()
for _ in range(int(sys.argv[2])):
    sample("BFS", lambda: graph.distances(source))
    sample("components", graph.connected_components)
