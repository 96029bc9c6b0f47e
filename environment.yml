name: domset-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9.2,<3.10
  - charset-normalizer>=3.3
  - datashader>=0.19.1
  - defusedxml>=0.7
  - holoviews>=1.23.2,<2
  - lark>=1.2
  - matplotlib-base>=3.9
  - networkx>=3.4
  - numba>=0.68.1
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - panel>=1.9.6,<1.10
  - panel-material-ui>=0.16.7,<0.17
  - param>=2.5,<3
  - platformdirs>=4
  - pooch>=1.8
  - scipy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - pypower>=5.1.19
      - --editable .
