project:
  type: website
  output-dir: _site

format:
  html:
    theme: litera
    css: book.css
    toc: true

website:
  title: lifehist
  page-navigation: true
  navbar:
    search: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - section: "1. Early-life mortality"
        contents:
          - early_life/weight.ipynb
          - early_life/mortality.ipynb
      - section: "2. Leslie r"
        contents:
          - leslie/matrix.ipynb
          - leslie/euler_lotka.ipynb
          - leslie/demography.ipynb
      - section: "3. Steepness"
        contents:
          - steepness/per_recruit.ipynb
      - section: Priors
        contents:
          - priors/joint.ipynb
          - priors/result.ipynb
      - section: The papers, recomputed
        contents:
          - studies/simon2012.ipynb
      - section: Reference
        contents:
          - guide/species_file.md
          - guide/command_line.md
          - guide/results.md
          - guide/api.ipynb
          - guide/performance.md
          - guide/contributing.md
      - section: Inside the package
        contents:
          - package.ipynb
          - section: Core
            contents: core/*
          - section: Species
            contents: species/*
          - section: Priors
            contents:
              - priors/checks.ipynb
              - priors/plots.ipynb
          - section: Reports
            contents: report/*
          - section: Command line
            contents: cli/*
