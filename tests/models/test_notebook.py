"""What someone at a prompt or in a notebook needs of the library."""

import inspect

import numpy as np
import pytest

import spreadcurves as sc
from released import SECOND
from spreadcurves.models import chains
from spreadcurves.models.registry import SHIPPED_WEIGHTS
from support import QUICK, simulated_cases, simulated_seasons, steady

pytestmark = pytest.mark.filterwarnings("ignore")
NEW = simulated_seasons(3, 70)


def test_dir_lists_the_public_names_and_each_has_help():
    assert set(dir(sc)) == {*sc.__all__, "__version__"}
    assert all(inspect.getdoc(getattr(sc, name)) for name in sc.__all__)
    for function in (sc.fit, sc.read_cases):
        assert not [
            name for name in inspect.signature(function).parameters if name not in f"{function.__doc__} path options"
        ]


def test_a_curves_summary_has_its_parameters_and_its_plot_the_curve():
    fit = sc.fit(cases := simulated_cases(3, 60), model="M1", **QUICK)
    table = fit.summary()
    assert list(table.loc["Sim 01"].index) == ["theta1", "theta2", "theta3", "xi"]
    assert table.loc[("Sim 01", "theta1"), "mean"] == pytest.approx(
        float(fit.posterior["theta1"].sel(region="Sim 01").mean())
    )
    reported, median = fit.plot("Sim 01").axes[0].lines
    assert np.interp(reported.get_xydata()[-1, 0], *median.get_xydata().T) == pytest.approx(cases.iloc[-1, 1], rel=0.02)
    assert "M1 to running totals of 3 regions, by day, 2021-01-01 to 2021-03-01" in repr(fit) and "R-hat" in repr(fit)


@pytest.mark.parametrize(("frequency", "level"), [("D", 4900), ("W-SAT", 700)])
def test_a_forecasts_summary_and_plot_have_the_next_weeks(frequency, level):
    fit = sc.fit(steady(frequency, periods=150), model="ensemble", counts="new", draws=100)
    table, figure = fit.summary(), fit.plot()
    assert table.shape == (4 * 4, 5) and table.loc["B", "median"].to_numpy() == pytest.approx(level, rel=0.15)
    assert figure._repr_png_().startswith(b"\x89PNG") and figure.axes[0].lines[1].get_ydata()[0] == pytest.approx(
        700, rel=0.15
    )
    with pytest.raises(sc.InputError, match=r"no region 'b'\. Did you mean 'B'"):
        fit.plot("b")


def test_the_readers_take_a_dataframe():
    np.testing.assert_array_equal(sc.read_new_cases(NEW.stack().rename("new_cases").reset_index()), NEW)
    covariates = NEW.T.iloc[:, :2].set_axis(["a", "b"], axis=1)
    np.testing.assert_array_equal(sc.read_covariates(covariates), covariates)


def test_a_long_fit_shows_a_bar_where_one_can_be_redrawn(monkeypatch, capsys):
    monkeypatch.setattr(chains, "_can_redraw", lambda: True)
    monkeypatch.setattr(chains, "_BAR_SECONDS", 0.0)
    monkeypatch.setattr(chains, "_PIECE", 100)
    monkeypatch.setattr(chains, "tqdm", lambda *given, tqdm=chains.tqdm, **named: tqdm(*given, mininterval=0, **named))
    sc.fit(simulated_cases(), **QUICK)
    assert "sampling:" in (shown := capsys.readouterr().err) and "%|" in shown


@pytest.mark.parametrize("path", [SHIPPED_WEIGHTS, SECOND / "weights.npz"], ids=["version 2", "version 1"])
@pytest.mark.parametrize("fault", ["not a number", "shorter", "flat"])
def test_faulty_weights_get_an_input_error(path, fault, tmp_path):
    with np.load(path) as stored:
        arrays = dict(stored)
    for number, (name, values) in enumerate(arrays.items()):
        if values.ndim and values.dtype.kind == "f" and values.shape[-1] > 1:
            changed = {"not a number": values * np.nan, "shorter": values[..., :-1], "flat": values.ravel()[:7]}[fault]
            np.savez(tmp_path / f"{number}.npz", **arrays | {name: changed})
            with pytest.raises(sc.InputError, match="Cannot read the weights"):
                sc.fit(NEW, model="ensemble", counts="new", draws=10, weights=tmp_path / f"{number}.npz").samples()
