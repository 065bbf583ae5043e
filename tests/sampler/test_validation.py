"""Both samplers keep the joint distribution, and the test notices when one does not."""

import shutil

import pytest

from released import released_columns
from spreadcurves.errors import InputError
from spreadcurves.models.growth.validation import require_pass, validate, validate_all
from support import ROOT, python


@pytest.mark.parametrize("sampler", ["tuned", "paper"])
@pytest.mark.slow
def test_every_model_and_curve(sampler):
    table = validate_all(sampler, 600)
    assert len(table.groupby(["model", "curve"])) == 9
    require_pass(table)
    assert list(table) == released_columns("validate")[f"results/validate/ranks_{sampler}.csv"]
    assert table.groupby(["model", "curve"])["correlation_with_start"].median().max() < 0.3


@pytest.mark.parametrize("sampler", ["tuned", "paper"])
@pytest.mark.parametrize("field", ["noise_shape", "spread_shape"])
def test_a_wrong_conjugate_update_fails(sampler, field):
    table = validate(
        sampler, "M2", "richards", 400, tamper=lambda prior: prior._replace(**{field: getattr(prior, field) + 1})
    )
    with pytest.raises(InputError, match="does not keep"):
        require_pass(table)


@pytest.mark.slow
def test_a_missing_hastings_term_fails(tmp_path):
    """The edit is to a copy of the source, so this also shows that the compile cache follows it."""
    shutil.copytree(ROOT / "workflow/spreadcurves", tmp_path / "spreadcurves")
    path = tmp_path / "spreadcurves/sampler/growth/tuned.py"
    assert "target - math.log(hastings)" in path.read_text()
    path.write_text(path.read_text().replace("target - math.log(hastings)", "target"))
    code = (
        "from spreadcurves.models.growth.validation import validate;"
        "print(validate('tuned', 'M2', 'richards', 2000).p_value.min())"
    )
    assert float(python(code, tmp_path, SPREADCURVES_CACHE=str(tmp_path / "cache")).communicate()[0]) < 1e-8
