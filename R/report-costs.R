# Costs, and what they buy.

# The economics' summary() for each scenario, as `compared`, and its `cost` and `health` as study_gains() has gains.
valued_gains <- function(study) {
  if (is.null(study$economics) || length(study$scenarios) == 0) {
    return(NULL)
  }
  compared <- summary(study$economics)
  compared <- compared[match(study$scenarios, compared$scenario), ]
  list(
    compared = compared,
    cost = valued_interval("cost", compared, study),
    health = valued_interval("health", compared, study)
  )
}

valued_interval <- function(kind, compared, study) {
  value <- round(compared[[kind]], 6)
  se <- compared[[paste0(kind, "_se")]] %||% NA
  margin <- normal_margin(study$level) * se
  gains <- data.frame(value, lower = value - margin, upper = value + margin)
  if (study$basis == "draws") {
    measure <- gain_measures(study$economics$valuation)[[kind]]
    drawn <- of_measure(study$gains, measure)
    drawn <- drawn[match(compared$scenario, drawn$scenario), ]
    gains$lower <- drawn$lower
    gains$upper <- drawn$upper
    gains$se <- drawn$se
  }
  judged_gains(gains, study)
}

costs_section <- function(study) {
  valuation <- study$economics$valuation
  if (is.null(valuation)) {
    return(NULL)
  }
  compares <- !is.null(study$valued)
  has_costs <- length(valuation$costs) > 0
  list(
    html_paragraph(valuation_sentences(valuation)),
    if (compares) economics_table(study),
    if (compares && has_costs) list(plane_figure(study), acceptability_figure(study)),
    if (has_costs && !is.null(study$result)) items_table(study),
    if (compares && has_several_groups(study)) group_costs_tables(study)
  )
}

health_meanings <- c(
  qaly = "Health is counted in QALYs. One is a year in full health, or a longer time in poorer health.",
  daly = "Health is counted in DALYs averted. One is a year of healthy life that death or disability does not take.",
  life_years = "Health is counted in years of life, whatever their quality."
)

valuation_sentences <- function(valuation) {
  rates <- label_percent(c(valuation$discount_costs, valuation$discount_health))
  manner <- if (valuation$discounting == "continuous") ", continuously" else ""
  threshold <- valuation$threshold
  c(
    health_meanings[[valuation$health]],
    "What comes later counts for less.",
    sprintf("Costs are discounted by %s a year, and health by %s%s.", rates[1], rates[2], manner),
    if (!is.null(threshold)) sprintf("Health is taken to be worth %s.", threshold_words(threshold, valuation))
  )
}

money_title <- function(title, valuation) {
  if (is.null(valuation$currency)) title else sprintf("%s (%s)", title, valuation$currency)
}

health_title <- function(valuation) capitalised(health_measures[valuation$health, "words"])

money_text <- function(value, lower = NA, upper = NA) rounded_words(value, lower, upper, digits = 3)

economics_table <- function(study) {
  valuation <- study$economics$valuation
  valued <- study$valued
  unit <- health_measures[valuation$health, "unit"]
  rows <- list()
  rows[[money_title("Added cost", valuation)]] <- interval_cells(valued$cost, money_text)
  rows[[health_title(valuation)]] <- interval_cells(valued$health)
  rows[[sprintf("Cost per %s, against the reference", unit)]] <- ratio_words(valued)
  if (length(study$scenarios) > 1) {
    rows[["Against the other options"]] <- standing_words(valued$compared, unit)
  }
  has_threshold <- !is.null(valuation$threshold)
  if (has_threshold) {
    rows <- c(rows, benefit_rows(study))
  }
  note <- c(
    "A negative cost is a saving.",
    if (has_threshold) "The net benefit is what the health gained is worth, less the added cost.",
    if (study$basis == "draws") "These estimates are the means of the reruns.",
    if (!all(is.na(valued$health$lower))) interval_note(study)
  )
  cells <- do.call(c, unname(rows))
  titles <- list(Outcome = rep(names(rows), lengths(rows)))
  columns <- rep(study$scenarios, length(rows))
  caption <- paste("Discounted costs and health", period_words(study))
  html_crossed(cells, titles, columns, caption, note)
}

# A ratio means something only where more health costs more, or less costs less.
ratio_words <- function(valued) {
  cost <- valued$cost$value
  health <- valued$health$value
  words <- rounded_words(valued$compared$icer_reference)
  words[cost < 0 & health < 0] <- paste(words[cost < 0 & health < 0], "saved for each one lost")
  words[cost <= 0 & health > 0] <- "better, at no added cost"
  words[cost < 0 & health == 0] <- "as good, and cheaper"
  words[cost >= 0 & health <= 0] <- "no better, and no cheaper"
  words
}

