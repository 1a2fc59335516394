#' Glossary
#'
#' The words of the main model, and what they are in the other two.
#'
#' @section In all three models:
#' * **Reference**: the run without a policy. Every gain is a difference from it.
#' * **Scenario**: one policy, or in a pathway one set of treatments.
#' * **Stock**: a count of people on 1 January, such as those alive or ill.
#' * **Flow**: a count over the year that follows, such as deaths, new cases or person-years.
#' * **Rate**: events per person-year at risk. A **proportion** runs from 0 to 1.
#' * **Horizon**: what a total covers. That is everyone during the run, or the lives of those alive at its start.
#' * **Draw**: one set of values for the uncertain inputs. **Monte Carlo error** comes from simulating people instead.
#'
#' @section In the main model:
#' * **Cohort**: the people of one sex and year of birth, named by their age in the starting year.
#' * **Exposure**: a person's level or value of a risk factor.
#' * **Baseline rate**: the rate of someone whose relative risks are all 1.
#' * **Excess mortality**: the death rate of those with a disease, less that of those without it. **Attributable
#'   mortality** is the part that the disease itself causes.
#' * **Other-cause mortality**: what the model's diseases leave of all-cause mortality.
#' * **Net transitions**: the least movement between levels that keeps prevalence by age as it is.
#' * **Cluster**: diseases that are linked by relative risks.
#' * **Group**: a part of the population that people never leave, such as a deprivation fifth.
#'
#' @section One word in three models:
#' The main model's word works wherever the table shows it.
#'
#' | [hia_scenario()] | [popmod_scenario()] | [pathway_treatment()] |
#' |---|---|---|
#' | `success` | `success` or `coverage` | `success` or `uptake` |
#' | the column `ratio` | `ratio` or `multiplier` | `ratio` or `hazard_ratio` |
#' | `fatality` | `fatality` or `case_fatality` | |
#'
#' Three words differ in meaning:
#'
#' * `success` picks people once in the main model, so gains are in proportion to it. PopMod averages the hazards of
#'   those who are covered and those who are not. A pathway draws uptake anew at each visit.
#' * `ages` are those when the policy starts in the main model, unless `target = "age"`. In PopMod they are always the
#'   ages in each year.
#' * `start` and `end` are calendar years, except in a pathway, where they count from the start of the run.
#'
#' [hia_counts()] and [hia_impact()] read the results of all three.
#'
#' @name hia_glossary
NULL
