# Every setting and every built-in study. Override any of it with --config KEY=VALUE or --configfile FILE.
# docs/configuration.md explains each key.

mirrors: [resources/mirror, ../shared/mirror] # searched by checksum before the network; missing ones are skipped
offline: false # true forbids the network
replicates: null # a number overrides every study's backtest.replicates
replicates_per_job: 50 # changes how fits are shared out, never their results
sources: null # a table like resources/sources.tsv, whose rows add to or replace its own
indicator_table: null # a table to use in place of resources/indicators.tsv
station_table: null # a table to use in place of resources/stations.tsv
services: {} # other base URLs for worldbank, who or noaa; for `covariates: live` and `temperature: noaa`
validation: # the `validate` target
  replicates: 5000
hubs: null # a folder that holds the hubs of `replays`, below, for the `evaluate` target

# What a study is unless it says otherwise.
defaults:
  title: null # the study's name
  outcome: cases # the word on axes and in hubverse targets
  simulated: false # true marks every figure, table and page

  # The data: `cases`, a file of yours or a folder of its snapshots, or `source`, a file of the registry (or `simulated`).
  cases: null
  source: null
  # How to read it. null means: recognise it, and stop if it is ambiguous.
  where: {} # column: a value or a list; keep only these rows
  as_of: null # read a versioned file as it stood on this date; the newest
  region: null # a column, or several to join
  date: null # a column, or [start, end], or [year, week]
  value: null
  # cumulative, new (or daily), rates, rows (one a case), to_date (totals that reset), rolling (7-day sums) or
  # increments (each row adds to its date's count on its report date)
  counts: null
  report_date: null # the column that says when a row was reported: a date, or a delay
  time_zone: null # such as Europe/Berlin: where timestamps get their dates
  weeks: null # iso or mmwr
  dated_by: null # first_day or last_day: which end of its period a plain date is
  missing: null # codes for no report, such as [-99, X]
  suppressed: null # unknown, midpoint or zero: what <5 counts as
  absent: null # zero or missing: what a period without a row means
  blank: null # zero or missing: what an empty cell means
  incomplete: null # keep, drop (last periods that look incomplete), or a number of last periods to drop
  date_order: null # day_first, month_first or year_first
  decimal: null # point or comma
  duplicates: null # last or sum
  encoding: null
  sheet: null
  rename: {} # old region name: new name

  regions: null # all but aggregates; or a list; or a number, for the largest N at each forecast date
  start: null # first and last date used; totals of new counts run from `start`
  end: null
  cleaning: standard # standard, authors or none
  population: null # a file of regions and their populations
  history: null # a file of older or related series; or {cases: FILE} or {source: FILE}, with settings to read it
  predictors: null # other signals: columns of the case file, or NAME: {cases: FILE, ...}; for a hub, its other targets
  maximum: null # the highest possible value; 100 for a percentage and 1 for a proportion, where the file says so

  # The weekly briefing. docs/briefing.md shows each of these.
  outcomes: null # several things to forecast: columns of the case file, or NAME: {the settings for reading that differ}
  sums: {} # NAME: [outcomes]
  groups: {} # NAME: [regions]
  thresholds: null # a number, a table or file by region, {per_100k: X} or usual; or one of these for each outcome or sum
  map: null # a GeoJSON file of the regions

  # A forecast hub, in place of `cases`. docs/hubs.md shows how to submit.
  hub: null # its folder
  target: null # what to forecast: a target, a list of them, or all, which is the default
  round: null # the round to write a file for, or next
  stale_days: null # stop if the data end more than this before the round; two and a half weeks, or longer periods
  blend: null # another model in the hub, or a folder of its files, to average with ours
  blend_weight: 0.5 # of that model
  rounds: {} # {first: DATE, last: DATE}: the rounds that `replay` forecasts and scores
  model_id: spreadcurves-ensemble # team-model
  horizon_shift: null # days from a round's date to the end of its horizon 0; from the hub's own files
  # What a hub's five categories of change mean, for rounds from a date. These are FluSight's. From the last period
  # before horizon 0, a change is stable below `least` cases or `stable` per `per` people, and large from `large`.
  trends:
    - &trend
      from: 2023-08-01
      categories: [large_decrease, decrease, stable, increase, large_increase]
      per: 100000
      least: 10
      stable: [1, 1, 2, 2.5] # by horizon, from 0
      large: [2, 3, 4, 5]
    - { <<: *trend, from: 2024-08-01, stable: [0.3, 0.5, 0.7, 1], large: [1.7, 3, 4, 5] }

  covariates: null # for M3: a file of yours, published, rebuilt, live or simulated
  compare_covariates: [] # further sets to fit M3 on
  indicators: journal # or april: which list of the indicator table `rebuilt` and `live` use
  indicator_years: table # table, or latest for each country's most recent value
  temperature: published # where `rebuilt` gets it: published or noaa

  models: null # M2, dynamic and ensemble, and M3 when there are covariates; for a hub, ensemble alone
  curves: [richards] # richards, gompertz, logistic; the first is the main one
  weights: null # a file that the target `learn` wrote, in place of the shipped one
  seed: 1
  priors:
    spread: auto # paper (1/variance), proper, or auto: proper when few regions are sizeable
    m1_size_factor: 100 # M1's flat box: final size up to this many times the largest count so far,
    m1_max_rate: 2 # rate up to this much a day,
    m1_margin_days: 365 # and lag within this many days of the data
  sampling: &sampling
    sampler: tuned # or paper
    chains: 4
    warmup: 600
    draws: 1000
    thin: 2
    target_ess: 400 # the run doubles until every parameter has this bulk ESS
    max_rhat: 1.01 # and this R-hat,
    max_sweeps: 64000 # or a chain would pass this many sweeps
    monitor: all # or regions: only the parameters that forecasts come from

  backtest:
    test_days: auto # a list of d, the days held out; [] for none; auto sizes it to the data
    replicates: 1
    few_replicates: 3 # for `dynamic` and the boxes below
    m1_size_factors: [] # other boxes for M1, to show how much its errors depend on the box
    clean_first: false # true cleans before cutting, as the paper does, which lets later data leak in
    sampling: { warmup: 300, draws: 250, thin: 2, target_ess: 100, max_rhat: 1.05, max_sweeps: 4000, monitor: regions }
  evaluation:
    dates: auto # a list; or {first, last, every}; [] for none
    horizons: auto # days ahead
    models: null # the study's models; baseline is always added

  forecast_days: null # the horizon; four weeks, or four of the data's periods if those are longer
  outlook: { start: null, end: null } # the season or wave to sum up; the current one, found from the data
  levels: [10000, 100000] # final sizes that separate level 1, 2 and 3
  gamma: [0.9, 0.99, 0.999, 0.9999] # flat time: this share of the final size is reached
  epsilon: [100000, 10000, 1000, 100] # flat time: this many cases are still to come
  flat_time: gamma # which of the two the figures mark
  highlight: null # regions of figure 1; the eight largest
  feature: null # the first is the home region of the report and of figure 7, and the rest are those of figure 8
  panels: 20 # how many of the largest regions get a figure of their own
  edition: null # rows of resources/published.csv to compare with
  hindsight: null # a later file of the registry that shows what followed

