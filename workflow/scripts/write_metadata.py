"""Write the model's metadata for a hub, unless the file is there already."""

from pathlib import Path

from _job import Job, run, study_of

from spreadcurves.files import write_text
from spreadcurves.hubs.metadata import metadata_text
from spreadcurves.models.registry import MAIN_FORECASTER


def main(job: Job) -> None:
    study = study_of(job)
    if not Path(job.output[0]).exists():
        model = study.forecast_model
        write_text(metadata_text(study.required_hub(), model, model == MAIN_FORECASTER), job.output[0])


if __name__ == "__main__":
    run(main, globals())
