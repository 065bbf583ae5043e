# The past epidemics that the models learn from, and the sets that `evaluate` scores them on.

from spreadcurves.models.registry import MODELS
from spreadcurves.training.epidemics import CORPUS, SIMULATED_SOURCES, read_epidemics, read_sources
from spreadcurves.evaluation.outlook_sets import read_outlook_sets

EPIDEMICS = read_epidemics(ROOT / "resources/epidemics.yaml")
SOURCES = read_sources(ROOT / "resources")
TEST_SOURCES = [name for name, source in SOURCES.items() if not (source.trained or source.epidemic)]
# The shipped weights average several networks. Those that leave something out have one, so their scores are cautious.
SHIPPED_NETWORKS, UPDATES = 5, 8_000
DATES_AN_EPIDEMIC, DATES_A_TEST_PANEL, FIRST_WAVE_WEEKS = 60, 24, 26
FIRST_WAVES = {  # and their diseases
    "countries_2020": "covid",
    "states_2020": "covid",
    "italy_2020": "covid",
    "haiti_cholera": "cholera",
    "yemen_cholera": "cholera",
    "ebola": "ebola",
    "americas_zika": "zika",
}
TRIANGLES = ["germany_admissions_triangle", "puerto_rico_dengue", "germany_influenza_triangle"]
SCORED_EPIDEMICS = {  # by the table that gathers them
    "diseases": [f"results/evaluate/epidemics/{name}.csv" for name, epidemic in EPIDEMICS.items() if epidemic.scored],
    "unseen_sources": expand("results/evaluate/epidemics/{source}.csv", source=TEST_SOURCES),
    "first_waves": expand("results/evaluate/first_waves/{source}.csv", source=FIRST_WAVES),
}
OUTLOOK_SETS = {
    name: spec
    for name, spec in read_outlook_sets(ROOT / "resources/outlooks.yaml").items()
    if spec.epidemic or spec.study in CONFIG.replays
}


def files_of(name):
    return [download(file) for file in SOURCES[name].files]


def left_out(wildcards):
    """Return the disease that the weights never see; or `simulated` or `corpus`; or nothing."""
    return wildcards.without.removeprefix("_without_")


def training_sources(wildcards):
    sources = [source for source in SOURCES.values() if source.trained]
    if left_out(wildcards) == CORPUS:
        sources = [source for source in sources if source.epidemic or source.name in SIMULATED_SOURCES]
    return [source.name for source in sources]


def examples_of(names):
    return expand("results/learn/examples/{source}.npz", source=names)


def networks_of(wildcards):
    count = 1 if wildcards.without else SHIPPED_NETWORKS
    return [f"results/learn/networks/{seed}{wildcards.without}.npz" for seed in range(1, count + 1)]


def waves_of(wildcards):
    names = [
        name for name, epidemic in EPIDEMICS.items() if epidemic.trained and epidemic.disease != left_out(wildcards)
    ]
    return expand("results/learn/waves/{epidemic}.csv", epidemic=names)


def weights_without(name):
    return f"results/learn/weights_without_{name}.npz"


def held_out(name):
    """Return a source's files and, unless it is a test source, the weights that never saw its disease."""
    weights = {"weights": weights_without(EPIDEMICS[name].disease)} if name in EPIDEMICS else {}
    return {"raw": files_of(name)} | weights


def ablations(name):
    """Return the further weights that a test source is scored with. Each is one network, so the first is the control."""
    if name not in TEST_SOURCES:
        return {}
    others = {f"without {what}": weights_without(what) for what in ("simulated", CORPUS)}
    return {"one network": weights_without("nothing")} | others


def outlook_data(wildcards):
    spec = OUTLOOK_SETS[wildcards.outlook]
    return held_out(spec.epidemic) if spec.epidemic else {"reported": expand(DATA, study=spec.study)}


def scored_outlooks(wildcards):
    """The chains of `wave` take longer than all the rest, so it has a table of its own, without the test sources."""
    of_waves = bool(wildcards.of_waves)
    ours = [name for name, model in MODELS.items() if model.borrows and model.waves == of_waves]
    return [
        f"results/evaluate/outlooks/{name}/{model}.csv"
        for name, spec in OUTLOOK_SETS.items()
        for model in (spec.rival, *ours)
        if not (spec.panel and of_waves)
    ]


def evaluated_skill(wildcards):
    """Return the studies' tables that one table of results/evaluate gathers."""
    rolling = ["evaluate_countries", "evaluate_states", "evaluate_italy", "plos2020"]
    held = [f"held_out_{name}" for name in ("countries", "states", "italy", "ebola")]
    names, table = {
        "summary": (rolling, "skill"),
        "summary_held_out": ([*held, "ebola"], "skill"),
        "summary_new": ([*rolling, *held, "ebola"], "skill_new"),
        "alerts": (["alerts_thailand", "alerts_vietnam"], "alert_record"),
        "replays": (CONFIG.replays, "replay"),
    }[wildcards.gathered]
    return [f"results/{name}/tables/{table}.csv" for name in names]


def evidence(wildcards):
    tables = [
        "summary",
        "summary_held_out",
        "summary_new",
        *SCORED_EPIDEMICS,
        "outlooks",
        "nowcasts",
        "alerts",
        *(["replays"] if CONFIG.replays else []),
    ]
    return [f"results/evaluate/{name}.csv" for name in tables] + [
        f"results/{name}/figures/replay.png" for name in CONFIG.replays
    ]
