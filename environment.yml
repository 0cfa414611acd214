# From the root of the checkout: conda env create -f environment.yml && conda activate vereport
name: vereport
channels:
  - conda-forge
dependencies:
  - python=3.12
  - jupyterlab
  - pip
  - pip:
      - --editable .
