# The seasons and first waves on which `evaluate` scores outlooks.
#
# epidemic  an entry of epidemics.yaml, forecast with weights that never saw its disease; or
# study     a replay, forecast from the versions of the time with the shipped weights, which end before these seasons
# rival     seasons: a rule from the earlier ones; or a model
# windows   the first and last day of each season or wave
# days      when it is forecast, in days after the window's first

us_influenza_2023: { study: replay_flusight_2023, rival: seasons, windows: [[2023-10-01, 2024-05-31]], days: &winter [69, 90, 111, 132, 153] }
us_influenza_2024: { study: replay_flusight_2024, rival: seasons, windows: [[2024-10-01, 2025-05-31]], days: *winter }
germany_influenza: # the last five seasons, but for those that the pandemic cut short or suppressed
  epidemic: germany_influenza
  rival: seasons
  windows:
    - [2017-10-01, 2018-05-31]
    - [2018-10-01, 2019-05-31]
    - [2022-10-01, 2023-05-31]
    - [2023-10-01, 2024-05-31]
    - [2024-10-01, 2025-05-31]
  days: *winter
brazil_dengue:
  epidemic: brazil_dengue
  rival: seasons
  windows:
    - [2019-10-01, 2020-07-31]
    - [2020-10-01, 2021-07-31]
    - [2021-10-01, 2022-07-31]
    - [2022-10-01, 2023-07-31]
    - [2023-10-01, 2024-07-31]
  days: [84, 112, 140, 168, 196]
paper_2020: { epidemic: paper_2020, rival: M2, windows: [[2020-01-22, 2020-06-30]], days: [64, 78, 92, 113, 127] }
haiti_cholera: { epidemic: haiti_cholera, rival: M2, windows: [[2010-10-17, 2011-04-23]], days: [48, 69, 90, 111, 132] }
ebola: { epidemic: ebola, rival: M2, windows: [[2014-03-22, 2014-12-31]], days: [132, 163, 193, 224, 254] }
