"""Every number that a lesson quotes, against the solvers."""

import re
from collections import Counter
from functools import cache, cached_property
from xml.etree import ElementTree

import networkx as nx
import pytest

import solvers
from explorer.page.learn.lessons import Lesson, Step, all_lessons, as_html, read_lesson
from explorer.page.learn.tab import thumbnail_of
from explorer.page.spin_glass.sampler import Sampler
from explorer.session.address import PRESETS, read_address
from explorer.session.solving import solved
from solvers.analysis.hierarchy import build_hierarchy
from solvers.networks.models import ModelSpec
from solvers.support.progress import silent
from solvers.theory.bethe import propagate
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.markov_chain import Chain
from solvers.theory.percolation import predict
from solvers.theory.replica import final_estimate
from tests.oracles import enumerate_sets, to_networkx
from tests.released import VERSION_1

LESSONS, PROBLEMS = all_lessons()
STEPS = {f"{lesson.title}: {step.title}": step for lesson in LESSONS for step in lesson.steps}
NUMBER = r"\d[\d,]*(?:\.\d+)?(?<!,)"


@cache
def estimate_for(source):
    return final_estimate(ModelSpec.parse(source).degree_distribution())


class Facts:
    """The quantities that a fact may be `of`, on the step's view or on the fact's own network or method."""

    def __init__(self, view, fact):
        self.fact = fact
        view = view.replace("&two_mode=true", "") if "network" in fact else view
        own = (f"{key}={fact[key]}" for key in ("network", "method", "radius") if key in fact)
        self.request = read_address("&".join([view, *own])).request
        self.graph = self.request.network.graph()
        self.recording, self.timeline = solved(self.request, self.graph, silent)
        self.nodes, self.links, self.max_degree = self.graph.node_count, self.graph.link_count, self.graph.degrees.max()
        self.size, self.core = self.recording.run.size, self.recording.run.core

    @cached_property
    def spec(self):
        return ModelSpec.parse(str(self.request.scenario.source))

    @cached_property
    def levels(self):
        return build_hierarchy(self.graph, self.request.method, 1).levels

    @property
    def minimum(self):
        run = solvers.solve(self.graph, method="exact")
        assert run.optimal
        return run.size

    @property
    def probability(self):
        first = next(iter(self.recording.replay.beliefs))
        return self.recording.replay.probabilities(first)[list(self.graph.names).index(self.fact["node"])] / 255

    @property
    def exact_probability(self):
        truth = enumerate_sets(to_networkx(self.graph), self.request.scenario.method_options["x"])[1]
        return truth[list(self.graph.names).index(self.fact["node"])]

    @property
    def sampled_share(self):
        chain, sizes = Chain(self.graph, 1), []
        for _ in range(200):
            chain.advance(self.fact["x"], 5)
            sizes.append(chain.size)
        return sum(sizes[100:]) / 100 / self.nodes

    @property
    def theory_share(self):
        return next(state.w for state in self.estimate.states if state.x == self.fact["x"])

    @cached_property
    def roles(self):
        return solvers.roles(self.graph)

    always, sometimes, never = (
        property(lambda self, role=role: len(getattr(self.roles, role))) for role in ("always", "sometimes", "never")
    )

    @property
    def tokens(self):
        proof = self.recording.run.proof
        return sum(proof["tokens"].values()) / proof["unit"]

    @property
    def vertex_cover(self):
        graph = to_networkx(self.graph)
        return len(graph) - max(map(len, nx.find_cliques(nx.complement(graph))))

    cost = property(lambda self: self.recording.run.cost)
    observed = property(lambda self: self.recording.run.observed)
    observed_weight = property(lambda self: self.recording.run.observed_weight)
    most_observed = property(lambda self: solvers.solve(self.graph, budget=self.size).upper_bound)
    weight = property(lambda self: sum(filter(None, self.graph.attributes["people"])))
    radius = property(lambda self: self.graph.reach.radius)
    sites = property(lambda self: self.graph.sites.sum())
    newly_observed = property(lambda self: (self.timeline.observed_at == self.fact["step"]).sum())
    threshold = property(lambda self: ensemble_threshold(self.spec, self.demand))
    plain_threshold = property(lambda self: ensemble_threshold(self.spec))
    demand = property(lambda self: self.request.scenario["demand"])
    ordinary_threshold = property(lambda self: ensemble_threshold(self.spec, "all"))
    theory_core_percent = property(lambda self: 100 * predict(self.spec.degree_distribution()).core)
    estimate = property(lambda self: estimate_for(str(self.request.scenario.source)))
    minimum_density = property(lambda self: self.estimate.minimum)
    share = property(lambda self: self.size / self.nodes)
    cooled_share = property(lambda self: Sampler(self.graph).cooling(self.fact["run"], silent)[-1].trace[-1][1])
    converges_at = property(
        lambda self: float(self.fact["says"]) * propagate(self.graph, float(self.fact["says"])).converged
    )
    fails_at = property(lambda self: float(self.fact["says"]) - self.converges_at)
    level_nodes = property(lambda self: self.levels[self.fact["level"]].graph.node_count)
    top_level = property(lambda self: len(self.levels) - 1)
    components = property(lambda self: nx.number_connected_components(to_networkx(self.graph)))


