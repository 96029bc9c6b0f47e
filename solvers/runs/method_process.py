"""Calling a method that somebody wrote as a Python function, here or in a process that can be ended at any moment.

Run as a script, it imports nothing of the project, so that it starts quickly. It then reads pickled requests from
standard input. Each names a file, and one of its functions with the arguments of `order_from`. Without a function it
asks which ones the file offers. The answer is a list, or the reason for a failure as text.
"""

import inspect
import os
import pickle
import queue
import random
import runpy
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

_NAMES_PER_NODE, _SHARE_OF_MEMORY, _NICENESS = 100, 0.25, 15

Network = tuple[list[Any], dict[str, list[Any]], Any, list[float] | None, bool]
"""The nodes' names, their attributes, the links as an array, their lengths if those count, and if they are arcs."""


class Failure(Exception):
    """Its text says what the function did, and follows the function's name."""


def order_from(function: Callable[..., Any], network: Network, seed: int) -> list[int]:
    """The nodes that the function occupies, by their indices. One that it names again counts once."""
    graph, keywords = _as_networkx(*network), {"seed": seed} if "seed" in _parameters_of(function) else {}
    number, order = {name: node for node, name in enumerate(network[0])}, dict[int, None]()
    try:
        given = function(graph, **keywords)
        if isinstance(given, str | bytes | dict) or not isinstance(given, Iterable):
            raise Failure(f"must return or yield nodes, but it returned {_short(given)}")
        for count, name in enumerate(given):
            if count > _NAMES_PER_NODE * (len(number) + 1):
                raise Failure("never ends: it keeps naming nodes that it has already occupied")
            order[_node_named(name, number)] = None
    except Failure:
        raise
    except (Exception, SystemExit) as error:
        raise Failure(_raised(error)) from error
    # The order of a set of texts differs from one process to the next.
    return sorted(order) if isinstance(given, set | frozenset) else list(order)


def _parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # a built-in, such as list
        return {}


def _as_networkx(
    names: list[Any], attributes: dict[str, list[Any]], links: Any, lengths: list[float] | None, is_directed: bool
) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if is_directed else nx.Graph()
    graph.add_nodes_from(names)
    for title, values in attributes.items():
        nx.set_node_attributes(graph, {n: v for n, v in zip(names, values, strict=True) if v is not None}, title)
    ends = [[names[node] for node in column] for column in links.T.tolist()]
    if lengths is None:
        graph.add_edges_from(zip(*ends, strict=True))
    else:  # of several links between two nodes, the shortest comes last
        graph.add_weighted_edges_from(sorted(zip(*ends, lengths, strict=True), key=lambda link: -link[2]), "length")
    return graph


def _node_named(name: Any, number: dict[Any, int]) -> int:
    """True is no name for the node 1, since a row of flags would then be misread."""
    try:
        if type(name).__name__ not in ("bool", "bool_") or isinstance(next(iter(number), None), bool):
            return number[name]
    except (KeyError, TypeError):
        pass
    example = f", whose nodes have names such as {_short(next(iter(number)))}" if number else ""
    if alike := [each for each in number if str(each) == str(name)]:
        example = f": the name of the node {_short(alike[0])} is of type {type(alike[0]).__name__}"
    raise Failure(f"named {_short(name)}, which is no node of this network{example}")


def _short(value: Any) -> str:
    return text if len(text := repr(value)) <= 60 else f"{text[:59]}…"


def _raised(error: BaseException) -> str:
    """With the deepest line in the file where the function begins."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename != __file__]
    frames = [each for each in frames if not each.filename.startswith("<frozen")]
    own = [each for each in frames if each.filename == frames[0].filename]
    place = f" in line {own[-1].lineno} of {Path(own[-1].filename).name}" if own else ""
    return f"raised {type(error).__name__}{place}{': ' * bool(str(error))}{str(error)[:300]}"


@cache
def _functions_in(path: str, modified: int) -> dict[str, Callable[..., Any]]:
    """The public ones that the file itself defines, and that need nothing but a graph. It is read again if changed."""
    sys.path.insert(0, str(Path(path).parent))
    try:
        found = runpy.run_path(path, run_name=(module := Path(path).stem))
    except (Exception, SystemExit) as error:
        raise Failure(_raised(error)) from error
    own = {name: each for name, each in found.items() if inspect.isfunction(each) and each.__module__ == module}
    return {name: each for name, each in own.items() if not name.startswith("_") and _takes_a_graph(each)}


def _takes_a_graph(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(None, **{"seed": 1} if "seed" in _parameters_of(function) else {})
    except TypeError:
        return False
    return True


def _answer(path: str, name: str | None = None, network: Network | None = None, seed: int = 0) -> list[Any]:
    import numpy as np

    functions = _functions_in(path, Path(path).stat().st_mtime_ns)
    if name is None or network is None:
        return [(each, (inspect.getdoc(function) or "").partition("\n")[0]) for each, function in functions.items()]
    if name not in functions:
        raise Failure(f"is no longer in {Path(path).name}")
    # Runs are cached and shared by links, so the same seed has to give the same set.
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    return order_from(functions[name], network, seed)


def _stay_modest() -> None:
    """A function that spins or keeps allocating must leave the machine to the server."""
    if sys.platform != "win32":
        import resource

        os.nice(_NICENESS)
        most = int(_SHARE_OF_MEMORY * os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        if sys.platform == "linux" and not 0 <= resource.getrlimit(resource.RLIMIT_DATA)[0] <= most:
            resource.setrlimit(resource.RLIMIT_DATA, (most, most))


def main() -> None:
    # The function may print or ask for input, which must not mix with the requests and the answers.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _stay_modest()
    import networkx  # noqa: F401
    import numpy  # noqa: F401

    requests: queue.Queue[Any] = queue.Queue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(questions))
        finally:
            os._exit(0)  # the parent has gone

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            answer: Any = _answer(*requests.get())
        except Failure as failure:
            answer = str(failure)
        except (OSError, MemoryError) as error:
            answer = f"could not be run: {getattr(error, 'strerror', None) or 'it needs too much memory'}"
        sys.stdout.flush()
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
