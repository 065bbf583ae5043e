# The past epidemics that `learned` is trained on, and that `evaluate` scores without their own disease.
#
# source, population  files of the registry
# disease             what is left out together; influenza-like illness goes with influenza
# examples            how many thousands of training examples it gives; 0 for a series that is only scored
# scored              false for a series too short or too early to score
# Any other key is a study's setting for reading a file. Training never sees a date after 30 June 2023.

germany_influenza: { source: surveillance/germany_influenza.csv, disease: influenza, examples: 70, where: { age_group: "00+" } }
us_ili: { source: surveillance/ilinet_state.csv, disease: influenza, examples: 80, value: unweighted_ili }
us_influenza: { source: surveillance/nhsn_2024-11-22.csv, disease: influenza, examples: 35, value: totalconfflunewadm }
ontario_influenza: { source: surveillance/ontario_beds.csv, disease: influenza, examples: 2, value: flu }

germany_rsv: { source: surveillance/germany_rsv.csv, disease: rsv, examples: 6, where: { age_group: "00+" } }
us_rsv: { source: surveillance/nhsn_2024-11-22.csv, disease: rsv, examples: 0, value: totalconfrsvnewadm, start: 2023-10-01 }
ontario_rsv: { source: surveillance/ontario_beds.csv, disease: rsv, examples: 2, value: rsv }

us_covid: { source: surveillance/nhsn_2024-11-22.csv, disease: covid, examples: 55, value: totalconfc19newadm }
germany_covid: { source: surveillance/germany_covid19.csv, disease: covid, examples: 8, where: { age_group: "00+" } }
ontario_covid: { source: surveillance/ontario_beds.csv, disease: covid, examples: 8, value: covid }
countries_2020:
  source: jhu/confirmed_global_2023-03-09.csv
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
  disease: covid
  examples: 40
  scored: false
  end: 2021-01-31
  regions: 100
states_2020:
  source: outbreaks/nyt_us-states_2021-03.csv
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
  disease: covid
  examples: 20
  scored: false
italy_2020: { source: outbreaks/dpc-covid19-ita-regioni_2020-05-06.csv, disease: covid, examples: 2, scored: false }

brazil_dengue: { source: surveillance/brazil_dengue.csv.gz, disease: dengue, examples: 55, dated_by: first_day }
vietnam_dengue:
  source: surveillance/vietnam_dengue_monthly.csv
  population: surveillance/vietnam_dengue_monthly.csv
  disease: dengue
  examples: 25
haiti_cholera: { source: surveillance/haiti_cholera.rda, disease: cholera, examples: 20 }
hungary_chickenpox: { source: surveillance/hungary_chickenpox.csv, disease: chickenpox, examples: 25, dated_by: first_day }
england_measles: { source: surveillance/england_measles.RData, disease: measles, examples: 30 }
ebola:
  source: outbreaks/ebola_2014_country_timeseries.csv
  disease: ebola
  examples: 3
  scored: false
  regions: [Guinea, Liberia, SierraLeone]
paper_2020:
  source: jhu/confirmed_global_2023-03-09.csv
  disease: covid
  examples: 0
  scored: false
  end: 2020-06-30
  regions:
    [US, Russia, Spain, United Kingdom, Italy, Brazil, France, Germany, Iran, China, India, Peru, Canada, Belgium,
     Saudi Arabia, Netherlands, Chile, Pakistan, Switzerland, Portugal, Sweden, Qatar, Singapore, Ireland,
     United Arab Emirates, Poland, Japan, Israel, Romania, Austria, Indonesia, Philippines, "Korea, South", Denmark,
     Egypt, Czechia, Norway, Australia, Malaysia, Finland]
  population: jhu/UID_ISO_FIPS_LookUp_Table_2023-03-09.csv
