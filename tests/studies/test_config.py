"""Settings, their checks and their messages."""

import pytest

import spreadcurves as sc
from spreadcurves.cases.options import Reading
from spreadcurves.settings import Priors, Sampling
from spreadcurves.studies.config.loading import load_config
from spreadcurves.studies.study import Study
from support import ROOT


def test_the_config_and_the_library_share_their_defaults():
    study = load_config(ROOT, {"cases": "a.csv"}).studies["a"]
    assert (study.sampling, study.priors, study.reading) == (Sampling(), Priors(), Reading())


def test_a_job_cannot_read_a_setting_that_its_rule_does_not_declare():
    study = Study.part({"levels": [10]})
    assert study.levels == [10]
    with pytest.raises(AttributeError, match="gamma"):
        study.gamma  # noqa: B018


def test_command_line_text_is_converted():
    settings = load_config(
        ROOT,
        {
            "offline": "true",
            "replicates": "3",
            "cases": "in/my {file}.csv",
            "regions": "5",
            "models": "M1",
            "gamma": ["0.5"],
        },
    )
    study = settings.studies[settings.default_studies[0]]
    assert settings.offline is True and settings.default_studies == ["my _file_"]
    assert (study.selection.regions, study.models, study.gamma, study.backtest.replicates) == (5, ["M1"], [0.5], 3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"replicate": 2}, "unknown setting `replicate`. Did you mean 'replicates'"),
        (
            {"studies": {"demo": {"backtest": {"test_day": [2]}}}},
            "`studies.demo.backtest.test_day`. Did you mean 'test_days'",
        ),
        ({"cases": "a.csv", "curves": ["gomperz"]}, "Did you mean 'gompertz'"),
        ({"cases": "a.csv", "regions": [False]}, "in quotes"),
        ({"cases": "a.csv", "start": "1/2/2020"}, "2020-03-31"),
        ({"cases": "a.csv", "models": ["M3"]}, "M3 needs `covariates`"),
        ({"studies": {"../up": {"cases": "a.csv"}}}, "becomes a folder"),
        ({"studies": {"mine": {}}}, "set either `cases`"),
        ({"gamma": [0.9]}, "belongs under `studies.NAME`"),
    ],
)
def test_bad_settings_are_named(overrides, message):
    with pytest.raises(sc.InputError, match=message):
        load_config(ROOT, overrides)


def test_a_key_set_twice_is_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("studies:\n  a:\n    seed: 1\n    seed: 2\n")
    with pytest.raises(sc.InputError, match="line 4: `seed` is set twice"):
        load_config(ROOT, {}, [tmp_path / "c.yaml"])
