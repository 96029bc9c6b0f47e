"""`explorer.plot`, and the example notebook."""

import subprocess
import sys
from pathlib import Path

import holoviews as hv
import nbformat
import networkx as nx
import numpy as np
import pytest
from bokeh.models import HoverTool
from nbclient import NotebookClient

import explorer
import solvers

KARATE = nx.karate_club_graph()
PLACES = {node: (500 + 30 * x, 30 * y - 80) for node, (x, y) in nx.kamada_kawai_layout(KARATE).items()}


def test_importing_the_explorer_loads_no_library():
    program = "import sys, explorer; print(explorer.__all__, {'numpy', 'panel', 'solvers'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
        == "['plot', 'view'] set()\n"
    )


def test_a_plot_shows_who_observes_whom_at_the_given_places_and_composes():
    run = solvers.solve(KARATE)
    plot = explorer.plot(run, PLACES)
    nodes, node_at = plot.Nodes.I.data.set_index("name"), {place: node for node, place in PLACES.items()}
    assert {int(name): (x, y) for name, x, y in nodes[["x", "y"]].itertuples()} == PLACES
    assert {int(name) for name in nodes.index[nodes["state"] == "occupied"]} == set(run.members)
    stars = {node_at[x, y]: node_at[x1, y1] for x, y, x1, y1 in plot.Stars.I.array(["x", "y", "x1", "y1"]).tolist()}
    assert set(stars) == set(KARATE) - set(run.members)
    assert all(member in run.members and KARATE.has_edge(node, member) for node, member in stars.items())
    ground = plot.Territories.I
    assert all(ground.data[ground.sheet2matrixidx(*PLACES[member])][3] == 255 for member in run.members)
    assert ground.data[0, 0, 3] == 0

    figure = hv.render(plot * hv.HLine(-80))
    assert [title for title, _ in figure.select_one(HoverTool).tooltips] == ["name", "state", "degree", "observer"]
    assert len(hv.render(plot + hv.Curve([1, 2])).children) == 2


def test_a_plot_takes_a_step():
    run = solvers.solve(solvers.load("teaching"), method="glr")
    table = run.to_frame()
    for step in range(table["step"].max() + 1):
        nodes = explorer.plot(run, step=step).Nodes.I.data
        due = table.index[(table["state"] == "occupied") & (table["step"] <= step)]
        assert set(nodes["name"][nodes["state"] == "occupied"]) == set(map(str, due))
    beliefs = explorer.plot(solvers.solve(nx.cycle_graph(30), method="bpd", x=4), step=2).Nodes.I
    assert len(beliefs) == 30 and np.allclose(beliefs["probability"].astype(float), 1 / 3, atol=0.1)


def test_a_plot_shows_its_pins_and_a_legend_of_the_states():
    plot = explorer.plot(solvers.solve(KARATE, occupied=[5], forbidden=[0]), PLACES)
    assert np.allclose(plot.PinsOccupied.I.array(["x", "y"]), [PLACES[5]])
    assert np.allclose(plot.PinsForbidden.I.array(["x", "y"]), [PLACES[0]])
    assert [item.label.value for item in hv.render(plot).legend[0].items] == ["occupied", "observed"]


@pytest.mark.slow
def test_a_large_plot_is_a_raster_that_shows_every_node():
    graph = solvers.load("geometric:n=20000,c=5")
    run = solvers.solve(graph, method="hybrid")
    plot = explorer.plot(run)
    figure = hv.render(plot)
    assert max(len(column) for each in figure.renderers for column in each.data_source.data.values()) <= 40
    image, occupied = plot[()].Shading.I, run.to_frame()["state"].to_numpy() == "occupied"
    rows, columns = image.sheet2matrixidx(*graph.coordinates.T)
    reds, greens, _, alphas = image.data[rows, columns].T
    assert alphas.min() > 100 and np.mean(greens[occupied] < 100) > 0.99
    assert np.mean((greens[~occupied] > 120) & (reds[~occupied] < 130)) > 0.85
    counts = plot[()].Counts.I
    assert (np.nansum(counts["occupied"]), np.nansum(counts["observed"])) == (run.size, 20_000 - run.size)
    under_members = counts.data[counts.sheet2matrixidx(*graph.coordinates[occupied].T)]
    assert np.mean(under_members[:, counts.vdims.index("occupied")] >= 1) > 0.99


@pytest.mark.slow
def test_a_large_plot_shows_the_nodes_and_stars_of_a_zoomed_view():
    graph = solvers.load("geometric:n=20000,c=5")
    plot = explorer.plot(solvers.solve(graph, method="hybrid"))
    figure = hv.renderer("bokeh").get_plot(plot)
    zooms = [stream for stream in hv.core.spaces.get_nested_streams(plot) if isinstance(stream, hv.streams.RangeXY)]

    def zoomed(x_range, y_range):
        for stream in zooms:
            stream.update(x_range=x_range, y_range=y_range)
        figure.refresh()
        return plot[()]

    inside = np.flatnonzero(((graph.coordinates > [20, 20]) & (graph.coordinates < [34, 30])).all(axis=1))
    close = zoomed((20, 34), (20, 30))
    shown = close.Nodes.I.dframe().set_index("name").loc[[str(name) for name in graph.names_of(inside)]]
    assert len(inside) > 100 and len(close.Nodes.I) < 2 * len(inside)
    drawn = [each.data_source.data for each in figure.state.renderers if "observer" in each.data_source.data]
    assert [len(data["name"]) for data in drawn] == [len(close.Nodes.I), 0, 0]
    starts = {(x, y) for stars in close.Stars for x, y in stars.array(["x", "y"])}
    assert set(map(tuple, shown[shown.state == "observed"][["x", "y"]].to_numpy())) <= starts
    assert sum(map(len, zoomed((np.nan, np.nan), (np.nan, np.nan)).Stars)) == 0


@pytest.mark.parametrize("source", ["er:n=0,c=0", "er:n=1,c=0", "er:n=400,c=3", "directed:n=30,c=3"])
def test_any_network_can_be_plotted(source):
    graph = solvers.load(source)
    plot = explorer.plot(solvers.solve(graph, method="greedy", directed=True))
    assert len(plot.Nodes.I) == graph.node_count and hv.render(plot).renderers
    assert len(plot.get("Arrows.I", [])) == (45 if "directed" in source else 0)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"step": 99}, "no step 99: this run has the steps 0 to"),
        ({"step": 1.5}, "no step 1.5"),
        ({"positions": {0: (0, 0)}}, "node '1' has none"),
        ({"positions": np.zeros((34, 3))}, r"shape \(34, 2\), not \(34, 3\)"),
        ({"positions": PLACES | {7: (np.nan, 0)}}, "node '7' is not finite"),
    ],
)
def test_a_plot_names_what_is_wrong(settings, message):
    with pytest.raises(solvers.InputError, match=message):
        explorer.plot(solvers.solve(KARATE), **settings)


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))  # this checkout, whichever one is installed
    notebook = nbformat.read(Path(__file__).parents[2] / "docs/example.ipynb", 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert "Set size: 10, proved minimum" in outputs[0].data["text/html"] and "Valjean" in outputs[0].data["text/html"]
    assert "[77, 10, " in "".join(output.get("text", "") for output in outputs)
