"""While a tab waits for the work on a new network, its files have the name and the content of the same network."""

from explorer.page.challenge.tab import ChallengeTab
from explorer.page.percolation.tab import PercolationTab
from explorer.page.spin_glass.tab import SpinGlassTab
from tests.explorer.session.test_states import er, viewing
from tests.explorer.session.test_what_tabs_export import rows_of


def opened(kind, solver, query):
    tab = kind(viewing(solver, f"{query}&tab={kind.key}"))
    tab.catch_up()
    return tab


def return_with(network, tab):
    """Solve a network in Explore and come back. The event loop then rests, so the tab's own work cannot arrive."""
    tab.state.tab = "explore"
    tab.solver.change(network=network)
    tab.solver.finish()
    tab.state.tab = tab.key


def test_a_puzzle_keeps_its_title_until_the_next_board_is_there(solver):
    tab = opened(ChallengeTab, solver, "puzzle=tree")
    solver.finish(lambda: tab.offer(0).files)
    tab.state.puzzle = "trap"
    assert tab.offer(0).about == "Puzzle 1: First steps, with your set."
    solver.finish(lambda: tab.offer(0).about == "Puzzle 3: Beat greedy, with your set.")


def test_percolations_chart_is_named_after_the_network_that_it_marks(solver):
    tab = opened(PercolationTab, solver, "network=karate")
    solver.finish(lambda: any(file.title.startswith("Core and") for file in tab.offer(0).files))
    solver.finish(lambda: any("as it grows" in row["series"] for row in rows_of(tab.offer(0), "Core and")))
    before = tab.offer(0)
    rows = rows_of(before, "Core and")
    return_with(er(50, 2), tab)
    assert all(row in rows for row in rows_of(tab.offer(0), "Core and"))
    assert any(row["series"] == "This network, core" for row in rows_of(tab.offer(0), "Core and"))
    assert tab.offer(0).about == before.about
    solver.finish(lambda: tab.offer(0).about != before.about)
    marked = [row for row in rows_of(tab.offer(0), "Core and") if row["series"].startswith("This network")]
    assert {row["Mean degree, c"] for row in marked} == {"2.0"}
    tab._sweep.stop()


def test_the_marginals_of_one_network_are_not_exported_as_anothers(solver):
    def nodes_in_chart():
        is_drawn = any(file.title.startswith("Marginals") for file in tab.offer(0).files)
        return sum(float(row["Nodes"]) for row in rows_of(tab.offer(0), "Marginals")) if is_drawn else 0

    tab = opened(SpinGlassTab, solver, "network=karate")
    tab.state.glass_view = "beliefs"
    solver.finish(lambda: nodes_in_chart() == 34)
    return_with(er(50, 2), tab)
    assert solver.result.request.network.title in tab.offer(0).about
    assert nodes_in_chart() == 0
    solver.finish(lambda: nodes_in_chart() == 50)
    for job in tab._jobs:
        job.stop()
