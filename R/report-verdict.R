# The summary's comparisons: between policies, between groups, and between costs and health.

conclusion_sentences <- function(study) {
  c(
    ranking_sentence(study),
    value_sentence(study),
    gap_sentence(study)
  )
}

# Gains that differ by less than this share of the largest are called about the same.
about_the_same <- 0.03

# For a reader who does not know what a draw is.
reruns_clause <- function(share) {
  words <- share_words(share)
  sprintf(" (in %s reruns)", if (share == 1) words else paste(words, "of the"))
}

# Between policies -----------------------------------------------------------------------------------------------------

ranked_gains <- function(study) {
  gains <- of_measure(study$gains, leading_measure(study))
  gains[order(-gains$value), ]
}

ranking_sentence <- function(study) {
  ranked <- ranked_gains(study)
  if (nrow(ranked) < 2 || all(ranked$value == 0)) {
    return(NULL)
  }
  best <- ranked[1, ]
  years <- tolower(sub(" gained$", "", gain_titles(best)))
  if (all(ranked$value <= 0 | ranked$unclear)) {
    adds <- if (any(ranked$unclear)) "clearly adds" else "adds"
    return(sprintf("None of the policies %s %s.", adds, years))
  }
  level <- is_level_with_best(ranked, study)
  leaders <- names_in_quotes(ranked$scenario[level])
  if (all(level)) {
    return(sprintf("There is little to choose between the policies in the %s that they add.", years))
  }
  if (sum(level) > 1) {
    return(sprintf("%s add the most %s, with little to choose between them.", leaders, years))
  }
  adds <- if (best$unclear) "may add" else "adds"
  sprintf("%s %s the most %s%s.", leaders, adds, years, lead_clause(best, study))
}

# Close to the best, or within the simulation's error of it.
is_level_with_best <- function(ranked, study) {
  behind <- ranked$value[1] - ranked$value
  se <- ranked$se
  se[is.na(se)] <- 0
  margin <- normal_margin(study$level) * sqrt(se^2 + se[1]^2)
  behind <= pmax(about_the_same * ranked$value[1], margin)
}

# How often the best at the stated inputs is the best in a draw.
lead_clause <- function(best, study) {
  if (study$basis != "draws") {
    return("")
  }
  draws <- of_measure(as.data.frame(study$uncertainty), best$measure)
  highest <- stats::ave(draws$value, draws$draw, FUN = max)
  leads <- draws$value == highest
  reruns_clause(mean(leads[draws$scenario == best$scenario]))
}

# Between groups -------------------------------------------------------------------------------------------------------

who_gains_sentence <- function(name, study) {
  gains <- study$group_gains
  gains <- gains[gains$scenario == name & gains$people > 0, ]
  each <- gains$value / gains$people
  if (all(gains$unclear | each == 0)) {
    return(NULL)
  }
  lowest <- min(each)
  highest <- max(each)
  if (highest - lowest < about_the_same * max(highest, -lowest)) {
    return("Per person, the effect is about the same in every group.")
  }
  clause <- function(words, value) {
    paste(words, "in", names_in_quotes(gains$group[each == value], most = 4))
  }
  clauses <- c(
    if (highest > 0) clause("the gain is largest", highest),
    if (lowest > 0) clause("smallest", lowest),
    if (lowest < 0) clause("the loss is largest", lowest),
    if (0 %in% each) clause("nothing changes", 0)
  )
  sprintf("Per person, %s.", paste(clauses, collapse = ", and "))
}

