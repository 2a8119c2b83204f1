# Every job runs drdpy with the Python that runs Snakemake, so that all have one version. Besides that they need a shell.
channels:
  - conda-forge
dependencies:
  - bash
