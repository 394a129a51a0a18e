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
      - guide/tour.ipynb
      - section: "How to"
        contents:
          - guide/your_species.md
          - guide/your_stock.md
          - guide/your_growth.md
          - guide/batch.md
          - guide/coming_from.md
      - section: "1. Early-life mortality"
        contents:
          - early_life/weight.ipynb
          - early_life/mortality.ipynb
          - early_life/exercises.ipynb
      - section: "2. Leslie r"
        contents:
          - leslie/matrix.ipynb
          - leslie/euler_lotka.ipynb
          - leslie/demography.ipynb
          - leslie/stochastic.ipynb
          - leslie/exercises.ipynb
      - section: "3. Steepness"
        contents:
          - steepness/per_recruit.ipynb
          - steepness/production.ipynb
          - steepness/density_dependence.ipynb
          - steepness/not_one.ipynb
          - steepness/given.ipynb
          - steepness/recruitment.ipynb
          - steepness/real_stocks.ipynb
          - steepness/reference_points.ipynb
          - steepness/exercises.ipynb
      - section: "4. Biomass dynamics"
        contents:
          - biomass/production.ipynb
          - biomass/simulator.ipynb
          - biomass/one_way.ipynb
          - biomass/convergence.ipynb
          - biomass/paths.ipynb
          - biomass/seasons.ipynb
          - biomass/diagnostics.ipynb
          - biomass/one_step.ipynb
          - biomass/advice.ipynb
          - biomass/rules.ipynb
          - biomass/scale.ipynb
          - biomass/index_rules.ipynb
          - biomass/assess.ipynb
          - biomass/real_status.ipynb
          - biomass/exercises.ipynb
      - section: "5. Growth integration"
        contents:
          - growth/growth_curves.ipynb
          - growth/two_stanza.ipynb
          - growth/simulator.ipynb
          - growth/quadrature.ipynb
          - growth/variation.ipynb
          - growth/tags.ipynb
          - growth/seasons.ipynb
          - growth/precision.ipynb
          - growth/ageing.ipynb
          - growth/mixtures.ipynb
          - growth/cohorts.ipynb
          - growth/progression.ipynb
          - growth/frequencies.ipynb
          - growth/settings.ipynb
          - growth/evidence.ipynb
          - growth/worked.ipynb
          - growth/maturity_weight.ipynb
          - growth/exercises.ipynb
      - section: "The whole chain"
        contents:
          - chain/joint.ipynb
          - chain/variability.ipynb
          - chain/elasticity.ipynb
          - chain/sobol.ipynb
          - chain/fits.ipynb
          - chain/exports.ipynb
          - chain/to_production.ipynb
          - chain/joint_prior.ipynb
          - chain/handover.ipynb
          - chain/worked.ipynb
      - section: "The papers, recomputed"
        contents:
          - studies/simon2012.ipynb
          - studies/mangel2010.ipynb
          - studies/brodziak2015.ipynb
          - studies/simon_iccat_prior.ipynb
          - studies/simon_iccat_assessment.ipynb
          - studies/dortel2012.ipynb
      - section: "Reference"
        contents:
          - guide/notation.md
          - guide/command_line.md
          - guide/api.ipynb
          - guide/species_file.md
          - guide/tables.md
          - guide/results.md
          - guide/validation.ipynb
          - guide/performance.md
          - guide/data.md
          - guide/contributing.md
      - section: Inside the package
        contents:
          - internals/architecture.md
          - internals/package.ipynb
          - internals/released.ipynb
          - section: Numbers
            contents: internals/numbers/*
          - section: Files and systems
            contents: internals/system/*
          - section: Public data
            contents: internals/datasets/*
          - section: Readers
            contents: internals/readers/*
          - section: Species
            contents: internals/species/*
          - section: Sampling
            contents: internals/sampling/*
          - section: Results
            contents: internals/results/*
          - section: Priors
            contents: internals/priors/*
          - section: Recruitment fits
            contents: internals/recruitment/*
          - section: Assessments
            contents: internals/biomass/*
          - section: Growth fits
            contents: internals/growth/*
          - section: Maturity and weight fits
            contents: internals/maturity_weight/*
          - section: Plots
            contents: internals/plots/*
          - section: Reports
            contents: internals/report/*
          - section: Command line
            contents: internals/cli/*
