"""The library keeps the shape that docs/architecture.md describes."""

import ast
import textwrap

import pytest

from spreadcurves.models.registry import MODELS
from spreadcurves.studies.source_files import PACKAGE, library_files, model_sources
from support import QUICK, ROOT, copy_of_project, python, simulated_cases, snakemake, write_long

# From the bottom up. The loose modules lie below them all.
STAGES = ["sampler", "downloads", "cases", "covariates", "models", "hubs", "studies"]
STAGES += ["training", "results", "evaluation", "plots", "page"]


def height(path):
    folder = path.relative_to(PACKAGE).parts[0]
    return -1 if folder.endswith(".py") else STAGES.index(folder)


def test_imports_point_only_downwards():
    assert len(list(PACKAGE.glob("*.py"))) <= 9
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        assert max(height(PACKAGE / file) for file in library_files(path)) == height(path), path
        statements = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Import)]
        assert not any("spreadcurves" in ast.unparse(node) for node in statements), path  # these are not followed


def test_no_folder_is_crowded_and_each_has_its_tests():
    for folder in (path.parent for path in PACKAGE.rglob("__init__.py")):
        assert len(list(folder.glob("*.py"))) <= 16, folder
    for stage in set(STAGES) - {"plots"}:  # whole runs draw every figure
        assert list((ROOT / "tests" / stage).glob("test_*.py")), stage


def test_no_forecast_imports_the_training_code():
    for script in ("fit_model", "fit_backtest", "forecast_round", "build_forecasts", "build_report"):
        files = library_files(ROOT / f"workflow/scripts/{script}.py", *PACKAGE.glob("models/*/model.py"))
        assert not [file for file in files if (PACKAGE / file).is_relative_to(PACKAGE / "training")], script


def test_todays_forecaster_never_imports_the_frozen_one():
    files = library_files(PACKAGE / "models/learned/model.py", PACKAGE / "training/networks.py")
    assert len(files) > 10 and not [file for file in files if "frozen" in str(file)]


def test_only_the_registry_names_a_model():
    for path in [*(ROOT / "workflow").rglob("*.py"), *(ROOT / "workflow").rglob("*.smk")]:
        text = path.read_text(encoding="utf-8").replace('model: str = "M2"', "")  # the default of `fit`
        if path != PACKAGE / "models/registry.py" and path.name not in (
            "replay.py",
            "ranking.py",
        ):  # which name a hub's own models
            assert not [name for name in MODELS if f'"{name}"' in text or f"'{name}'" in text], path


def test_a_model_depends_on_its_own_code_only():
    growth, dynamic = ({path.split("spreadcurves/")[-1] for path in model_sources(name)} for name in ("M2", "dynamic"))
    assert {"sampler/vectormath.py", "sampler/growth/tuned.py", "curves.py"} <= growth
    assert "sampler/dynamic/kalman.py" in dynamic - growth
    assert not [
        path for path in growth | dynamic if path.startswith(("cases/formats", "cases/layout", "plots", "page"))
    ]


def test_planning_imports_neither_numba_nor_pandas():
    rules = [line for path in (ROOT / "workflow/rules").rglob("*.smk") for line in path.read_text().splitlines()]
    imports = [line for line in rules if line.startswith("from spreadcurves")]
    assert len(imports) > 8
    code = "\n".join([*imports, "import sys", f"load_config(__import__('pathlib').Path({str(ROOT)!r}), {{}})"])
    code += "\nprint({'numba', 'numpy', 'pandas'} & set(sys.modules))"
    assert python(code).communicate()[0].strip() == "set()"


@pytest.mark.slow
def test_the_model_of_the_architecture_page_works_end_to_end(tmp_path):
    section = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("### A model")[1]
    module, line = (textwrap.dedent(block.split("```")[0]) for block in section.split("```python\n")[1:3])
    root = copy_of_project(tmp_path / "code")
    models = root / "workflow/spreadcurves/models"
    (models / "steady.py").write_text(module)
    registry = (models / "registry.py").read_text()
    (models / "registry.py").write_text(registry.replace("_LINES = (\n", f"_LINES = (\n    {line}"))
    write_long(simulated_cases(3, 15), tmp_path / "s.csv")
    settings = {"cases": "s.csv", "models": ["steady"], "sampling": QUICK, "backtest": {"test_days": [3]}}
    snakemake(tmp_path, root=root, config=settings | {"evaluation": {"dates": ["2021-01-12"], "horizons": [3]}})
    assert "beat the hubs&#39; baseline" in (tmp_path / "results/s/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "results/s/hubverse/steady.csv").is_file()
