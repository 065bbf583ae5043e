# Every key that docs/configuration.md documented at this release. All data are SIMULATED.
mirrors: [mirror]
offline: true
replicates: 2
replicates_per_job: 2
sources: sources.tsv
indicator_table: indicators.tsv
station_table: stations.tsv
services: { worldbank: "http://127.0.0.1:9/bank", who: "http://127.0.0.1:9/who", noaa: "http://127.0.0.1:9/noaa" }
validation: { replicates: 100 }
defaults:
  simulated: true
  seed: 7
studies:
  pinned:
    title: A simulated outbreak in four places
    outcome: admissions
    cases: cases.csv
    region: Ort
    date: Tag
    value: Neu
    counts: daily
    date_order: day_first
    decimal: comma
    duplicates: sum
    encoding: cp1252
    rename: { Sim Alt: Sim Neu }
    regions: [Sim Neu, Sim Süd, Sim West, Sim Ost]
    start: 2021-03-01
    end: 2021-04-09
    cleaning: authors
    covariates: covariates.csv
    models: [M1, M2, M3, dynamic, baseline]
    curves: [richards, gompertz]
    priors: { spread: proper, m1_size_factor: 50, m1_max_rate: 1.5, m1_margin_days: 200 }
    sampling:
      { sampler: tuned, chains: 2, warmup: 100, draws: 20, thin: 3, target_ess: 0, max_rhat: 1.1, max_sweeps: 500, monitor: all }
    backtest:
      test_days: [7]
      replicates: 4
      few_replicates: 1
      m1_size_factors: [10]
      clean_first: true
      sampling: { warmup: 100, draws: 20, target_ess: 0, monitor: regions }
    evaluation: { dates: [2021-04-02], horizons: [3, 7], models: [M2, dynamic] }
    forecast_days: 14
    levels: [2000, 5000]
    gamma: [0.9]
    epsilon: [100]
    flat_time: epsilon
    highlight: [Sim Ost]
    feature: [Sim West, Sim Neu]
    panels: 1
  # Keys that cannot stand beside those above. This study is read, not run.
  others:
    source: simulated.csv
    hindsight: simulated.csv
    edition: preprint_may
    sheet: Data
    regions: 3
    covariates: live
    compare_covariates: [published, rebuilt]
    indicators: april
    indicator_years: latest
    temperature: noaa
    backtest: { test_days: auto }
    evaluation: { dates: { first: 2021-03-20, last: 2021-04-03, every: 7 }, horizons: auto }
