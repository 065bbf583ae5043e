# snakemake --profile workflow/profiles/slurm STUDY      (docs/clusters.md)
executor: slurm
jobs: 200
local-cores: 2 # downloads and planning stay on the submit host
retries: 2 # memory and time grow with each attempt
latency-wait: 60
# Eight backtest jobs take turns in one Slurm job on one CPU, so that the queue sees minutes of work, not seconds.
groups:
  fit_backtest: backtest
group-components:
  backtest: 8
resources:
  turns: 1
set-resource-scopes:
  turns: local
