project:
  type: website
  output-dir: _site
  pre-render: python -c "from lifehist.site.katex import stage_katex; stage_katex()"
  resources: [katex]

bibliography: references.bib
filters: [citations.lua]

format:
  html:
    theme: litera
    css: book.css
    toc: true
    html-math-method: { method: katex, url: /katex/ }
    code-annotations: false
    grid: { sidebar-width: 250px, body-width: 860px, margin-width: 200px }

website:
  title: lifehist
  page-navigation: true
  navbar:
    search: true
    left:
      - { text: Book, href: index.ipynb }
      - { text: Guides, href: guide/tour.ipynb }
      - { text: Python, href: guide/api.md }
      - { text: Machinery, href: internals/architecture.md }
  sidebar:
    - title: Book
      style: docked
      collapse-level: 1
      contents:
        - index.ipynb
        - section: "0. Foundations"
          contents:
            - foundations/introduction.ipynb
            - foundations/draws.ipynb
            - foundations/least_squares.ipynb
            - foundations/likelihood.ipynb
            - foundations/bayes.ipynb
            - foundations/sampler.ipynb
            - foundations/exercises.ipynb
        - section: "1. Early-life mortality"
          contents:
            - early_life/introduction.ipynb
            - early_life/counting.ipynb
            - early_life/weight.ipynb
            - early_life/mortality.ipynb
            - early_life/comparison.ipynb
            - early_life/exercises.ipynb
        - section: "2. Leslie r"
          contents:
            - leslie/introduction.ipynb
            - leslie/life_table.ipynb
            - leslie/matrix.ipynb
            - leslie/euler_lotka.ipynb
            - leslie/demography.ipynb
            - leslie/stochastic.ipynb
            - leslie/prior.ipynb
            - leslie/natural_mortality.ipynb
            - leslie/little_known.ipynb
            - leslie/exercises.ipynb
        - section: "3. Steepness"
          contents:
            - steepness/introduction.ipynb
            - steepness/per_recruit.ipynb
            - steepness/density_dependence.ipynb
            - steepness/recruitment.ipynb
            - steepness/not_one.ipynb
            - steepness/real_stocks.ipynb
            - steepness/reference_points.ipynb
            - steepness/given.ipynb
            - steepness/production.ipynb
            - steepness/exercises.ipynb
        - section: "4. Biomass dynamics"
          contents:
            - biomass/introduction.ipynb
            - biomass/production.ipynb
            - biomass/state_space.ipynb
            - biomass/assess.ipynb
            - biomass/one_way.ipynb
            - biomass/diagnostics.ipynb
            - biomass/one_step.ipynb
            - biomass/advice.ipynb
            - biomass/rules.ipynb
            - biomass/scale.ipynb
            - biomass/index_rules.ipynb
            - biomass/seasons.ipynb
            - biomass/real_status.ipynb
            - biomass/exercises.ipynb
        - section: "5. Growth integration"
          contents:
            - growth/introduction.ipynb
            - growth/growth_curves.ipynb
            - growth/shapes.ipynb
            - growth/tags.ipynb
            - growth/variation.ipynb
            - growth/two_stanza.ipynb
            - growth/seasons.ipynb
            - growth/ageing.ipynb
            - growth/mixtures.ipynb
            - growth/frequencies.ipynb
            - growth/worked.ipynb
            - growth/maturity_weight.ipynb
            - growth/exercises.ipynb
        - section: "6. Fishing pressure"
          contents:
            - pressure/introduction.ipynb
            - pressure/catch_curves.ipynb
            - pressure/keys.ipynb
            - pressure/lengths.ipynb
            - pressure/spawning.ipynb
            - pressure/yields.ipynb
            - pressure/scale.ipynb
            - pressure/length_rules.ipynb
            - pressure/exercises.ipynb
        - section: "7. The whole chain"
          contents:
            - chain/introduction.ipynb
            - chain/joint.ipynb
            - chain/sensitivity.ipynb
            - chain/to_production.ipynb
            - chain/exports.ipynb
            - chain/worked.ipynb
            - chain/exercises.ipynb
        - section: "8. Trying the advice"
          contents:
            - management/introduction.ipynb
            - management/population.ipynb
            - management/histories.ipynb
            - management/observing.ipynb
            - management/loop.ipynb
            - management/procedures.ipynb
            - management/level.ipynb
            - management/exercises.ipynb
        - section: "The papers, recomputed"
          contents:
            - studies/simon2012.ipynb
            - studies/mangel2010.ipynb
            - studies/brodziak2015.ipynb
            - studies/simon_iccat_prior.ipynb
            - studies/simon_iccat_assessment.ipynb
            - studies/dortel2012.ipynb
        - section: "At the back"
          contents:
            - guide/glossary.md
            - guide/notation.md
            - guide/references.md
    - title: Guides
      style: docked
      contents:
        - guide/tour.ipynb
        - section: "How to"
          contents:
            - guide/your_species.md
            - guide/your_stock.md
            - guide/your_growth.md
            - guide/your_samples.md
            - guide/your_advice.md
            - guide/batch.md
            - guide/coming_from.md
            - guide/upgrading.md
        - section: "Commands and files"
          contents:
            - guide/command_line.md
            - guide/species_file.md
            - guide/tables.md
            - guide/results.md
            - guide/data.md
        - section: "Measurements"
          contents:
            - guide/validation.ipynb
            - guide/performance.md
    - title: Python
      style: docked
      contents:
        - guide/api.md
        - section: "Analyses"
          contents:
            - reference/priors.ipynb
            - reference/assessments.ipynb
            - reference/fish.ipynb
            - reference/samples.ipynb
            - reference/results.ipynb
            - reference/extending.ipynb
        - section: "Equations"
          contents:
            - reference/early_life.ipynb
            - reference/leslie.ipynb
            - reference/steepness.ipynb
            - reference/biomass.ipynb
            - reference/growth.ipynb
            - reference/pressure.ipynb
            - reference/management.ipynb
    - title: Machinery
      style: docked
      contents:
        - internals/architecture.md
        - internals/modules.ipynb
        - guide/contributing.md
