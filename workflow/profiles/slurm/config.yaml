# snakemake --profile workflow/profiles/slurm STUDY      (docs/clusters.md)
executor: slurm
jobs: 200
local-cores: 2 # downloads and planning stay on the submit host
retries: 2 # memory and time grow with each attempt
latency-wait: 60
# Fits work out their own needs from the size of the data. These are for the other rules.
default-resources:
  mem_mb: attempt * (1500 + 25 * input.size_mb)
  runtime: attempt * (15 + input.size_mb / 10)
# Eight backtest jobs go into one Slurm job, so that the queue sees minutes of work, not seconds.
groups:
  fit_backtest: backtest
group-components:
  backtest: 8
