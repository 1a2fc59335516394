# Random studies for the property tests. A study holds the constructors' arguments as plain tables, so that a test can
# rearrange them before random_model() builds it. Every study is a correct, ordinary one.

factor_kinds <- c("categorical", "compound", "normal", "lognormal")

# Each kind of factor alone, and some mixes.
factor_mixes <- c(
  as.list(factor_kinds),
  list(c("categorical", "compound"), c("lognormal", "categorical"), c("compound", "normal", "categorical"))
)

# Calls `check` with a study and an engine, for each mix of factors and each engine that takes it.
# HIASIM_PROPERTY_SEED tries other studies.
for_random_studies <- function(seed, check, mixes = factor_mixes, methods = c("exact", "microsim")) {
  offset <- as.numeric(Sys.getenv("HIASIM_PROPERTY_SEED", "0"))
  for (i in seq_along(mixes)) {
    withr::with_seed(1e4 * offset + 100 * seed + i, {
      study <- random_study(mixes[[i]])
      study$label <- paste0(toString(mixes[[i]]), " (", study$initial, ")")
      for (method in setdiff(methods, if (!is_discrete(mixes[[i]])) "exact")) check(study, method)
    })
  }
}

is_discrete <- function(kinds) all(kinds %in% c("categorical", "compound"))

one_of <- function(choices) choices[[sample.int(length(choices), 1)]]

random_study <- function(kinds) {
  # Durations over a hundred ages would take most of the tests' time.
  newborns <- !"compound" %in% kinds && stats::runif(1) < 0.4
  from <- if (newborns) c(0, 50, 80, 88) else c(76, 78, 80, 88)
  bands <- data.frame(age_from = from, age_to = c(from[-1] - 1, 100), sex = rep(c("male", "female"), each = 4))
  draw <- function(low, high) stats::runif(nrow(bands), low, high)
  # Following a birth cohort takes a second with a continuous factor.
  initials <- c("odds", "odds", "ordered", "independent", if (is_discrete(kinds)) "history")
  factors <- Map(random_factor, kinds, paste0("f", seq_along(kinds)), list(bands))
  names(factors) <- paste0("f", seq_along(kinds))
  diseases <- lapply(c(a = 1, b = 2, c = 3, d = 4), function(i) random_disease(bands))
  list(
    population = data.frame(
      bands,
      size = draw(5e3, 2e4), mortality = draw(0.07, 0.09) * ageing(bands), disability = draw(0.3, 0.5)
    ),
    births = if (newborns) data.frame(year = 2025:2027, births = stats::runif(3, 500, 1500)),
    factors = factors,
    diseases = diseases,
    risks = c(random_factor_risks(factors, bands), random_links(bands)),
    initial = one_of(initials)
  )
}

# How a band's rates compare with those at age 80.
ageing <- function(bands) exp(((bands$age_from + bands$age_to) / 2 - 80) / 18)

random_disease <- function(bands) {
  rarity <- pmin(ageing(bands), 1)
  draw <- function(low, high) stats::runif(nrow(bands), low, high)
  disease <- data.frame(
    bands,
    prevalence = draw(0.02, 0.1) * rarity, incidence = draw(0.002, 0.015) * rarity,
    excess_mortality = draw(0.01, 0.06), disability_weight = draw(0.05, 0.3)
  )
  for (column in c("fatal_fraction", "cured_fraction", "remission")) {
    if (stats::runif(1) < 0.3) disease[[column]] <- draw(0.05, 0.25)
  }
  disease
}

# Shares that add up to 1 in each band, with a column `key` that holds `values`.
random_shares <- function(bands, key, values, column = "prevalence") {
  table <- bands[rep(seq_len(nrow(bands)), each = length(values)), ]
  table[[key]] <- values
  weights <- matrix(stats::runif(nrow(table), 0.3, 1), length(values))
  table[[column]] <- as.vector(prop.table(weights, 2))
  table
}

random_transitions <- function(bands, levels) {
  blocks <- lapply(levels, function(from) {
    table <- random_shares(bands, "to", levels, "probability")
    table$from <- from
    table$probability <- 0.2 * table$probability + 0.8 * (table$to == from)
    table
  })
  do.call(rbind, blocks)
}

random_factor <- function(kind, name, bands) {
  draw <- function(low, high) stats::runif(nrow(bands), low, high)
  if (kind %in% c("normal", "lognormal")) {
    distribution <- data.frame(bands, mean = draw(24, 27), sd = draw(3, 4))
    if (kind == "lognormal") distribution$skewness <- draw(0.4, 0.8)
    drift <- one_of(list("net", "net", "zero", data.frame(bands, drift = draw(-0.05, 0.05))))
    trend <- if (identical(drift, "net")) one_of(c(0, 0.03)) else 0
    return(list(name = name, distribution = distribution, reference = 22, drift = drift, cutoffs = 25, trend = trend))
  }
  levels <- paste0("level ", seq_len(one_of(2:3)))
  factor <- list(
    name = name,
    prevalence = random_shares(bands, "level", factor(levels, levels)),
    transitions = one_of(list("net", "net", "zero", random_transitions(bands, levels)))
  )
  if (kind == "compound") {
    factor$duration_level <- levels[2]
    factor$durations <- random_shares(bands, "duration", 0:3)
  }
  factor
}

