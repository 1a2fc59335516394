# Blakely and others' tobacco life table (doi:10.1371/journal.pmed.1001856), as Moss and Collins ran it in Vivarium.

nz_table <- function(name) {
  table <- utils::read.csv(shared_path("studies", "nz_tobacco", paste0(name, ".csv")))
  names(table)[names(table) == "ethnicity"] <- "group"
  table
}

nz_keys <- c("group", "sex", "age")

# Trends run for 15 years. After that each cohort keeps the factor of the age that it had then.
nz_mortality_trend <- function(all_cause) {
  cells <- merge(all_cause[nz_keys], data.frame(year = 2011:2115))
  then <- transform(cells, age = pmax(cells$age - pmax(cells$year - 2026, 0), 0))
  row <- match(do.call(paste, then[nz_keys]), do.call(paste, all_cause[nz_keys]))
  cells$ratio <- exp(all_cause$mortality_trend[row] * pmin(cells$year - 2011, 15))
  hia_trend("mortality", cells)
}

nz_disease_trends <- function(name) {
  trends <- nz_table("disease_trends")
  trends <- trends[trends$disease == name, ]
  columns <- c(incidence = "incidence", excess_mortality = "case_fatality", remission = "remission")
  columns <- columns[colSums(trends[columns] != 0) > 0]
  Map(function(on, column) {
    hia_trend(on, data.frame(trends[c("group", "sex")], change = expm1(trends[[column]])), name, until = 2026)
  }, names(columns), columns)
}

nz_model <- function(diseases, ..., events = list(), trends = list()) {
  all_cause <- nz_table("all_cause")
  people <- merge(all_cause[c(nz_keys, "mortality", "disability")], nz_table("cohorts"), all.x = TRUE)
  people$size[is.na(people$size)] <- 0
  rates <- merge(nz_table("diseases"), all_cause[c(nz_keys, "disability")])
  # The study adds its weights to a person's other disability. Here a weight is a share of the ability that is left.
  left <- 1 - rates$disability + rates$prevalence * rates$disability_weight
  rates$disability_weight <- pmin(rates$disability_weight / left, 1)
  rates$disability <- NULL
  names(rates)[names(rates) == "case_fatality"] <- "excess_mortality"
  disease <- function(name) hia_disease(name, rates[rates$disease == name, ], attributable = TRUE)
  hia_model(
    hia_population(people),
    diseases = c(lapply(diseases, disease), events),
    trends = c(list(nz_mortality_trend(all_cause)), unlist(lapply(diseases, nz_disease_trends), FALSE), trends),
    start_year = 2011, calibrate = "yearly", ...
  )
}

nz_smoking <- function() {
  wide <- nz_table("smoking_prevalence")
  levels <- c("never", "current", "former")
  shares <- data.frame(wide[nz_keys], level = rep(levels, each = nrow(wide)), prevalence = unlist(wide[levels]))
  durations <- nz_table("smoking_years_since_quitting")
  names(durations)[names(durations) == "years"] <- "duration"
  hia_compound("smoking", shares, "former", durations, nz_transitions())
}

nz_transitions <- function() {
  rates <- merge(nz_table("smoking_cessation"), nz_table("smoking_uptake"))
  rbind(
    data.frame(rates[nz_keys], from = "current", to = "former", probability = rates$cessation),
    data.frame(rates[nz_keys], from = "never", to = "current", probability = rates$uptake * (rates$age == 20))
  )
}

nz_risk <- function(name) {
  risks <- nz_table("rr_disease")
  risks <- risks[risks$disease == name, ]
  at_once <- is.na(risks$decay)
  former <- replace(risks$rr, at_once, 1)
  risks$decay[at_once] <- 0
  hia_rr("smoking", name, rbind(
    data.frame(risks[c("sex", "age")], level = "never", begin = 1, end = 1, alpha = 0),
    data.frame(risks[c("sex", "age")], level = "current", begin = risks$rr, end = risks$rr, alpha = 0),
    data.frame(risks[c("sex", "age")], level = "former", begin = former, end = 1, alpha = risks$decay)
  ))
}

