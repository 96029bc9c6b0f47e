"""What is being asked, in a plain sentence."""

from typing import Any

import numpy as np

from solvers.support.wording import counted


def in_words(asked: Any) -> str:
    """Of a `Problem`, or of the page's `Question`, which has the same fields but names its targets."""
    if not asked.variants:
        return "Occupy the fewest nodes, so that every node is occupied or next to an occupied one."
    targets = asked.targets
    count = None if targets is None else int(targets.sum()) if isinstance(targets, np.ndarray) else len(targets)
    if asked.budget is not None:
        whom = "nodes" if count is None else f"of the {counted(count, 'target')}"
        goal = f"Occupy at most {counted(asked.budget, 'node')}, to observe as many {whom} as possible."
    else:
        which = "the fewest nodes" if asked.costs is None else "nodes of the least total cost"
        whom = "every node" if count is None else "the one target" if count == 1 else f"each of the {count:,} targets"
        need = "is observed" if asked.fold == 1 else f"has {asked.fold} observers"
        goal = f"Occupy {which}{', linked into a backbone' if asked.connected else ''}, so that {whom} {need}."
    if not (asked.directed or asked.total or asked.distance > 1):
        return goal
    reach = "the nodes that it points to" if asked.directed else "its neighbours"
    if asked.distance > 1:
        reach = f"all within {asked.distance:,} {'arrows' if asked.directed else 'links'}"
    return f"{goal} A member observes {f'{reach}, but not itself' if asked.total else f'itself and {reach}'}."