standings <- c(
  efficient = "the cheapest",
  dominated = "another is better value",
  "extendedly dominated" = "a mix of others is better value",
  equal = "the same as another"
)

standing_words <- function(compared, unit) {
  price <- rounded_words(compared$icer)
  comparator <- sub("^reference$", "the reference", compared$comparator)
  step_up <- sprintf("%s per %s, against %s", price, unit, comparator)
  ifelse(is.na(compared$icer), standings[compared$status], step_up)
}

benefit_rows <- function(study) {
  benefits <- hia_net_benefit(study$economics, level = study$level)
  benefits <- benefits[match(study$scenarios, benefits$scenario), ]
  benefits$value <- round(benefits$net_benefit, 6)
  drawn <- study$basis == "draws"
  if (!drawn) {
    benefits$lower <- NA
    benefits$upper <- NA
  }
  rows <- list()
  rows[[money_title("Net benefit", study$economics$valuation)]] <- interval_cells(benefits, money_text)
  rows[["Reruns in which it is the best value"]] <- if (drawn) share_words(benefits$probability)
  rows
}

plane_figure <- function(study) {
  valued <- study$valued
  plot <- plot(study$economics)
  phrases <- sprintf(
    "%s has %s %s at an added cost of %s",
    study$scenarios,
    rounded_words(valued$health$value),
    health_measures[study$economics$valuation$health, "words"],
    rounded_words(valued$cost$value)
  )
  description <- describe_marks("Scatter plot", phrases)
  note <- c("Further right is healthier, and lower is cheaper.", sub(" draws[.]", " reruns.", plot$labels$caption))
  height <- 2.8 + legend_height(c("reference", study$scenarios))
  html_figure(plot, "Added cost against health gained", description, height, note)
}

# Left out where the worth of health makes no difference.
acceptability_figure <- function(study) {
  if (study$basis != "draws") {
    return(NULL)
  }
  plot <- plot(study$economics, "acceptability")
  curves <- plot$data
  curves$value <- curves$probability
  if (nearly_equal(curves$value, stats::ave(curves$value, curves$scenario))) {
    return(NULL)
  }
  curves$panel <- ""
  curves$threshold <- signif(curves$threshold, 3)
  html_figure(
    plot,
    caption = "The chance that each option is the best value, by what health is worth",
    description = describe_lines(curves, "threshold", "scenario", whole_percent),
    height = 2.4 + legend_height(curves$scenario),
    note = "A line is thick where its option is the best on average."
  )
}

# Each item's total in the reference, and its change under each policy. Draws keep no items, but their run does.
items_table <- function(study) {
  economics <- study$economics
  valuation <- economics$valuation
  of_draws <- !is.null(study$uncertainty)
  if (of_draws) {
    # The uncertainty analysis has given these warnings already.
    economics <- suppressWarnings(hia_economics(study$result, valuation, study$horizon), "hiasim_warning")
  }
  costs <- of_measure(as.data.frame(economics, by = "item"), "cost")
  items <- in_order(costs$item)
  scenarios <- factor(costs$scenario, c("reference", study$scenarios))
  totals <- tapply(costs$value, list(items, scenarios), sum, default = 0)
  changes <- totals - totals[, 1]
  changes[abs(changes) < 1e-11 * abs(totals)] <- 0
  cells <- c(
    money_text(totals[, 1]),
    change_text(changes[, -1], format = rounded_words, digits = 3)
  )
  rows <- list(Item = levels(items)[row(totals)])
  columns <- change_headings(levels(scenarios))[col(totals)]
  note <- if (of_draws) "At the stated inputs, so the sums can differ from the means of the reruns."
  html_crossed(cells, rows, columns, money_title("Discounted costs by item", valuation), note)
}

group_costs_tables <- function(study) {
  valuation <- study$economics$valuation
  compared <- summary(study$economics, by = "group")
  scenario <- match(compared$scenario, study$scenarios)
  group <- match(compared$group, study$groups)
  compared <- compared[order(scenario, group, na.last = NA), ]
  by_group <- function(kind, title) {
    cells <- rounded_words(round(compared[[kind]], 6))
    by_group_table(cells, compared, paste0(title, ", discounted, by group"))
  }
  list(
    if (length(valuation$costs) > 0) by_group("cost", money_title("Added cost", valuation)),
    by_group("health", health_title(valuation))
  )
}
