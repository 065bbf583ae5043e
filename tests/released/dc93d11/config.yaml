# Every key that this release added. All data are SIMULATED.
offline: true
hubs: . # it holds the folder `hub`, which tests/simulated_hub.py writes
replays:
  replayed:
    hub: hub
    target: wk inc sim hosp
    rounds: { first: 2021-12-04, last: 2021-12-11 }
defaults:
  simulated: true
  sampling: &short { chains: 2, warmup: 100, draws: 20, thin: 3, target_ess: 0 }
studies:
  pinned:
    cases: cases.csv
    where: { disease: sim flu }
    as_of: 2022-01-06
    region: [region]
    date: date
    value: n
    counts: new
    weeks: mmwr
    dated_by: first_day
    missing: [X]
    suppressed: midpoint
    absent: missing
    incomplete: keep
    population: population.csv
    history: { cases: history.csv, value: admissions, counts: new }
    weights: weights.npz
    models: [wave, learned, ensemble]
    outlook: { start: 2021-08-01, end: 2022-04-30 }
    backtest: { test_days: [14], sampling: *short }
    evaluation: { dates: [] }
  submitted:
    hub: hub
    target: wk inc sim hosp
    round: 2021-12-18
    model_id: sim-pinned
    horizon_shift: 0
    sampling: { chains: 4, draws: 1000 }
    trends:
      - from: 2019-01-01
        categories: [large_decrease, decrease, stable, increase, large_increase]
        per: 100000
        least: 5
        stable: [1, 2, 3, 4]
        large: [5, 10, 15, 20]
