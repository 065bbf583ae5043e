"""The project's own files: names in them, and writes that fail."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spreadcurves as sc
from spreadcurves import tables
from spreadcurves.files import atomic, file_stem


@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc"]), min_size=1)
    | st.sampled_from(["=1+1", "'=x", "NA", "-5", "@a", "007"])
)
def test_any_name_survives_a_csv_file_and_makes_a_file_name(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "table.csv"
    tables.write(pd.DataFrame({"region": [name], "value": [-1.5]}), path)
    assert tables.read(path)["region"].item() == name
    assert not path.read_text(encoding="utf-8").split("\n")[1].lstrip('"').startswith(("=", "+", "@"))
    assert (
        file_stem(name).isascii()
        and not set(file_stem(name)) & set("/\\.*?<>|:\"'")
        and file_stem(name) != file_stem(name + "*")
    )


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(sc.InputError, match="No space left"), atomic(tmp_path / "a") as temporary:
        temporary.write_text("ne")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