# The price lowers uptake for good, and raises quitting in the years in which it goes up.
nz_tax <- function() {
  price <- nz_table("tax_price")$price
  price <- c(price, price[length(price)])
  prices <- data.frame(year = 2011:2032, rise = price / c(price[1], price[-22]), since_start = price / price[1])
  table <- merge(merge(nz_transitions(), nz_table("tax_elasticity")), prices)
  quitting <- table$probability + 1 - table$rise^-table$elasticity
  starting <- table$probability * table$since_start^-table$elasticity
  table$probability <- ifelse(table$from == "never", starting, quitting)
  table[c(nz_keys, "year", "from", "to", "probability")]
}

# The study's outcomes, named as in its table of results.
nz_outcomes <- function(model, scenarios) {
  result <- hia_run(model, scenarios, years = 1, n = 6000, seed = 1)
  years <- hia_counts(result, c("group", "sex", "year"), c("person_years", "disabled_years"), follow_up = TRUE)
  function(scenario, outcome) {
    weight <- if (grepl("^halys", outcome)) c(person_years = 1, disabled_years = -1) else c(1, 0)
    gain <- (years$scenario == scenario) - (scenario != "reference" & years$scenario == "reference")
    counted <- (!grepl("_20y", outcome) | years$year <= 2030) &
      (!grepl("male$", outcome) | endsWith(outcome, paste0("_", years$sex)))
    sums <- tapply(years$value * weight[1 + (years$measure == "disabled_years")] * gain * counted, years$group, sum)
    group <- if (grepl("non_maori", outcome)) "non_maori" else "maori"
    if (grepl("maori_over", outcome)) sums[["maori"]] / sums[[group]] else sums[[group]]
  }
}

expect_nz <- function(outcomes, scenarios) {
  expected <- nz_table("expected")
  # The study's ratio for the tax rests on two of its conventions, which vignette("validation") measures.
  conventional <- expected$scenario == "tax" & grepl("maori_over", expected$outcome)
  expected <- expected[expected$scenario %in% scenarios & !conventional, ]
  for (row in split(expected, seq_len(nrow(expected)))) {
    found <- outcomes(row$scenario, row$outcome)
    expect_all_near(found, row$value, row$tolerance, label = paste(row$scenario, row$outcome))
  }
}

test_that("lower mortality, and less heart disease, gain what the New Zealand life table gives", {
  safer <- hia_scenario("mortality_5", list(death = list(mortality = 0.95)))
  expect_nz(nz_outcomes(nz_model(NULL), safer), c("reference", "mortality_5"))
  healthier <- hia_scenario("chd_5", list(chd = list(incidence = 0.95)))
  expect_nz(nz_outcomes(nz_model("chd"), healthier), "chd_5")
})

test_that("tobacco policies gain what the New Zealand life table gives", {
  diseases <- unique(nz_table("diseases")$disease)
  # The study gives pneumonia's deaths and disability, which any rate of events can carry.
  lrti <- nz_table("lrti")
  lrti <- data.frame(lrti[nz_keys], rate = 1, fatal_fraction = lrti$mortality, disability_years = lrti$disability)
  uptake <- data.frame(nz_table("smoking_uptake"), from = "never", to = "current")
  uptake$change <- -uptake$yearly_fall
  model <- nz_model(
    diseases,
    events = list(hia_event("lrti", lrti)),
    risk_factors = nz_smoking(),
    relative_risks = lapply(c(diseases, "lrti"), nz_risk),
    trends = list(hia_trend("transitions", uptake[c("group", "sex", "from", "to", "change")], risk_factor = "smoking"))
  )
  nobody_starts <- list(transition_ratio = data.frame(from = "never", to = "current", ratio = 0))
  all_quit <- list(move = data.frame(from = "current", to = "former", share = 1))
  scenarios <- list(
    hia_scenario("eradication", list(smoking = c(all_quit, nobody_starts))),
    hia_scenario("no_uptake", list(smoking = nobody_starts)),
    hia_scenario("tax", list(smoking = list(transitions = nz_tax())))
  )
  expect_nz(nz_outcomes(model, scenarios), c("eradication", "no_uptake", "tax"))
})