# A policy is named if it clearly moves the gap the same way in each sex that it changes.
gap_sentence <- function(study) {
  changes <- study$inequality$changes
  if (is.null(changes)) {
    return(NULL)
  }
  changes <- changes[changes$index == "gap" & abs(changes$value) > 1e-9, ]
  gaps <- values_at(changes, study$inequality$reference, c("sex", "index"))
  narrows <- abs(gaps + changes$value) < abs(gaps)
  life <- of_measure(study$gains, "life_years_gained")
  spans_zero <- changes$lower * changes$upper <= 0
  doubted <- c(life$scenario[life$unclear], changes$scenario[which(spans_zero)])
  narrowing <- setdiff(changes$scenario, c(doubted, changes$scenario[!narrows]))
  widening <- setdiff(changes$scenario, c(doubted, changes$scenario[narrows]))
  clauses <- c(
    if (length(narrowing) > 0) paste("narrows under", names_in_quotes(narrowing)),
    if (length(widening) > 0) paste("widens under", names_in_quotes(widening))
  )
  if (length(clauses) > 0) {
    ends <- names_in_quotes(end_groups(study))
    sprintf("The gap in life expectancy between %s %s.", ends, paste(clauses, collapse = ", and "))
  }
}

# Between costs and health ---------------------------------------------------------------------------------------------

health_unit_words <- c(
  qaly = "year in full health (QALY) gained",
  daly = "year of healthy life (DALY) saved",
  life_years = "year of life gained"
)

in_money <- function(amount, valuation) {
  words <- c(amount, valuation$currency)
  paste(words, collapse = "\u00a0")
}

cost_sentence <- function(name, study) {
  if (length(study$economics$valuation$costs) == 0) {
    return(NULL)
  }
  omission <- if (!has_own_cost(name, study)) "No cost of the policy itself was given."
  paste(c(balance_sentence(name, study), omission), collapse = " ")
}

# Without one, a policy seems to be free.
has_own_cost <- function(name, study) {
  treatments <- if (inherits(study$result, "pathway_result")) {
    vapply(study$result$scenarios[[name]], `[[`, "", "name")
  }
  is_own <- function(cost) {
    scenarios <- cost[["scenario"]]
    for_any_policy <- cost$per == "treated" || !is.null(cost$data[["scenario"]]) || any(cost[["of"]] %in% treatments)
    if (is.null(scenarios)) for_any_policy else name %in% scenarios
  }
  any(vapply(study$economics$valuation$costs, is_own, NA))
}

balance_sentence <- function(name, study) {
  valuation <- study$economics$valuation
  own <- match(name, study$scenarios)
  valued <- study$valued
  cost <- valued$cost[own, ]
  if (cost$unclear) {
    sides <- c("a saving of", "a cost of")
    lower <- signed_words("lower", cost, sides)
    upper <- signed_words("upper", cost, sides)
    return(sprintf("It may cost or save money, from %s to %s.", lower, in_money(upper, valuation)))
  }
  amount <- paste0(in_money(about(cost), valuation), range_clause(cost, study))
  if (cost$value == 0) {
    "It does not change costs."
  } else if (cost$value < 0) {
    sprintf("On balance it saves %s.", amount)
  } else {
    price <- price_clause(valued$health[own, ], valued$compared$icer_reference[own], valuation)
    sprintf("On balance it costs %s%s.", amount, price)
  }
}

# A price is given only for health that is clearly gained.
price_clause <- function(health, icer, valuation) {
  if (health$value <= 0 || health$unclear) {
    return("")
  }
  price <- in_money(rounded_words(icer), valuation)
  sprintf(", or about %s for each %s", price, health_unit_words[[valuation$health]])
}

value_sentence <- function(study) {
  valuation <- study$economics$valuation
  count <- length(study$scenarios)
  if (is.null(valuation$threshold) || length(valuation$costs) == 0 || count == 0) {
    return(NULL)
  }
  benefits <- hia_net_benefit(study$economics, level = study$level)
  best <- benefits[benefits$best, ]
  verdict <- if ("reference" %in% best$scenario) {
    if (count == 1) "the policy is no better value than carrying on as now" else "no policy beats carrying on as now"
  } else if (count == 1) {
    "the policy is good value"
  } else {
    verb <- if (nrow(best) == 1) "is" else "are"
    paste(names_in_quotes(best$scenario), verb, "the best value")
  }
  unit <- health_unit_words[[valuation$health]]
  worth <- in_money(given_text(valuation$threshold), valuation)
  how_often <- if (study$basis == "draws") reruns_clause(round(sum(best$probability), 9)) else ""
  sprintf("If each %s is worth %s, %s%s.", unit, worth, verdict, how_often)
}
