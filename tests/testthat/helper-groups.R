# Three groups of unequal size, which differ in everything that a table can say.

toy_groups <- c("poor", "middle", "rich")

# `table_of` is a function of the group's number.
by_toy_group <- function(table_of) {
  tables <- lapply(seq_along(toy_groups), function(i) data.frame(group = toy_groups[i], table_of(i)))
  do.call(rbind, tables)
}

toy_group_tables <- list(
  people = function(i) toy_table(size = c(500, 1500, 1000)[i] * tilt^i, mortality = 0.16 / sqrt(i) * tilt),
  smoking = function(i) smoking_shares(c(0.2 * i, 0.25, 0.5 / i)),
  bmi = function(i) toy_table(mean = (29 - i) * tilt, sd = 3 + i / 2),
  a = function(i) toy_table(prevalence = 0.2 / i * tilt, incidence = 0.03 / i, excess_mortality = 0.03 * i)
)

toy_group_table <- function(name, i = NULL) {
  if (is.null(i)) by_toy_group(toy_group_tables[[name]]) else toy_group_tables[[name]](i)
}

# Nothing is shared out. With `i`, the model of that group alone.
separate_toy_model <- function(i = NULL, continuous = FALSE, ...) {
  factor <- if (continuous) {
    hia_continuous("smoking", toy_group_table("bmi", i), 24, cutoffs = 27)
  } else {
    hia_categorical("smoking", toy_group_table("smoking", i))
  }
  kind <- if (continuous) "normal" else "categorical"
  suppressMessages(hia_model(
    hia_population(toy_group_table("people", i)), factor, hia_disease("a", toy_group_table("a", i)),
    list(toy_risk("a", 2, kind), toy_risk("death", 1.5, kind)), ...
  ))
}

# The diseases are national, and "a" raises the risk of "b".
national_toy_model <- function(risks = list(), ...) {
  suppressMessages(hia_model(
    hia_population(toy_group_table("people")), hia_categorical("smoking", toy_group_table("smoking")),
    list(toy_disease("a"), toy_disease("b", "fatal")),
    c(list(toy_risk("a", 3), toy_risk("b", 2), toy_link("a", "b", 2)), risks), ...
  ))
}

toy_gradient <- function(to = "a", rr = c(2, 1.3, 1)) hia_rr("group", to, data.frame(group = toy_groups, rr))

# One group's rows, without the column.
rows_of_group <- function(table, group) {
  data.frame(table[table$group == group, names(table) != "group"], row.names = NULL)
}

# Constant death rates at all ages, so that each group's life expectancy is known.
flat_group_model <- function(mortality = c(0.1, 0.08, 0.05), size = c(500, 1500, 1000), ...) {
  people <- by_toy_group(function(i) data.frame(age = 0:100, sex = "female", size = size[i], mortality = mortality[i]))
  births <- by_toy_group(function(i) data.frame(year = 2025, births = 2 * size[i]))
  suppressWarnings(hia_model(hia_population(people, births), ...))
}
