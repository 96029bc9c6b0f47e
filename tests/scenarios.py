"""Short ways to make scenarios, and their networks and problems."""

from explorer.session.address import write_address
from explorer.session.fields import Fields
from solvers.formats.common.options import DataFile
from solvers.scenario.problems import problem_for
from solvers.scenario.scenario import Scenario


def as_graph(given, sites=None, **options):
    return Scenario.of_object(given, options | {"sites": sites}).graph()


def problem_on(graph, **asked):
    return problem_for(Scenario.of_object(graph, asked), graph)


def named(source, **options):
    """As a link names it, so a model gets all its values."""
    fields = Fields()
    fields.left["network"] = [source]
    scenario = Scenario.of(fields.take_source(None), **options)
    assert not fields.problems
    return scenario


def upload(name, content, **options):
    return Scenario.of(DataFile(name, content), **options)


def link_of(address):
    return write_address(address).query
