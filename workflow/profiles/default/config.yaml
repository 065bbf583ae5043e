# Snakemake applies this to every run.
scheduler: greedy # the default scheduler stalls on thousands of jobs
rerun-incomplete: true # outputs are written atomically, so a job that was cut off can simply run again
quiet: [rules] # progress and errors only; --quiet host shows every job's files and reasons
conda-not-block-search-path-envvars: true # under --sdm conda, jobs find a checkout's library by PYTHONPATH
