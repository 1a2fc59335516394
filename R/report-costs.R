# Costs, and what they buy.

# summary() of the economics without the reference, as a table of `cost` and one of `health`, each with its intervals.
economic_gains <- function(study) {
  compared <- summary(study$economics)
  compared <- compared[match(study$scenarios, compared$scenario), ]
  measures <- gain_measures(study$economics$valuation)
  with_interval <- function(kind) {
    value <- compared[[kind]]
    margin <- normal_margin(study$level) * (compared[[paste0(kind, "_se")]] %||% NA)
    gains <- data.frame(scenario = compared$scenario, value, lower = value - margin, upper = value + margin)
    if (study$basis == "draws") {
      drawn <- of_measure(study$gains, measures[[kind]])
      gains[c("lower", "upper")] <- drawn[match(gains$scenario, drawn$scenario), c("lower", "upper")]
    }
    gains[which(gains$lower == gains$upper), c("lower", "upper")] <- NA
    gains$unclear <- (gains$lower <= 0 & gains$upper >= 0) %in% TRUE
    gains
  }
  list(compared = compared, cost = with_interval("cost"), health = with_interval("health"))
}

in_money <- function(amount, valuation) paste(c(amount, valuation$currency), collapse = " ")

cost_sentence <- function(name, study) {
  valuation <- study$economics$valuation
  if (length(valuation$costs) == 0) {
    return(NULL)
  }
  gains <- lapply(economic_gains(study), function(table) table[table$scenario == name, ])
  cost <- gains$cost
  if (cost$unclear) {
    ends <- lapply(cost[c("lower", "upper")], signed_words, cost, c("a saving of", "a cost of"))
    return(paste0("It may cost or save money, from ", ends$lower, " to ", in_money(ends$upper, valuation), "."))
  }
  amount <- paste0(in_money(about(cost), valuation), range_clause(cost, study))
  if (abs(cost$value) < 1e-6) {
    "It does not change costs."
  } else if (cost$value < 0) {
    paste0("On balance it saves ", amount, ".")
  } else {
    paste0("On balance it costs ", amount, price_clause(gains, valuation), ".")
  }
}

# A price is given only for health that is clearly gained.
price_clause <- function(gains, valuation) {
  if (gains$health$value <= 0 || gains$health$unclear) {
    return("")
  }
  price <- in_money(rounded_words(gains$compared$icer_reference), valuation)
  paste0(", or about ", price, " for each ", health_unit_words[[valuation$health]])
}

health_unit_words <- c(
  qaly = "year in full health (QALY) gained",
  daly = "year of healthy life (DALY) saved",
  life_years = "year of life gained"
)

value_sentence <- function(study) {
  valuation <- study$economics$valuation
  if (is.null(valuation$threshold) || length(study$scenarios) == 0) {
    return(NULL)
  }
  benefits <- hia_net_benefit(study$economics, level = study$level)
  best <- benefits[benefits$best, ]
  alone <- length(study$scenarios) == 1
  verdict <- if ("reference" %in% best$scenario) {
    if (alone) "the policy is no better value than carrying on as now" else "no policy beats carrying on as now"
  } else if (alone) {
    "the policy is good value"
  } else {
    paste(listed(in_quotes(best$scenario)), if (nrow(best) == 1) "is" else "are", "the best value")
  }
  worth <- in_money(format_count(valuation$threshold), valuation)
  how_often <- if (study$basis == "draws") reruns_clause(sum(best$probability))
  paste0("If each ", health_unit_words[[valuation$health]], " is worth ", worth, ", ", verdict, how_often, ".")
}

costs_section <- function(study) {
  economics <- study$economics
  if (is.null(economics)) {
    return(NULL)
  }
  compares <- length(study$scenarios) > 0
  list(
    html_paragraph(valuation_sentences(economics$valuation)),
    if (compares) list(economics_table(study), plane_figure(study), acceptability_figure(study)),
    items_part(study),
    if (compares && length(study$groups) > 1) group_costs_table(study)
  )
}

valuation_sentences <- function(valuation) {
  fields <- valuation_fields(valuation)
  meanings <- c(
    qaly = "A QALY is a year in full health, or a longer time in poorer health.",
    daly = "A DALY is a year of healthy life lost to death or disability."
  )
  c(
    paste0("Health is counted in ", fields$Health, "."),
    meanings[names(meanings) == valuation$health],
    paste0("What comes later counts for less: the discount rates are for ", fields$Discounting, "."),
    if (!is.null(fields$Threshold)) paste0("Health is taken to be worth ", fields$Threshold, ".")
  )
}

money_title <- function(title, valuation) {
  if (is.null(valuation$currency)) title else paste0(title, " (", valuation$currency, ")")
}

money_text <- function(value, lower = NA, upper = NA) rounded_words(value, lower, upper, digits = 3)

