site_name: goosemgmt manual
site_description: Adaptive harvest management of geese
site_dir: build/manual  # the site serves it, and the wheel carries it
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # Material's own would come from the internet
  logo: images/icon.svg
  favicon: images/icon.svg
  palette: {primary: white, accent: blue}
  features: [navigation.footer, content.code.copy, search.highlight]
extra: {generator: false}
extra_css: [manual.css]

hooks: [tools/manual.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            show_bases: false
            docstring_section_style: list
            heading_level: 4
            members_order: source
            separate_signature: true
            show_signature_annotations: true

markdown_extensions:
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

nav:
  - Start: index.md
  - Tutorials:
      - From an empty site to a decision: tutorial/site.md
      - The same from Python: tutorial/python.md
  - How-to guides:
      - Contributors:
          - how-to/contributor/enter-data.md
          - how-to/contributor/import-a-file.md
          - how-to/contributor/correct-a-value.md
      - Analysts:
          - how-to/analyst/set-up-a-population.md
          - how-to/analyst/run-an-assessment.md
          - how-to/analyst/check-an-assessment.md
          - how-to/analyst/analyse-bands.md
          - how-to/analyst/set-the-calendar.md
          - how-to/analyst/repeat-an-assessment.md
      - Managers:
          - how-to/manager/review-advice.md
          - how-to/manager/try-alternatives.md
          - how-to/manager/adopt-a-decision.md
          - how-to/manager/share-a-report.md
      - Administrators:
          - how-to/administrator/install.md
          - how-to/administrator/deploy.md
          - how-to/administrator/manage-users.md
          - how-to/administrator/back-up.md
          - how-to/administrator/upgrade.md
          - how-to/administrator/monitor-jobs.md
  - Explanation:
      - explanation/model.md
      - explanation/decision-rule.md
      - explanation/assumptions.md
      - explanation/diagnostics.md
      - explanation/strategies.md
      - explanation/banding.md
      - explanation/published-methods.md
      - explanation/validation.md
      - explanation/jobs.md
      - explanation/security.md
  - Reference:
      - reference/glossary.md
      - reference/roles.md
      - reference/calendar.md
      - reference/languages.md
      - reference/folders.md
      - reference/files.md
      - reference/band-files.md
      - reference/reports.md
      - reference/commands.md
      - reference/settings.md
      - reference/api.md
      - reference/python.md
      - reference/compatibility.md
  - Development:
      - development/architecture.md
      - development/extending.md
      - development/testing.md
  - changelog.md
