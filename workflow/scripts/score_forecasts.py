"""Score rolling forecasts as the hubs do: those of totals, or those of new counts."""

from _job import Job, run, write_table

from spreadcurves import tables
from spreadcurves.evaluation.backtest import task_name
from spreadcurves.evaluation.rolling import evaluate
from spreadcurves.studies.data.data_files import read_outcomes
from spreadcurves.studies.fits.plan import read_plan


def main(job: Job) -> None:
    plan, scored = read_plan(job.input.plan), {}
    for outcome, reported in read_outcomes(job.input.reported).items():
        paths = [path for path in job.input.batches if plan.tasks[task_name(path)].outcome == outcome]
        scored[outcome] = evaluate(paths, plan, reported, job.params.of_new_counts)
    for name, path in job.output.items():
        write_table(job, tables.join_outcomes({outcome: getattr(one, name) for outcome, one in scored.items()}), path)


if __name__ == "__main__":
    run(main, globals())
