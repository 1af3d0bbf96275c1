# The manual as a site: `python run.py docs` serves it, and `mkdocs build` writes it to site/.
site_name: homog
site_description: Design and rate porous filters, and teach homogenisation
strict: true
# The theme's source maps and other languages would add 2 MB to the package.
exclude_docs: |
  /hooks/
  *.map
  /assets/javascripts/lunr/
hooks:
  - docs/hooks/api.py
  - docs/hooks/equations.py
  - docs/hooks/outside.py
  - docs/hooks/search.py
watch: [README.md, CONTRIBUTING.md, homog_core]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # It would come from the internet.
  logo: logo.svg
  favicon: logo.svg
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: {icon: material/weather-night, name: Dark theme}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: {icon: material/weather-sunny, name: Light theme}
extra_css: [style.css]
extra:
  generator: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            # The source is read and never imported, so the build needs none of homog's dependencies.
            allow_inspection: false
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true
            unwrap_annotated: true

nav:
  - Worked guides:
      - Explore the model: index.md
      - Rate an air filter: guide/air-filters.md
      - Should I grade it?: guide/grading.md
      - Size a bed: guide/carbon-beds.md
      - Use a picture: guide/pictures.md
      - Design a chip: guide/chips.md
      - Teach: guide/teaching.md
      - Publish a site: guide/site.md
  - Look up:
      - What to expect: about.md
      - The dashboard: guide/tour.md
      - Real filters: guide/real-filters.md
      - Lifetime: guide/lifetime.md
      - Optimising: guide/optimise.md
      - Fitting: guide/fitting.md
      - Physical units: guide/units.md
      - Feeds and curves: guide/tables.md
      - Your own profile: guide/profiles.md
      - The file of exercises: guide/exercises.md
      - Glossary: reference/glossary.md
  - Lattices:
      - Lattices: guide/lattices.md
      - The cell page: guide/cell.md
      - Shapes: guide/shapes.md
      - Compression: guide/compression.md
      - Sheet: guide/sheet.md
      - Pore scale: guide/pore-scale.md
  - Theory:
      - How far to trust it: theory/trust.md
      - The model: theory/model.md
      - Methods: theory/method.md
      - Fast flow: theory/fast-flow.md
      - Mats and beds: theory/real-media.md
      - Air filters and loading: theory/air-filters.md
      - Beds of porous grains: theory/sorption.md
  - Reference:
      - Python API:
          - Overview: reference/api.md
          - Cells and shapes: reference/api/cells.md
          - Media: reference/api/media.md
          - Solvers: reference/api/solvers.md
          - Designs and units: reference/api/designs.md
          - Real filters: reference/api/real-filters.md
          - Studies: reference/api/studies.md
          - Files: reference/api/files.md
          - Errors and processes: reference/api/general.md
          - Figures and pages: reference/api/app.md
      - Which filter does which study: reference/studies.md
      - Command line: reference/command-line.md
      - File formats: reference/formats.md
      - Limits: reference/limits.md
  - Running a server:
      - Deployment: guide/deployment.md
      - Several machines: guide/several-machines.md
  - Developing:
      - Contributing: developing/contributing.md
      - Extending: developing/extending.md
      - The dashboard's design: developing/dashboard.md
      - Frames and tracks: developing/frames.md
      - Jobs: developing/jobs.md