economics_table <- function(study) {
  valuation <- study$economics$valuation
  gains <- economic_gains(study)
  unit <- health_measures[valuation$health, "unit"]
  rows <- list(
    interval_cells(gains$cost, money_text),
    interval_cells(gains$health),
    ratio_words(gains$compared),
    standing_words(gains$compared, unit)
  )
  names(rows) <- c(
    money_title("Added cost", valuation),
    capitalised(health_measures[valuation$health, "words"]),
    paste0("Cost per ", unit, ", against the reference"),
    "Against the other options"
  )
  rows <- c(rows, benefit_rows(study))
  cells <- unlist(lapply(unname(rows), as.list), recursive = FALSE)
  titles <- rep(names(rows), lengths(rows))
  note <- c(
    "A negative cost is a saving.",
    if (!is.null(valuation$threshold)) "The net benefit is what the health gained is worth, less the added cost.",
    if (!is.null(study$uncertainty)) "These estimates are the means of the reruns.",
    if (!all(is.na(gains$health$lower))) interval_note(study)
  )
  caption <- paste("Discounted costs and health", period_words(study))
  html_crossed(cells, list(Outcome = titles), rep(study$scenarios, length(rows)), caption, note)
}

ratio_words <- function(compared) {
  words <- money_text(compared$icer_reference)
  saved <- compared$cost < 0 & compared$health < 0
  words[saved] <- paste(words[saved], "saved for each one lost")
  words[compared$cost <= 0 & compared$health >= 0] <- "better at no added cost"
  words[compared$cost >= 0 & compared$health <= 0] <- "no better, and no cheaper"
  replace(words, compared$cost < 0 & compared$health == 0, "as good, and cheaper")
}

standing_words <- function(compared, unit) {
  words <- c(
    efficient = "the cheapest", dominated = "another gives more for the money",
    "extendedly dominated" = "a mix of others gives more for the money", equal = "the same as another"
  )
  step_up <- paste0(money_text(compared$icer), " per ", unit, " more than with ", compared$comparator)
  ifelse(is.na(compared$icer), words[compared$status], step_up)
}

benefit_rows <- function(study) {
  valuation <- study$economics$valuation
  if (is.null(valuation$threshold)) {
    return(NULL)
  }
  benefits <- hia_net_benefit(study$economics, level = study$level)
  benefits <- benefits[match(study$scenarios, benefits$scenario), ]
  drawn <- study$basis == "draws"
  values <- data.frame(value = benefits$net_benefit, lower = NA, upper = NA)
  if (drawn) {
    values[c("lower", "upper")] <- benefits[c("lower", "upper")]
  }
  rows <- list(interval_cells(values, money_text))
  names(rows) <- money_title("Net benefit", valuation)
  rows[["Reruns in which it is the best value"]] <- if (drawn) share_words(benefits$probability)
  rows
}

plane_figure <- function(study) {
  compared <- economic_gains(study)$compared
  if (all(compared$cost == 0)) {
    return(NULL)
  }
  plot <- plot(study$economics)
  health <- health_measures[study$economics$valuation$health, "words"]
  phrases <- paste0(
    compared$scenario, " has ", rounded_words(compared$health), " ", health,
    " at an added cost of ", rounded_words(compared$cost)
  )
  note <- sub("draws", "reruns", plot$labels$caption)
  html_figure(plot, "Added cost against health gained", describe_marks("Scatter plot", phrases), 3.4, note)
}

acceptability_figure <- function(study) {
  if (study$basis != "draws" || length(study$economics$valuation$costs) == 0) {
    return(NULL)
  }
  plot <- plot(study$economics, "acceptability")
  curves <- data.frame(plot$data[c("scenario", "threshold")], panel = "", value = plot$data$probability)
  if (all(curves$value == stats::ave(curves$value, curves$scenario))) {
    return(NULL)
  }
  curves$threshold <- signif(curves$threshold, 2)
  description <- describe_lines(curves, "threshold", "scenario", function(share) label_percent(round(share, 2)))
  caption <- "The chance that each option is the best value, by what health is worth"
  html_figure(plot, caption, description, 3, "A line is thick where its option is the best on average.")
}

# Each item's total in the reference, and its change under each policy. Draws keep no items, but their run does.
items_part <- function(study) {
  valuation <- study$economics$valuation
  if (is.null(study$result) || length(valuation$costs) == 0) {
    return(NULL)
  }
  economics <- study$economics
  if (!is.null(study$uncertainty)) {
    economics <- hia_economics(study$result, valuation, study$horizon)
  }
  costs <- of_measure(as.data.frame(economics, by = "item"), "cost")
  keys <- list(in_order(costs$item), factor(costs$scenario, c("reference", study$scenarios)))
  totals <- tapply(costs$value, keys, sum, default = 0)
  changes <- zapsmall(totals - totals[, 1], 12)
  cells <- paste0(ifelse(changes > 0, "+", ""), money_text(c(changes)))
  cells[seq_len(nrow(totals))] <- money_text(totals[, 1])
  rows <- list(Item = rownames(totals)[row(totals)])
  columns <- change_headings(colnames(totals))[col(totals)]
  note <- if (!is.null(study$uncertainty)) "At the stated inputs, so the sums can differ from the means of the reruns."
  html_crossed(cells, rows, columns, money_title("Discounted costs by item", valuation), note)
}

group_costs_table <- function(study) {
  valuation <- study$economics$valuation
  compared <- summary(study$economics, by = "group")
  compared <- compared[compared$scenario != "reference", ]
  compared <- compared[order(match(compared$scenario, study$scenarios), match(compared$group, study$groups)), ]
  columns <- list(compared$scenario, compared$group, money_text(compared$cost), rounded_text(compared$health))
  health <- capitalised(health_measures[valuation$health, "words"])
  names(columns) <- c("Policy", "Group", money_title("Added cost", valuation), health)
  html_table(columns, "Discounted costs and health by group", keys = 2)
}
