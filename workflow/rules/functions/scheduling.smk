# Under a limit on the rate of jobs, each job that ends leaves Snakemake's scheduler waking once more a second, for good.
# After some hundred jobs that takes a whole core. So its default limit, which no run comes near, is dropped.

SNAKEMAKES_LIMIT = 100, 1  # jobs and seconds


onstart:
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == SNAKEMAKES_LIMIT:
        workflow.scheduler.job_rate_limiter = None
