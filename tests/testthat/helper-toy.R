# Small models whose every value differs by age and sex, so that a mixed-up index shows.

# The columns are expressions in `age`, `sex` and `tilt`, which is near 1 and differs in every row.
toy_table <- function(..., ages = 60:62, sexes = c("male", "female")) {
  rows <- expand.grid(age = ages, sex = sexes, stringsAsFactors = FALSE)
  tilt <- 1 + 0.1 * (rows$age - ages[1]) / max(2, length(ages) - 1) - 0.13 * (rows$sex == "female")
  data.frame(rows, eval(substitute(list(...)), c(rows, list(tilt = tilt)), parent.frame()))
}

# A row for each level too. `value` is a function of `tilt` that gives a number for each level.
toy_levels <- function(levels, column, value, ...) {
  rows <- do.call(toy_table, list(tilt = quote(tilt), ...))
  table <- data.frame(rows[rep(seq_len(nrow(rows)), each = length(levels)), c("age", "sex")], level = levels)
  table[[column]] <- unlist(lapply(rows$tilt, value))
  table
}

# Values are multiplied by `tilt`, and rates by `pace`.
toy_values <- function(values, pace = 1, ...) {
  rows <- do.call(toy_table, list(tilt = quote(tilt), ...))
  rates <- names(values) %in% c("mortality", "incidence", "excess_mortality", "remission")
  data.frame(
    rows[c("age", "sex")], Map(function(value, scale) value * scale * rows$tilt, values, ifelse(rates, pace, 1))
  )
}

toy_population <- function(mortality = 0.08, disability = 0.3, births = NULL, ...) {
  values <- Filter(Negate(is.null), list(size = 1000, mortality = mortality, disability = disability))
  suppressMessages(hia_population(toy_values(values, ...), births))
}

toy_processes <- list(
  chronic = list(), fatal = list(fatal_fraction = 0.25), cured = list(cured_fraction = 0.4),
  remitting = list(remission = 0.15), mixed = list(fatal_fraction = 0.2, cured_fraction = 0.3, remission = 0.1)
)

toy_disease <- function(name, process = "chronic", values = list(), ...) {
  usual <- list(prevalence = 0.1, incidence = 0.02, excess_mortality = 0.07, disability_weight = 0.2)
  suppressMessages(hia_disease(name, toy_values(utils::modifyList(c(usual, toy_processes[[process]]), values), ...)))
}

smoking_levels <- c("never", "former", "current")

smoking_shares <- function(shares = c(0.45, 0.25, 0.3), ...) {
  toy_levels(smoking_levels, "prevalence", function(tilt) prop.table(shares * tilt^c(0, 2, -2)), ...)
}

smoking_moves <- function(quit = 0.15) {
  data.frame(
    from = c("never", "current", "former", "former"), to = c("current", "former", "current", "never"),
    probability = c(0.04, quit, 0.1, 0.02)
  )
}

toy_durations <- data.frame(duration = 0:3, prevalence = c(0.4, 0.3, 0.2, 0.1))

# The factor "smoking", of any kind.
toy_factor <- function(kind = "categorical", transitions = smoking_moves(), ...) {
  switch(kind,
    categorical = hia_categorical("smoking", smoking_shares(...), transitions),
    compound = hia_compound("smoking", smoking_shares(...), "former", toy_durations, transitions),
    normal = hia_continuous("smoking", toy_values(list(mean = 26, sd = 4), ...), 24, cutoffs = c(25, 30)),
    lognormal = hia_continuous(
      "smoking", toy_values(list(mean = 26, sd = 4, skewness = 0.7), ...), 24, cutoffs = c(25, 30)
    )
  )
}

# The relative risk from toy_factor(), about `rr` for the most exposed.
toy_risk <- function(to, rr, kind = "categorical", mediation = 0, ...) {
  if (kind %in% c("normal", "lognormal")) {
    return(suppressMessages(hia_rr("smoking", to, toy_values(list(rr = rr), ...), per = 15, mediation = mediation)))
  }
  table <- toy_levels(smoking_levels, "rr", function(tilt) (rr * tilt)^c(0, if (kind == "compound") 1 else 0.4, 1), ...)
  if (kind == "compound") {
    former <- table$level == "former"
    table <- data.frame(table[1:3], begin = table$rr, end = ifelse(former, 1, table$rr), alpha = 0.3 * former)
  }
  suppressMessages(hia_rr("smoking", to, table, mediation = mediation))
}

toy_link <- function(from, to, rr, ...) suppressMessages(hia_rr(from, to, toy_values(list(rr = rr), ...)))

drinking <- hia_categorical(
  "drinking", data.frame(level = c("light", "heavy"), prevalence = c(0.7, 0.3)),
  data.frame(from = c("light", "heavy"), to = c("heavy", "light"), probability = c(0.06, 0.2))
)

drinking_risk <- function(to, rr) hia_rr("drinking", to, data.frame(level = c("light", "heavy"), rr = c(1, rr)))

# `diseases` gives each one's process by name, and `links` pairs of a cause and its effect. `...` goes to every table.
toy_model <- function(kind = "categorical", diseases = c(a = "chronic", b = "fatal"), links = list(c("a", "b")),
                      outcomes = c(death = 1.6, disability = 1.5), transitions = smoking_moves(), births = NULL,
                      factors = list(), risks = list(), initial = "odds", trends = list(), pace = 1, ...) {
  rr <- c(stats::setNames(1.5 + 0.5 * seq_along(diseases), names(diseases)), outcomes)
  hia_model(
    toy_population(births = births, pace = pace, ...), c(list(toy_factor(kind, transitions, ...)), factors),
    lapply(names(diseases), function(name) toy_disease(name, diseases[[name]], pace = pace, ...)),
    c(
      lapply(names(rr), function(to) toy_risk(to, rr[[to]], kind, ...)), risks,
      lapply(seq_along(links), function(i) toy_link(links[[i]][1], links[[i]][2], 1.6 + 0.3 * i, ...))
    ),
    initial = initial, trends = trends
  )
}

fewer_smokers <- list(smoking = list(prevalence = data.frame(level = smoking_levels, prevalence = c(0.55, 0.35, 0.1))))

more_quitting <- list(smoking = list(transitions = smoking_moves(quit = 0.5)))

short_run <- function(model, scenarios = list(), years = 4, seed = 1, ...) {
  hia_run(model, scenarios, years = years, seed = seed, follow_up = FALSE, ...)
}

# One measure's values, in the order of hia_counts().
counted <- function(result, measure, by = c("year", "sex", "age"), scenario = "reference", disease = NULL, ...) {
  counts <- hia_counts(result, by, measure, ...)
  counts$value[counts$scenario == scenario & (is.null(disease) | counts$disease %in% disease)]
}

estimated <- function(model, parameter) hia_parameters(model, parameter)$value
