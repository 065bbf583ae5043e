# The seasons and first waves on which `evaluate` scores outlooks.
#
# epidemic  an entry of epidemics.yaml, forecast with weights that never saw its disease; or
# study     a replay, forecast from the versions of the time with the shipped weights, which end before these seasons
# panel     with a test source of corpus.yaml as the epidemic: which of its panels; forecast with the shipped weights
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
  days: &spring [84, 112, 140, 168, 196]
paper_2020: { epidemic: paper_2020, rival: M2, windows: [[2020-01-22, 2020-06-30]], days: [64, 78, 92, 113, 127] }
haiti_cholera: { epidemic: haiti_cholera, rival: M2, windows: [[2010-10-17, 2011-04-23]], days: [48, 69, 90, 111, 132] }
ebola: { epidemic: ebola, rival: M2, windows: [[2014-03-22, 2014-12-31]], days: [132, 163, 193, 224, 254] }

# A check: choose no setting of the outlook by these. Each has its last five whole seasons before 2020.
us_ili:
  epidemic: us_ili
  rival: seasons
  windows:
    - [2014-10-01, 2015-05-31]
    - [2015-10-01, 2016-05-31]
    - [2016-10-01, 2017-05-31]
    - [2017-10-01, 2018-05-31]
    - [2018-10-01, 2019-05-31]
  days: *winter
hungary_chickenpox:
  epidemic: hungary_chickenpox
  rival: seasons
  windows:
    - [2009-10-01, 2010-08-31]
    - [2010-10-01, 2011-08-31]
    - [2011-10-01, 2012-08-31]
    - [2012-10-01, 2013-08-31]
    - [2013-10-01, 2014-08-31]
  days: *spring
england_measles:
  epidemic: england_measles
  rival: seasons
  windows:
    - [1959-10-01, 1960-09-30]
    - [1960-10-01, 1961-09-30]
    - [1961-10-01, 1962-09-30]
    - [1962-10-01, 1963-09-30]
    - [1963-10-01, 1964-09-30]
  days: *spring
vietnam_dengue:
  epidemic: vietnam_dengue
  rival: seasons
  windows:
    - [2005-03-01, 2006-02-28]
    - [2006-03-01, 2007-02-28]
    - [2007-03-01, 2008-02-29]
    - [2008-03-01, 2009-02-28]
    - [2009-03-01, 2010-02-28]
  days: [92, 122, 153, 184, 214]

# The corpus's test files, each with five whole seasons.
france_ili:
  epidemic: france_sentinelles
  panel: ili
  rival: seasons
  windows:
    - [2014-10-01, 2015-05-31]
    - [2015-10-01, 2016-05-31]
    - [2016-10-01, 2017-05-31]
    - [2017-10-01, 2018-05-31]
    - [2018-10-01, 2019-05-31]
  days: *winter
france_chickenpox:
  epidemic: france_sentinelles
  panel: chickenpox
  rival: seasons
  windows:
    - [2014-10-01, 2015-08-31]
    - [2015-10-01, 2016-08-31]
    - [2016-10-01, 2017-08-31]
    - [2017-10-01, 2018-08-31]
    - [2018-10-01, 2019-08-31]
  days: *spring
france_diarrhoea:
  epidemic: france_sentinelles
  panel: diarrhoea
  rival: seasons
  windows:
    - [2014-10-01, 2015-05-31]
    - [2015-10-01, 2016-05-31]
    - [2016-10-01, 2017-05-31]
    - [2017-10-01, 2018-05-31]
    - [2018-10-01, 2019-05-31]
  days: *winter
europe_influenza:
  epidemic: flunet
  panel: european
  rival: seasons
  windows:
    - [2014-10-01, 2015-05-31]
    - [2015-10-01, 2016-05-31]
    - [2016-10-01, 2017-05-31]
    - [2017-10-01, 2018-05-31]
    - [2018-10-01, 2019-05-31]
  days: *winter
london_pneumonia:
  epidemic: london
  panel: pneumonia_deaths
  rival: seasons
  windows:
    - [1930-10-01, 1931-05-31]
    - [1931-10-01, 1932-05-31]
    - [1932-10-01, 1933-05-31]
    - [1933-10-01, 1934-05-31]
    - [1934-10-01, 1935-05-31]
  days: *winter
ontario_measles:
  epidemic: ontario_notifications
  panel: measles
  rival: seasons
  windows:
    - [1950-10-01, 1951-08-31]
    - [1951-10-01, 1952-08-31]
    - [1952-10-01, 1953-08-31]
    - [1953-10-01, 1954-08-31]
    - [1954-10-01, 1955-08-31]
  days: *spring
ontario_chickenpox:
  epidemic: ontario_notifications
  panel: chickenpox
  rival: seasons
  windows:
    - [1950-10-01, 1951-08-31]
    - [1951-10-01, 1952-08-31]
    - [1952-10-01, 1953-08-31]
    - [1953-10-01, 1954-08-31]
    - [1954-10-01, 1955-08-31]
  days: *spring
