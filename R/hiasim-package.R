#' hiasim: health impact assessment by simulation
#'
#' Projects disease, disability, deaths and life expectancy with and without a policy, from tables by age and sex.
#' Begin with `vignette("hiasim")`, or with [hia_app()] to point and click. [hia_glossary] explains the words.
#'
#' | To | Use |
#' |---|---|
#' | Try an example | [hia_example()] |
#' | Read your data | [hia_read()], [read_gbd()], [read_hmd()], [read_dynamo()], [read_hia()] |
#' | Describe it | [hia_population()], [hia_disease()], [hia_categorical()], [hia_continuous()], [hia_rr()] |
#' | Estimate a model, and check it | [hia_model()], [hia_check()] |
#' | Say a policy, and project it | [hia_scenario()], [hia_run()] |
#' | Read the result | [hia_impact()], [hia_expectancy()], [hia_counts()], [plot.hia_result()] |
#' | See who gains | [hia_groups], [hia_inequality()] |
#' | Weigh costs against health | [hia_valuation()], [hia_economics()] |
#' | Say how sure it is | [hia_uncertainty()], [hia_sensitivity()], [hia_voi()] |
#' | Report and share | [hia_report()], [hia_export()], [write_hia()] |
#' | Follow two interacting diseases | [popmod_model()] |
#' | Follow patients through states | [pathway_model()] |
#'
#' @useDynLib hiasim, .registration = TRUE
#' @importFrom Rcpp sourceCpp
"_PACKAGE"

# data.table is loaded when it is first called. This keeps its meaning of `[` for the data.tables that users give.
.datatable.aware <- TRUE # nolint: object_name_linter.
