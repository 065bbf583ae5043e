# The past epidemics that the readers for users can read (corpus.yaml has the rest). The network learns from them,
# and `evaluate` scores each without their own disease.
#
# source, population  files of the registry
# disease             what is left out together; influenza-like illness goes with influenza
# trained             false for a series that is only scored
# scored              false for a series too short or too early to score
# Any other key is a study's setting for reading a file. Training never sees a date after 30 June 2023.

germany_influenza: { source: surveillance/germany_influenza.csv, disease: influenza, where: { age_group: "00+" } }
us_ili: { source: surveillance/ilinet_state.csv, disease: influenza, value: unweighted_ili }
us_influenza: { source: surveillance/nhsn_2024-11-22.csv, disease: influenza, value: totalconfflunewadm }
ontario_influenza: { source: surveillance/ontario_beds.csv, disease: influenza, value: flu }

germany_rsv: { source: surveillance/germany_rsv.csv, disease: rsv, where: { age_group: "00+" } }
us_rsv: { source: surveillance/nhsn_2024-11-22.csv, disease: rsv, trained: false, value: totalconfrsvnewadm, start: 2023-10-01 }
ontario_rsv: { source: surveillance/ontario_beds.csv, disease: rsv, value: rsv }

us_covid: { source: surveillance/nhsn_2024-11-22.csv, disease: covid, value: totalconfc19newadm }
germany_covid: { source: surveillance/germany_covid19.csv, disease: covid, where: { age_group: "00+" } }
ontario_covid: { source: surveillance/ontario_beds.csv, disease: covid, value: covid }
countries_2020:
  source: jhu/confirmed_global_2023-03-09.csv
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
  disease: covid
  scored: false
  end: 2021-01-31
  regions: 100
states_2020:
  source: outbreaks/nyt_us-states_2021-03.csv
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
  disease: covid
  scored: false
italy_2020: { source: outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv, disease: covid, scored: false }

brazil_dengue: { source: surveillance/brazil_dengue.csv.gz, disease: dengue, dated_by: first_day }
vietnam_dengue:
  source: surveillance/vietnam_dengue_monthly.csv
  population: surveillance/vietnam_dengue_monthly.csv
  disease: dengue
haiti_cholera: { source: surveillance/haiti_cholera.rda, disease: cholera }
hungary_chickenpox: { source: surveillance/hungary_chickenpox.csv, disease: chickenpox, dated_by: first_day }
england_measles: { source: surveillance/england_measles.RData, disease: measles }
ebola:
  source: outbreaks/ebola_2014_country_timeseries.csv
  disease: ebola
  scored: false
  regions: [Guinea, Liberia, SierraLeone]
paper_2020:
  source: jhu/confirmed_global_2023-03-09.csv
  disease: covid
  trained: false
  scored: false
  end: 2020-06-30
  regions:
    [US, Russia, Spain, United Kingdom, Italy, Brazil, France, Germany, Iran, China, India, Peru, Canada, Belgium,
     Saudi Arabia, Netherlands, Chile, Pakistan, Switzerland, Portugal, Sweden, Qatar, Singapore, Ireland,
     United Arab Emirates, Poland, Japan, Israel, Romania, Austria, Indonesia, Philippines, "Korea, South", Denmark,
     Egypt, Czechia, Norway, Australia, Malaysia, Finland]
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
