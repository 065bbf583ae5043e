# conda env create --file envs/environment.yaml
# The versions stand in requirements.txt alone, so the conda and pip environments cannot drift apart.
name: spreadcurves
channels: [conda-forge, nodefaults]
dependencies:
  - python >=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.txt
