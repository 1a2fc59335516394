#' An example of coronary heart disease pathways
#'
#' The ten states, four drugs and uptake table of *A Novel Chronic Disease Policy Model*. That paper did not publish
#' its constraints, so **the edges, constraints, hazards and patients here are illustrative**: plausible in size, and
#' no evidence for any decision. The hazard ratios have the paper's values for each state, but which edge each one
#' belongs to is our reading. The paper's results therefore cannot be reproduced exactly.
#'
#' The living states are `CA` (chronic angina), `UA` (unstable angina), `SD` (sudden cardiac arrest), `AMI` (acute
#' myocardial infarction), `MI Surv` (survived one), `MI Recur` (a recurrence), and `Early HF` and `Severe HF` (heart
#' failure). The tables are the files `pathway-*.csv` in `system.file("extdata", package = "hiasim")`.
#'
#' @param n A whole number: how many patients, at least 100.
#' @return A list of
#'   * `model`, with the hazards that `pathway_fit(edges, constraints, seed = 1, fixed = background)` finds, but
#'     without its constraints;
#'   * `patients`, a closed cohort;
#'   * `scenarios`: each drug alone, and `"all four"`;
#'   * the data frames `edges`, `constraints` and `background`.
#' @source \doi{10.48550/arXiv.1009.0405}, tables 1 and 3 to 7.
#' @examples
#' chd <- pathway_example()
#' chd$model
#' chd$scenarios$statins
#' @export
pathway_example <- function(n = 10000) {
  n <- check_number(n, 100, 2e9, whole = TRUE)
  read <- function(name) example_table(paste0("pathway-", name))
  by_drug <- function(table) split(table[names(table) != "treatment"], in_order(table$treatment))
  uptake <- by_drug(read("uptake"))
  effects <- by_drug(read("effects"))
  drugs <- Map(pathway_treatment, names(uptake), uptake, effects[names(uptake)])
  scenarios <- lapply(drugs, list)
  scenarios[["all four"]] <- unname(drugs)
  list(
    model = pathway_model(read("hazards")),
    patients = pathway_example_cohort(n),
    scenarios = scenarios,
    edges = read("edges"),
    constraints = read("constraints"),
    background = read("background")
  )
}

pathway_example_cohort <- function(n) {
  sexes <- c(male = 0.6, female = 0.4)
  states <- c(CA = 0.45, UA = 0.15, AMI = 0.3, SD = 0.05, "Early HF" = 0.05)
  cohort <- expand.grid(
    age = 35:89 + 0.5, sex = names(sexes), state = names(states),
    stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )
  share <- unname(stats::dnorm(cohort$age, 67, 12) * sexes[cohort$sex] * states[cohort$state])
  # Rounding the running total keeps the sum at n.
  running <- round(n * cumsum(share) / sum(share))
  cohort$n <- diff(c(0, running))
  cohort
}
