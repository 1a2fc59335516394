#' An example model with policies
#'
#' Ready models of a population like that of the United States, aged 0 to 95 and starting in 2025. They are for
#' learning and testing. **Their diseases, disability, relative risks and policies are illustrative**: smooth curves of
#' realistic size that agree with each other, and no evidence for any decision.
#'
#' * `"smoking"` has the levels never, current and former, with a relative risk on death. Its diseases are `diabetes`,
#'   which raises the risk of `ihd` (ischaemic heart disease) and `stroke`, both partly acutely fatal; `lung_cancer`,
#'   with a cured fraction; and `copd`. In the scenario `"tax"`, 15% of smokers quit at the start. In `"quit support"`,
#'   10% of smokers aged 40 to 69 do.
#' * `"tobacco"` is the same model with two policies that make 15% of smokers quit. The `"lasting tax"` keeps smoking
#'   that much lower in every year. The `"one-off campaign"` moves people once, as both policies of `"smoking"` do, so
#'   its effect fades.
#' * `"bmi"` has body mass index as a normal distribution, with cut-offs at 25 and 30 kg/m2, and `diabetes`, `ihd` and
#'   `stroke`. The scenario `"sugar tax"` lowers everyone's index by 0.3. `"weight programme"` lowers it by 1.5 in a
#'   tenth of those aged 40 to 69.
#' * `"deprivation"` splits the smoking example into five [groups][hia_groups], from `Q1`, the most deprived, to `Q5`.
#'   Their differences in mortality, disability and smoking are illustrative. The national tables of `ihd`,
#'   `lung_cancer` and `copd` are shared out. The scenario `"tax"` keeps smoking 10% lower everywhere, and `"outreach"`
#'   15% lower in `Q1` and `Q2`. `"campaign"` halves it among those who respond, who are mostly well off.
#'
#' Exposure follows net transitions, which read the survey's differences between generations as changes with age.
#'
#' The relative risks have 95% limits in `lower` and `upper`. The tables are CSV files in
#' `system.file("extdata", package = "hiasim")`, and can serve as templates for your own.
#'
#' @source
#' * Size: the US Census Bureau's 2008 projection for 2020, from `survival::uspop2`. Births stay at its number aged 0.
#' * Mortality: the US life tables for 2012, from `survival::survexp.us`.
#' * Smoking from age 20 and body mass index from age 2: the National Health and Nutrition Examination Survey 2009-2012
#'   of the US National Center for Health Statistics, from Randall Pruim's package NHANES, weighted, smoothed over age
#'   and held level from 80. The uptake of smoking before 20 is illustrative.
#' @param name A string: `"smoking"`, `"tobacco"`, `"bmi"` or `"deprivation"`.
#' @return A list of `model`, from [hia_model()], and `scenarios`, a list of objects from [hia_scenario()].
#' @examples
#' example <- hia_example("smoking")
#' example$model
#' example$scenarios[[1]]
#' @export
hia_example <- function(name = "smoking") {
  switch(check_choice(name, c("tobacco", "deprivation", "smoking", "bmi")),
    smoking = example_smoking(),
    tobacco = example_tobacco(),
    bmi = example_bmi(),
    deprivation = example_deprivation()
  )
}

example_table <- function(name) {
  utils::read.csv(system.file("extdata", paste0(name, ".csv"), package = "hiasim", mustWork = TRUE))
}

example_risks <- function(from, ...) {
  table <- example_table(paste0("rr_", from))
  lapply(unique(table$to), function(to) hia_rr(from, to, table[table$to == to, names(table) != "to"], ...))
}

example_model <- function(risk_factor, diseases, risks) {
  hia_model(
    hia_population(example_table("population"), example_table("births")),
    risk_factors = list(risk_factor),
    diseases = lapply(diseases, function(name) hia_disease(name, example_table(name))),
    relative_risks = c(risks, example_risks("diabetes")),
    start_year = 2025
  )
}

example_smoking <- function() {
  smoking <- example_table("smoking")
  after_quitting <- function(share) {
    quitters <- share * smoking$prevalence[smoking$level == "current"]
    moved <- numeric(nrow(smoking))
    moved[smoking$level == "current"] <- -quitters
    moved[smoking$level == "former"] <- quitters
    smoking$prevalence <- smoking$prevalence + moved
    list(smoking = list(prevalence = smoking))
  }
  diseases <- c("diabetes", "ihd", "stroke", "lung_cancer", "copd")
  list(
    model = example_model(hia_categorical("smoking", smoking), diseases, example_risks("smoking")),
    scenarios = list(
      hia_scenario("tax", after_quitting(0.15)),
      hia_scenario("quit support", after_quitting(1), success = 0.1, ages = c(40, 69))
    )
  )
}

example_bmi <- function() {
  bmi <- example_table("bmi")
  lower_by <- function(units) {
    bmi$mean <- bmi$mean - units
    list(bmi = list(distribution = bmi))
  }
  risk_factor <- hia_continuous("bmi", bmi, reference = 22.5, cutoffs = c(25, 30))
  list(
    model = example_model(risk_factor, c("diabetes", "ihd", "stroke"), example_risks("bmi", per = 5)),
    scenarios = list(
      hia_scenario("sugar tax", lower_by(0.3)),
      hia_scenario("weight programme", lower_by(1.5), success = 0.1, ages = c(40, 69))
    )
  )
}
