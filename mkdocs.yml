# pip install ".[docs]" && mkdocs build --strict; or mkdocs serve, to read and search it.
site_name: hsearch
use_directory_urls: false
exclude_docs: "*.py\n__pycache__/"
hooks: [docs/api_hook.py]

theme:
  name: readthedocs
  highlightjs: false # it would come from the network

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight: { noclasses: true }
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., domains, heuristics]
          options:
            docstring_style: google
            docstring_options: { warnings: false }
            group_by_category: false
            filters: ["!^_[^_]", "!^__(?!init__)", "!^demand$"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - tutorial.md
  - How to:
      - how-to/searches.md
      - how-to/optimal.md
      - how-to/benchmarks.md
      - how-to/patterns.md
      - how-to/learning.md
      - how-to/your-problem.md
      - how-to/writing-heuristics.md
      - how-to/writing-domains.md
      - how-to/writing-searches.md
      - how-to/checking.md
  - Domains:
      - domains/tiles.md
      - domains/tile-variants.md
      - domains/grid.md
      - domains/graph.md
      - domains/pancake.md
      - domains/topspin.md
      - domains/cube.md
      - domains/permutation.md
      - domains/hanoi.md
  - Reference:
      - reference/commands.md
      - reference/boards.md
      - reference/expressions.md
      - reference/results.md
      - plugins.md
      - reference/structures.md
      - reference/api.md
      - reference/glossary.md
  - Design:
      - architecture.md
      - performance.md
      - design/paper.md
  - contributing.md
