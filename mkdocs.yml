# The manual as a site: `mkdocs serve`, or `mkdocs build --strict`. The paths start from the repository's root.
site_name: spanrisk
use_directory_urls: false # The built site can then be opened from a folder, with no server.
hooks: [docs/site_files.py]
theme:
  name: readthedocs
  highlightjs: false # Nothing is fetched from another site.
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, show_source: false, docstring_options: {warn_missing_types: false, warn_unknown_params: true}}
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: {permalink: true, slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}}
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}
nav:
  - Home: README.md
  - Start:
      - Tutorial: docs/tutorial.md
      - Installing and running: docs/running.md
      - The report: docs/report.md
      - Glossary: docs/glossary.md
      - Upgrading: docs/upgrading.md
  - 中文:
      - 简介: README.zh-CN.md
      - 教程: docs/tutorial.zh-CN.md
  - Your bridges:
      - Your own study: docs/own-study.md
      - Describing a bridge: docs/bridges.md
      - Inspect and export: docs/inspect.md
      - Components: docs/components.md
      - Records: docs/records.md
      - Hazard: docs/hazard.md
      - Losses: docs/losses.md
      - Ranking: docs/ranking.md
      - After an earthquake: docs/earthquake.md
      - Your own results: docs/fit.md
      - From Python: docs/python.md
  - Methods:
      - Recommended method: docs/recommended.md
      - Analyses for the loss: docs/loss-tolerance.md
      - Annual rates: docs/site.md
      - Fits: docs/risk.md
      - Validation: docs/validation.md
      - Performance: docs/performance.md
  - The papers:
      - Claims and readings: docs/claims.md
      - Seismic method: docs/method.md
      - Seismic bridge: docs/bridge-model.md
      - Seismic results: docs/replication.md
      - Composite bridge: docs/composite.md
      - Ship collision: docs/collision.md
      - Prestressed girder: docs/prestressed.md
      - Figures and tables: docs/items.md
      - Reliability: docs/reliability.md
  - Reference:
      - Config keys: config/README.md
      - Python API: docs/api.md
      - Architecture: docs/architecture.md
