# The settings, code and bytes whose change reruns a job.

from spreadcurves.files import sha256
from spreadcurves.models.registry import MODELS, SHIPPED_WEIGHTS
from spreadcurves.studies.config.input_files import MADE_BY_A_RUN
from spreadcurves.studies.source_files import PACKAGE, library_files, model_sources
from spreadcurves.studies.study import NAMED_SETS

# The registries import these by name, where `library` cannot follow.
MODEL_CODE = {file for model in MODELS for file in model_sources(model)} | {str(SHIPPED_WEIGHTS)}
PROVIDER_CODE = library_files(*PACKAGE.glob("covariates/providers/*.py"))


def settings(*keys):
    """Pass a rule only the study's settings that it uses, so that no other change reruns it."""
    return lambda wildcards: {key: getattr(STUDIES[wildcards.study], key) for key in (*keys, "simulated")}


def library(script):
    """Return the library files that a script imports, so that a change to them, and to no others, reruns it."""
    return library_files(ROOT / "workflow/scripts" / f"{script}.py")


def own_checksum(*keys):
    """Rerun on new bytes in a user's file even when it keeps an old date, as a download or `cp -p` leaves it."""

    def checksums(wildcards):
        values = [getattr(STUDIES[wildcards.study], key) for key in keys]
        paths = [path for value in values for path in (value if isinstance(value, list) else [value])]
        own = [path for path in paths if path and path not in NAMED_SETS and not MADE_BY_A_RUN.fullmatch(path)]
        return [sha256(path) for path in own if STANDALONE]

    return checksums