def test_the_lessons_load():
    assert PROBLEMS == []
    assert len(LESSONS) >= 7 and all(len(lesson.steps) >= 3 for lesson in LESSONS)


@pytest.mark.parametrize("name", STEPS)
def test_every_number_in_a_step_is_true(name):
    step = STEPS[name]
    prose = " ".join([step.title, step.text, step.question, step.task, step.answer])
    assert "<code>" not in as_html(prose)
    # Displayed formulas, powers and subscripts are algebra, not measurements.
    quoted = set(re.findall(NUMBER, re.sub(r"\$\$.*?\$\$|\d\^(\{.*?\})?|_\d", "", prose, flags=re.DOTALL)))
    settings = {
        value
        for text in (step.view, *(fact.get("network", "") for fact in step.facts))
        for value in re.findall(r"(?:c|lambda)=([\d.]+)", text)
    }
    assert quoted - settings <= {fact["says"] for fact in step.facts}
    for fact in step.facts:
        decimals = len(fact["says"].partition(".")[2])
        assert f"{getattr(Facts(step.view, fact), fact['of']):,.{decimals}f}" == fact["says"], fact


def test_equations_are_typeset_and_markup_is_not_passed_through():
    html = as_html("<script>x</script> $a^2$")
    assert "<msup>" in html and "<script>" not in html


BLANK_TEXTS = "".join(f'{key}=""\n' for key in ("title", "text", "question", "task", "answer"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title = ", "mine.toml: Invalid value"),
        ('title = "T"\nsummary = "S"', "no \\[\\[steps"),
        ('title = "T"\nsummary = "S"\n[[steps]]\ntitle = "x"', "missing .* 'view'"),
        (f'title="T"\nsummary="S"\n[[steps]]\nview="method=magic"\n{BLANK_TEXTS}', "step 1: .*method"),
        (f'title="T"\nsummary="S"\ncover=2\n[[steps]]\nview=""\n{BLANK_TEXTS}', "cover must be .* from 1 to 1"),
    ],
)
def test_a_teachers_slip_is_named(tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(solvers.InputError, match=cause):
        read_lesson(tmp_path / "mine.toml")


def test_a_released_lesson_gets_a_picture_of_its_own_view():
    cover = thumbnail_of(read_lesson(VERSION_1 / "lesson.toml"), silent)
    # At its second step, C observes four nodes and O stands alone.
    assert cover.description == "Teaching network, with 15 nodes: 2 occupied, 4 observed, 9 unobserved."
    assert dots_in(cover.svg) == {"occupied": 2, "observed": 4, "unobserved": 9}


@pytest.mark.parametrize(
    ("view", "says"),
    [
        ("network=ieee14&method=best&tab=challenge", "14 nodes: 14 unobserved"),
        ("network=regular:n=1e6,c=3&layout=peeling", "4,000 nodes: 4,000 in the core"),
        ("network=er:n=3,c=0&tab=hierarchy", "3 nodes"),
        ("network=tree&method=best&occupy=Z", "No picture"),
    ],
)
def test_a_picture_gives_no_game_away_and_any_view_gets_an_answer(view, says):
    assert says in thumbnail_of(Lesson("T", "S", [Step("", view, "", "", "", "")]), silent).description


def dots_in(svg):
    counts = Counter()
    for path in ElementTree.fromstring(svg).iter("path"):
        counts[re.search(r"--([\w-]+)", path.get("style"))[1]] += path.get("d").count("h0")
    return +counts


def test_presets_land_on_their_cases():
    assert not any(read_address(query).problems for query in PRESETS.values())
    assert (
        Facts(PRESETS["Just below the threshold"], {}).core
        == 0
        < Facts(PRESETS["Just above the threshold"], {}).core
        < 400
    )
    glassy = read_address(PRESETS["A glassy network"])
    assert not propagate(glassy.request.network.graph(), glassy.glass_x).converged
