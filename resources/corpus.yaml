# Further past epidemics, in files that each need a reader of their own. A source's name is that of its reader in
# training/corpus/, and its files lie under corpus/ in the registry.
#
# The shipped weights learn from the `train` sources, up to 30 June 2023. They never see the `test` sources.

train:
  africa_meningitis: [africa_meningitis.csv]
  americas_zika: [americas_zika.csv]
  brazil_sari: [brazil_sari.csv]
  canada_laboratories:
    [canada_rvdss_2013.csv, canada_rvdss_2014.csv, canada_rvdss_2015.csv, canada_rvdss_2016.csv, canada_rvdss_2017.csv,
     canada_rvdss_2018.csv, canada_rvdss_2019.csv, canada_rvdss_2020.csv, canada_rvdss_2021.csv, canada_rvdss_2022.csv]
  caribbean_chikungunya: [caribbean_chikungunya.csv]
  china_hfmd: [china_hfmd_serotypes.csv]
  china_national: [china_national_2023-06.csv]
  city_dengue: [iquitos_dengue.csv, sanjuan_dengue.csv]
  copenhagen_pertussis: [copenhagen_pertussis.rda]
  dacca_cholera: [dacca_cholera.rda]
  england_measles_to_1994: [england_measles_1944_94.rda]
  germany_admissions_triangle: [germany_covid_hosp_triangle.rda]
  germany_consultations: [germany_are.tsv, germany_grippeweb.tsv]
  germany_districts: [germany_flu_districts.txt]
  germany_influenza_triangle: [germany_triangle_influenza.csv]
  hong_kong_influenza: [hongkong_influenza.csv]
  india_malaria:
    [india_malaria_ahmedabad.csv, india_climate_ahmedabad.csv, india_malaria_surat.csv, india_climate_surat.csv]
  italy_ili: [italy_ili.csv]
  japan_sentinel: [japan_sentinel.parquet]
  new_zealand_covid: [nz_covid_cases.csv, nz_covid_wastewater.csv]
  philadelphia_scarlet_fever: [philadelphia_scarlet_fever.rda]
  philippines_dengue: [philippines_dengue.rda]
  puerto_rico_dengue: [puertorico_dengue_delays.RData]
  thailand_dengue: [thailand_dengue_climate.csv]
  us_cities_measles: [us_cities_measles.rda]
  us_emergency_visits: [us_flu_ed_visits.csv, us_rsv_hub.parquet]
  us_laboratories: [us_nrevss_flu_2010_15.csv, us_nrevss_flu_2015_20.csv]
  us_tycho: [tycho_level1.zip]
  vietnam_yearbooks: [vietnam_gdpm.rda]
  yemen_cholera: [yemen_cholera_2017.csv]

test:
  congo_ebola: [drc_ebola_2018.csv]
  flunet:
    - flunet_africa_1997-2003.csv
    - flunet_africa_2004-2010.csv
    - flunet_africa_2011-2017.csv
    - flunet_africa_2018-2022.csv
    - flunet_americas_1997-2000.csv
    - flunet_americas_2001-2007.csv
    - flunet_americas_2008-2012.csv
    - flunet_americas_2013-2017.csv
    - flunet_americas_2018-2022.csv
    - flunet_eastern_mediterranean_2011-2017.csv
    - flunet_eastern_mediterranean_2014-2010.csv
    - flunet_eastern_mediterranean_2018-2022.csv
    - flunet_eastern_mediterranean_2997-2003.csv
    - flunet_europe_1997-2004.csv
    - flunet_europe_2005-2010.csv
    - flunet_europe_2011-2017.csv
    - flunet_europe_2018-2022.csv
    - flunet_southeast_asia_1997-2004.csv
    - flunet_southeast_asia_2005-2010.csv
    - flunet_southeast_asia_2011-2017.csv
    - flunet_southeast_asia_2018-2022.csv
    - flunet_western_pacific_1997-2003.csv
    - flunet_western_pacific_2004-2010.csv
    - flunet_western_pacific_2011-2017.csv
    - flunet_western_pacific_2018-2022.csv
  france_sentinelles: [france_chickenpox.csv, france_diarrhoea.csv, france_ili.csv]
  london: [london_pertussis.csv, london_pneumonia_influenza.csv]
  ontario_notifications: [ontario_1939_89.xlsx]