studies:
  plos2020: &paper
    title: Lee, Lei and Mallick (2020), data to 14 May 2020
    source: jhu/confirmed_global_2020-05-14.csv
    rename: { "Korea, South": South Korea }
    regions:
      [US, Russia, Spain, United Kingdom, Italy, Brazil, France, Germany, Iran, China, India, Peru, Canada, Belgium,
       Saudi Arabia, Netherlands, Chile, Pakistan, Switzerland, Portugal, Sweden, Qatar, Singapore, Ireland,
       United Arab Emirates, Poland, Japan, Israel, Romania, Austria, Indonesia, Philippines, South Korea, Denmark,
       Egypt, Czechia, Norway, Australia, Malaysia, Finland]
    cleaning: authors
    covariates: published
    compare_covariates: [rebuilt]
    models: [M1, M2, M3, dynamic]
    priors: { spread: paper }
    backtest:
      test_days: [2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28]
      replicates: 50
      m1_size_factors: [10, 1000]
      clean_first: true
    evaluation: { dates: { first: 2020-04-16, last: 2020-05-07, every: 7 }, models: [M3, dynamic] }
    highlight: [US, Russia, United Kingdom, Brazil, Germany, China, India, South Korea]
    feature: [US, Russia, United Kingdom, Brazil]
    edition: plos2020
    hindsight: jhu/confirmed_global_2023-03-09.csv

  preprint_may: &preprint
    <<: *paper
    title: The preprint with data to 1 May 2020
    source: jhu/confirmed_global_2020-05-01.csv
    compare_covariates: []
    models: [M1, M2, M3]
    backtest: { test_days: [5, 6, 7, 8, 9, 10, 20, 22, 24, 26, 28], replicates: 20, clean_first: true }
    evaluation: { dates: [] }
    flat_time: epsilon
    highlight: [US, Spain, Italy, United Kingdom, Brazil, China, India, South Korea]
    feature: [US, Italy, United Kingdom, Brazil]
    edition: preprint_may
    hindsight: null

  preprint_april:
    <<: *preprint
    title: The Gompertz preprint with data to 9 April 2020
    source: jhu/confirmed_global_2020-04-09.csv
    regions:
      [US, Spain, Italy, France, Germany, China, Iran, United Kingdom, Belgium, Switzerland, Netherlands, Canada, Brazil,
       Portugal, Austria, South Korea, Russia, Israel, Sweden, India, Ireland, Norway, Australia, Chile, Denmark, Poland,
       Czechia, Peru, Romania, Japan, Pakistan, Malaysia, Philippines, Indonesia, Saudi Arabia, Luxembourg,
       United Arab Emirates, Finland, Thailand, Qatar, Greece, Singapore, Egypt, Iceland, Iraq, Estonia, Slovenia,
       Kuwait, Bahrain, Lebanon]
    covariates: rebuilt
    indicators: april
    curves: [gompertz]
    backtest:
      test_days: [5, 6, 7, 8, 9, 10, 22, 24, 26, 28, 30]
      replicates: 20
      clean_first: true
    feature: [US, Spain, United Kingdom, Brazil]
    edition: preprint_april

  # The paper's question again, with a sound noise model, and a prior that has seen no COVID-19.
  revisited:
    <<: *paper
    title: The paper's data to 14 May 2020, with wave beside M3
    covariates: rebuilt
    compare_covariates: []
    models: [M3, wave]
    weights: results/learn/weights_without_covid.npz
    backtest: { test_days: [] }
    evaluation: { dates: [] }
    outlook: { start: 2020-01-22, end: 2020-06-30 }

  demo:
    title: A simulated outbreak
    source: simulated
    covariates: simulated
    models: [M1, M2, M3, dynamic]
    backtest: { test_days: [7, 14], replicates: 5 }
    evaluation: { dates: [2021-05-15, 2021-05-22], horizons: [7, 14], models: [M3, dynamic] }
    panels: 4

  demo_seasons: # the target `demo` runs this too
    title: Simulated weekly admissions, early in a fourth winter
    source: simulated_seasons
    outcome: admissions
    models: [ensemble]
    levels: [1000, 5000]
    backtest: { test_days: [] }
    evaluation: { dates: [2024-01-06, 2024-02-17, 2024-11-23] }

  demo_briefing: # and this
    title: A simulated weekly briefing
    source: simulated_reports
    outcome: admissions
    outcomes: { influenza: { value: influenza_admissions }, RSV: { value: rsv_admissions } }
    sums: { influenza and RSV: [influenza, RSV] }
    groups: { Sim Coast: [Sim Arden, Sim Brisa, Sim Côte Verte] }
    predictors: [emergency_visits]
    thresholds: { influenza and RSV: { per_100k: 12 } }
    population: results/demo_briefing/simulated/population.csv
    map: results/demo_briefing/simulated/map.geojson
    evaluation: { dates: [2023-12-09, 2023-12-30, 2024-01-20, 2024-11-16, 2024-11-30] }

  # Examples of a study of one's own: write `cases: FILE` where these have `source`.
  italy:
    title: COVID-19 in Italy's regions, to 6 May 2020
    source: outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv
    levels: [1000, 10000]

  italy_tests: # the paper's open question: covariates that change over time
    title: Tests and cases of COVID-19 in Italy's regions, to 6 May 2020
    source: outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv
    predictors: { tests: { value: tamponi, counts: cumulative } }
    models: [wave]
    weights: results/learn/weights_without_covid.npz
    levels: [1000, 10000]
    backtest: { test_days: [] }
    evaluation: { dates: [] }

  ebola: &ebola
    title: Ebola in West Africa, 2014
    source: outbreaks/ebola_2014_country_timeseries.csv
    rename: { SierraLeone: Sierra Leone }
    regions: [Guinea, Liberia, Sierra Leone]
    levels: [1000, 5000]
    epsilon: [100, 10]

  # The `evaluate` target: rolling forecasts, with the chains of a main fit.
  evaluate_countries: &rolling
    title: The 40 largest countries, 2020
    source: jhu/confirmed_global_2023-03-09.csv
    end: 2021-01-23
    regions: 40
    models: [dynamic, ensemble]
    backtest: { test_days: [], sampling: *sampling }
    evaluation: { dates: { first: 2020-04-04, last: 2020-12-26, every: 14 }, horizons: [7, 14, 21, 28] }

  evaluate_states: &states
    <<: *rolling
    title: The 50 largest US states and territories, 2020 to 2021
    source: outbreaks/nyt_us-states_2021-03.csv
    end: 2021-02-27
    regions: 50
    evaluation: { dates: { first: 2020-04-11, last: 2021-01-30, every: 14 }, horizons: [7, 14, 21, 28] }

  evaluate_italy: &italy
    <<: *rolling
    title: Italy's regions, spring 2020
    source: outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv
    end: null
    regions: null
    evaluation: { dates: { first: 2020-03-14, last: 2020-04-04, every: 7 }, horizons: [7, 14, 21, 28] }

  # The shipped weights learnt from those epidemics. These score weights that never saw their disease.
  held_out_countries: { <<: *rolling, models: [ensemble], weights: &no_covid results/learn/weights_without_covid.npz }
  held_out_states: { <<: *states, models: [ensemble], weights: *no_covid }
  held_out_italy: { <<: *italy, models: [ensemble], weights: *no_covid }
  held_out_ebola: { <<: *ebola, models: [ensemble], weights: results/learn/weights_without_ebola.npz }

  # Alerts for the endemic channel, three months ahead, by weights that never saw dengue.
  alerts_vietnam: &dengue_alerts
    title: Dengue in Vietnam's provinces
    source: surveillance/vietnam_dengue_monthly.csv
    region: location
    value: disease_cases
    models: [ensemble]
    weights: results/learn/weights_without_dengue.npz
    thresholds: usual
    forecast_days: 90
    backtest: { test_days: [] }
    evaluation: { dates: { first: 2003-01-31, last: 2010-09-30, every: 61 } }
  alerts_thailand:
    <<: *dengue_alerts
    title: Dengue in Thailand's provinces
    source: corpus/thailand_dengue_climate.csv
    evaluation: { dates: { first: 2003-01-31, last: 2022-09-30, every: 152 } }

# Studies that `evaluate` replays where `hubs` holds their folders.
replays:
  replay_flusight_2023:
    hub: flusight
    target: wk inc flu hosp
    rounds: { first: 2023-10-01, last: 2024-05-31 }
  replay_flusight_2024:
    hub: flusight
    target: wk inc flu hosp
    rounds: { first: 2024-11-01, last: 2025-05-31 }
  replay_flusight_2025: # a test: no design may be chosen on it
    hub: flusight_2026
    target: wk inc flu hosp
    rounds: { first: 2025-11-01, last: 2026-05-31 }
  replay_flusight_2025_visits:
    hub: flusight_2026
    target: wk inc flu prop ed visits
    rounds: { first: 2025-11-01, last: 2026-05-31 }
  replay_covid:
    hub: covid
    target: wk inc covid hosp
    rounds: { first: 2024-11-23, last: 2025-06-07 }
    history: { source: surveillance/nhsn_2024-11-22.csv, value: totalconfc19newadm } # the hub's own data begin that month
  replay_respicast:
    hub: respicast
    target: ILI incidence
    rounds: { first: 2024-10-23, last: 2025-06-07 }