random_factor_risks <- function(factors, bands) {
  risks <- list()
  for (factor in factors) {
    for (to in c("a", sample(c("b", "c", "d", "death", "disability"), 3))) {
      most <- if (to %in% c("death", "disability")) 1.4 else 2
      data <- random_risk_table(factor, bands, most)
      per <- if (is.null(factor$distribution)) 1 else 8
      risks <- c(risks, list(list(from = factor$name, to = to, data = data, per = per)))
    }
  }
  risks
}

random_risk_table <- function(factor, bands, most) {
  table <- factor$prevalence %||% bands
  table$prevalence <- NULL
  table$rr <- stats::runif(nrow(table), 1.1, most)
  table$rr[table$level %in% "level 1"] <- 1
  if (is.null(factor$durations)) return(table)
  timed <- table$level == factor$duration_level
  names(table)[names(table) == "rr"] <- "begin"
  table$end <- ifelse(timed, 1 + (table$begin - 1) / 4, table$begin)
  table$alpha <- timed * stats::runif(1, 0.1, 0.4)
  table
}

# Separate pairs, a chain, diseases that cause each other, or a ring.
random_links <- function(bands) {
  links <- one_of(c("ab cd", "ab bc", "bc cb ca", "ab bc ca", "ab ba cd dc"))
  links <- strsplit(links, " ")[[1]]
  lapply(strsplit(links, ""), function(ends) {
    list(from = ends[1], to = ends[2], data = data.frame(bands, rr = stats::runif(nrow(bands), 1.2, 2.5)))
  })
}

# `...` goes to every constructor.
random_model <- function(study, ...) {
  make_factor <- function(factor) {
    constructor <- if (is.null(factor$prevalence)) hia_continuous else hia_categorical
    if (!is.null(factor$durations)) constructor <- hia_compound
    do.call(constructor, c(factor, list(...)))
  }
  suppressMessages(hia_model(
    hia_population(study$population, study$births, ...),
    lapply(study$factors, make_factor),
    Map(hia_disease, names(study$diseases), study$diseases, ...),
    lapply(study$risks, function(risk) do.call(hia_rr, risk)),
    initial = study$initial, threads = 1
  ))
}

# hia_scenario()'s arguments for a policy on every factor and one disease, at a random time.
random_policy <- function(study, name) {
  bands <- study$population[c("age_from", "age_to", "sex")]
  changes <- lapply(study$factors, function(factor) {
    if (is.null(factor$prevalence)) return(list(shift = data.frame(bands, shift = stats::runif(nrow(bands), -2, -1))))
    levels <- levels(factor$prevalence$level)
    change <- list(prevalence = random_shares(bands, "level", levels), transitions = random_transitions(bands, levels))
    change[one_of(list(1, 2, 1:2))]
  })
  changes$b <- list(incidence = stats::runif(1, 0.7, 0.9))
  c(list(name = name, changes = changes, success = stats::runif(1, 0.3, 1)), random_timing())
}

random_timing <- function() {
  one_of(list(list(), list(start = 2026), list(end = 2026), list(phase_in = 2), list(lag = 1), list(one_year = TRUE)))
}

random_run <- function(model, policies, method, n = 12, years = 4, follow_up = FALSE) {
  scenarios <- suppressMessages(lapply(policies, function(policy) do.call(hia_scenario, policy)))
  hia_run(model, scenarios, years = years, method = method, n = n, seed = 1, threads = 1, follow_up = follow_up)
}

# Applies `edit` to every table in `x`.
edit_tables <- function(x, edit) {
  if (is.data.frame(x)) return(edit(x))
  if (is.list(x)) x[] <- lapply(x, edit_tables, edit)
  x
}

# The counts, in an order that does not depend on that of the inputs.
sorted_counts <- function(result, by = c("year", "sex", "age")) {
  counts <- hia_counts(result, by)
  keys <- counts[setdiff(names(counts), "value")]
  counts$value[do.call(order, c(unname(keys), method = "radix"))]
}

# Relative to the count, or to one person if it is smaller.
expect_same_run <- function(found, expected, tolerance, label, ...) {
  expected <- sorted_counts(expected, ...)
  expect_all_near(sorted_counts(found, ...), expected, tolerance, pmax(abs(expected), 1), label)
}
