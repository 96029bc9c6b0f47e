"""Speed and set sizes of the paper's methods: python -m benchmarks.paper_methods"""

import numpy as np

import solvers
from benchmarks.common import show, timed
from solvers import load
from solvers.algorithms.board import new_board, unobserved_count
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.support.randomness import stream


def numpy_core(count, links):
    """Leaf removal on whole arrays, shrinking the list of links as it goes."""
    first, second = links.T.astype(np.intp)
    unobserved = np.ones(count, bool)
    while True:
        degree = np.bincount(first, minlength=count) + np.bincount(second, minlength=count)
        leaf, chosen = unobserved & (degree == 1), unobserved & (degree == 0)
        chosen[second[leaf[first]]] = True
        chosen[first[leaf[second] & ~leaf[first]]] = True
        if not chosen.any():
            return int(unobserved.sum())
        unobserved[chosen] = unobserved[first[chosen[second]]] = unobserved[second[chosen[first]]] = False
        waiting = np.bincount(first[unobserved[second]], minlength=count)
        waiting += np.bincount(second[unobserved[first]], minlength=count)
        live = unobserved | (waiting > 1)
        kept = live[first] & live[second] & (unobserved[first] | unobserved[second])
        first, second = first[kept], second[kept]


def our_core(graph):
    board = new_board(graph)
    remove_leaves(board, stream(1, "glr"))
    return unobserved_count(board)


def main():
    solvers.solve(load("er:n=100,c=5"), method="bpd")
    seconds, graph = timed(lambda: load("er:n=1e6,c=3"))
    show("Generate ER N = 10^6, c = 3", seconds, "s", at_most=0.5)
    links = graph.links
    baseline, expected = timed(lambda: numpy_core(graph.node_count, links))
    seconds, core = timed(lambda: our_core(graph))
    assert core == expected
    show("GLR on it, whole-array NumPy", baseline, "s")
    show("GLR on it, with its replay", seconds, "s")
    show("  speed-up", baseline / seconds, "times", at_least=4)
    show("  solve(), which adds the bound and the check", timed(lambda: solvers.solve(graph, method="glr"))[0], "s")

    graph = load("er:n=1e5,c=10")
    seconds, run = timed(lambda: solvers.solve(graph, method="bpd"), 3)
    show("BPD on ER N = 10^5, c = 10", seconds, "s", at_most=8)
    show("  size", run.size / 1e5, "N", at_most=0.122)


if __name__ == "__main__":
    main()
