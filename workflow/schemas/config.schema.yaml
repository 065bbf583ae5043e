$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of spreadcurves. config.yaml holds the defaults and explains them.

$defs:
  text: &text { type: [string, "null"], minLength: 1 }
  flag: &flag { type: boolean }
  count: &count { type: integer, minimum: 1 }
  positive: &positive { type: number, exclusiveMinimum: 0 }
  date: &date { type: [string, "null"], format: date }
  names: &names { type: [array, "null"], items: { type: string }, minItems: 1, uniqueItems: true }
  days: &days { type: [array, string], pattern: ^auto$, items: { type: integer, minimum: 1, maximum: 3650 }, uniqueItems: true }
  members: &members { type: object, additionalProperties: { type: array, items: { type: string }, minItems: 1, uniqueItems: true } }
  address: { type: string, pattern: "^https?://" }
  models: &models # the names come from the registry of models
    { type: [array, "null"], items: {}, minItems: 1, uniqueItems: true }
  sampling: &sampling
    type: object
    additionalProperties: false
    properties:
      sampler: { enum: [tuned, paper] }
      chains: *count
      warmup: { type: integer, minimum: 0 }
      draws: { type: integer, minimum: 8 }
      thin: *count
      target_ess: { type: number, minimum: 0 }
      max_rhat: { type: number, minimum: 1 }
      max_sweeps: *count
      monitor: { enum: [all, regions] }
  study: &study
    type: object
    additionalProperties: false
    properties:
      title: *text
      outcome: { type: string, minLength: 1 }
      simulated: *flag
      cases: *text
      source: *text
      region: &columns { type: [string, array, "null"], minLength: 1, items: { type: string }, minItems: 1, uniqueItems: true }
      date: { <<: *columns, maxItems: 3 }
      value: *text
      counts: { enum: [cumulative, new, daily, rates, rows, to_date, rolling, increments, null] }
      report_date: *text
      time_zone: *text
      where: { type: object, propertyNames: { type: string } }
      as_of: *date
      weeks: { enum: [iso, mmwr, null] }
      dated_by: { enum: [first_day, last_day, null] }
      missing: { type: [array, "null"], items: {} }
      suppressed: { enum: [unknown, midpoint, zero, null] }
      absent: { enum: [zero, missing, null] }
      blank: { enum: [zero, missing, null] }
      incomplete: { type: [string, integer, "null"], pattern: ^(keep|drop)$, minimum: 0 }
      date_order: { enum: [day_first, month_first, year_first, null] }
      decimal: { enum: [point, comma, null] }
      duplicates: { enum: [last, sum, null] }
      encoding: *text
      sheet: *text
      rename: { type: object, propertyNames: { type: string }, additionalProperties: { type: string, minLength: 1 } }
      regions: { type: [array, integer, "null"], items: { type: string }, minItems: 1, uniqueItems: true, minimum: 1 }
      start: *date
      end: *date
      population: *text
      history: { type: [string, object, "null"], additionalProperties: false } # its keys are those for reading a file
      predictors: { type: [array, object, "null"], items: { type: string }, uniqueItems: true } # each is like `history`
      maximum: { type: [number, "null"], exclusiveMinimum: 0 }
      outcomes: { type: [array, object, "null"], items: { type: string }, uniqueItems: true } # likewise
      sums: *members
      groups: *members
      thresholds: {} # it has many forms, which studies/config/series.py checks
      map: *text
      hub: *text
      target: { type: [string, array, "null"], items: { type: string }, minItems: 1, uniqueItems: true }
      stale_days: { type: [integer, "null"], minimum: 0 }
      blend: *text
      blend_weight: { type: number, minimum: 0, maximum: 1 }
      round: { type: [string, "null"], pattern: "^[\\w-]+$" }
      rounds: { type: object, additionalProperties: false, properties: { first: &day { type: string, format: date }, last: *day } }
      model_id: { type: string, pattern: "^[A-Za-z0-9_+]+-[A-Za-z0-9_+]+$" }
      horizon_shift: { type: [integer, "null"] }
      trends:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [from, categories, per, least, stable, large]
          properties:
            from: *day
            categories: { type: array, items: { type: string }, minItems: 5, maxItems: 5 }
            per: *positive
            least: { type: number }
            stable: { type: array, items: *positive }
            large: { type: array, items: *positive }
      cleaning: { enum: [standard, authors, none] }
      covariates: *text
      compare_covariates: { type: array, items: { enum: [published, rebuilt, live] }, uniqueItems: true }
      indicators: { enum: [journal, april] }
      indicator_years: { enum: [table, latest] }
      temperature: { enum: [published, noaa] }
      models: *models
      curves: { type: array, items: { enum: [richards, gompertz, logistic] }, minItems: 1, uniqueItems: true }
      weights: *text
      seed: { type: integer, minimum: 0 }
      priors:
        type: object
        additionalProperties: false
        properties:
          spread: { enum: [auto, paper, proper] }
          m1_size_factor: &factor { type: number, exclusiveMinimum: 1 }
          m1_max_rate: *positive
          m1_margin_days: *positive
      sampling: *sampling
      backtest:
        type: object
        additionalProperties: false
        properties:
          test_days: *days
          replicates: *count
          few_replicates: *count
          m1_size_factors: { type: array, items: *factor, uniqueItems: true }
          clean_first: *flag
          sampling: *sampling
      evaluation:
        type: object
        additionalProperties: false
        properties:
          dates:
            type: [string, array, object]
            pattern: ^auto$
            items: *day
            uniqueItems: true
            required: [first, last, every]
            additionalProperties: false
            properties: { first: *day, last: *day, every: *count }
          horizons: { <<: *days, minItems: 1 }
          models: *models
      forecast_days: { type: [integer, "null"], minimum: 7, maximum: 3650 }
      outlook: { type: object, additionalProperties: false, properties: { start: *date, end: *date } }
      levels: { type: array, items: *positive, uniqueItems: true }
      gamma: { type: array, items: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }, minItems: 1, uniqueItems: true }
      epsilon: { type: array, items: *positive, minItems: 1, uniqueItems: true }
      flat_time: { enum: [gamma, epsilon] }
      highlight: *names
      feature: *names
      panels: *count
      edition: { enum: [plos2020, preprint_may, preprint_april, null] }
      hindsight: *text

type: object
additionalProperties: false
properties:
  mirrors: { type: array, items: { type: string } }
  offline: *flag
  replicates: { type: [integer, "null"], minimum: 1 }
  replicates_per_job: *count
  sources: *text
  indicator_table: *text
  station_table: *text
  services: { type: object, additionalProperties: false } # the keys come from the registry of providers
  validation: { type: object, additionalProperties: false, properties: { replicates: { type: integer, minimum: 100 } } }
  hubs: *text
  replays: { type: object, additionalProperties: *study }
  defaults: *study
  studies: { type: object, propertyNames: { type: string }, additionalProperties: *study }
