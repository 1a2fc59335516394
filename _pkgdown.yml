template:
  bootstrap: 5

reference:
  - title: Start
    contents:
      - hiasim-package
      - hia_example
      - hia_app
      - hia_glossary

  - title: Read your data
    contents:
      - hia_tables
      - hia_read
      - read_gbd
      - read_hmd

  - title: Describe the population, its diseases and its risks
    contents:
      - hia_population
      - hia_disease
      - hia_event
      - hia_categorical
      - hia_compound
      - hia_continuous
      - hia_rr
      - hia_trend
      - hia_migration
      - hia_correlation
      - hia_inputs

  - title: Estimate a model, and check it
    contents:
      - hia_model
      - hia_parameters
      - plot.hia_model
      - hia_check
      - hia_reconcile
      - hia_consistency

  - title: Say a policy, and project it
    contents:
      - hia_scenario
      - format.hia_scenario
      - plot.hia_scenario
      - hia_run
      - hia_retarget

  - title: Read the result
    contents:
      - hia_impact
      - hia_expectancy
      - hia_counts
      - hia_rates
      - hia_attributable
      - plot.hia_result

  - title: See who gains
    contents:
      - hia_group
      - hia_inequality
      - hia_inequality.hia_uncertainty
      - hia_equity

  - title: Weigh costs against health
    contents:
      - hia_valuation
      - hia_cost
      - hia_utility
      - hia_economics
      - hia_net_benefit
      - plot.hia_economics

  - title: Say how sure it is
    contents:
      - hia_uncertain_inputs
      - hia_uncertainty
      - hia_intervals
      - hia_sensitivity
      - plot.hia_uncertainty
      - hia_draws
      - hia_voi

  - title: Report and share
    contents:
      - hia_report
      - hia_export
      - write_hia
      - read_hia

  - title: Work with DYNAMO-HIA's files
    contents:
      - read_dynamo
      - run_dynamo
      - write_dynamo

  - title: Follow two interacting diseases with PopMod
    contents:
      - popmod_model
      - popmod_hazards
      - popmod_scenario
      - popmod_run
      - popmod_counts
      - popmod_impact
      - popmod_methods

  - title: Build patient pathways
    contents:
      - pathway_example
      - pathway_model
      - pathway_from_fits
      - pathway_fit
      - pathway_constraints
      - pathway_background
      - pathway_hazards
      - pathway_patients
      - pathway_treatment
      - pathway_prevention

  - title: Simulate patient pathways, and read them
    contents:
      - pathway_run
      - hia_impact.pathway_result
      - hia_counts.pathway_result
      - pathway_occupancy
      - pathway_visits
      - pathway_prevalence
      - pathway_deaths
      - pathway_life_years
      - pathway_treated
      - pathway_stays
      - pathway_survival
      - pathway_cox
      - pathway_mant_hicks
      - plot.pathway_result

articles:
  - title: Start
    navbar: Start
    contents:
      - hiasim
      - without-r
      - dynamo

  - title: Do an assessment
    navbar: Do an assessment
    contents:
      - own-data
      - policies
      - groups
      - uncertainty

  - title: The other models
    navbar: The other models
    contents:
      - popmod
      - pathways

  - title: Background
    navbar: Background
    contents:
      - methods
      - validation
      - performance
      - design
