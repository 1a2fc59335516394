# The opening sentences, for a reader who will read no further.

# Plain text: the `scope`, the sentences on each of the `policies` by name, the `conclusions` and the `caveats`.
headlines <- function(study) {
  shown <- headline_scenarios(study)
  list(
    scope = scope_sentences(study, shown),
    policies = vapply(shown, policy_headline, "", study),
    conclusions = c(ranking_sentence(study), value_sentence(study)),
    caveats = caveat_sentences(study)
  )
}

summary_section <- function(study, warnings) {
  text <- headlines(study)
  finding <- function(name, sentences) tag("div", class = "finding", tag("h3", name), tag("p", sentences))
  pointer <- if (warnings > 0) {
    link <- tag("a", href = "#warnings", counted_words(warnings, "warning"))
    list(" The analysis gave ", link, ", which may bear on these figures.")
  }
  list(
    html_paragraph(text$scope, class = "lead"),
    html_paragraph(text$conclusions, class = "verdict"),
    Map(finding, names(text$policies), text$policies),
    tag("p", class = "caveat", paste(text$caveats, collapse = " "), pointer)
  )
}

most_headlines <- 5

# Of many scenarios, those that gain most and the one that gains least.
headline_scenarios <- function(study) {
  if (length(study$scenarios) <= most_headlines) {
    return(study$scenarios)
  }
  ranked <- ranked_gains(study)$scenario
  ranked[c(seq_len(most_headlines - 1), length(ranked))]
}

ranked_gains <- function(study) {
  gains <- of_measure(study$gains, leading_measure(study))
  gains[order(-gains$value), ]
}

scope_sentences <- function(study, shown) {
  scope <- study$scope
  whom <- if (!is.null(scope$people)) paste0(" for ", rounded_words(scope$people, digits = 3), " ", scope$noun)
  count <- length(study$scenarios)
  if (count == 0) {
    opening <- paste0("No policy was assessed. This report shows what is expected", whom, " ", scope$period, ".")
    return(c(opening, scope$outlook))
  }
  policies <- if (count == 1) "a policy" else paste(count, "policies")
  c(
    paste0("This report compares ", policies, " with carrying on as now,", whom, " ", period_words(study), "."),
    if (length(shown) < count) paste("The", length(shown) - 1, "that gain most and the one that gains least follow.")
  )
}

policy_headline <- function(name, study) {
  gains <- study$gains[study$gains$scenario == name & is_health(study$gains), ]
  changed <- gains[gains$value != 0 | gains$unclear, ]
  health <- if (nrow(changed) == 0) {
    "This policy makes no difference to health in this period."
  } else {
    c(
      life_sentence(of_measure(gains, "life_years_gained"), study),
      healthy_years_sentence(gains),
      events_sentence(changed, study),
      who_gains_sentence(name, study)
    )
  }
  paste(c(health, cost_sentence(name, study)), collapse = " ")
}

# "about 1.2 million", without its sign.
about <- function(gain) {
  paste("about", rounded_words(abs(gain$value), gain$lower, gain$upper))
}

# " (95% range 900,000 to 1.6 million)", without signs, if there are draws.
range_clause <- function(gain, study) {
  if (study$basis != "draws" || is.na(gain$lower)) {
    return("")
  }
  ends <- sort(abs(c(gain$lower, gain$upper)))
  words <- range_text(ends[1], ends[2], rounded_words)
  paste0(" (", interval_name(study), " ", words, ")")
}

# "a loss of 300"
signed_words <- function(x, gain, sides = c("a loss of", "a gain of")) {
  amount <- rounded_words(abs(x), gain$lower, gain$upper)
  if (x == 0) "no change" else paste(sides[1 + (x > 0)], amount)
}

life_sentence <- function(gain, study) {
  if (gain$unclear) {
    return(unclear_life_sentence(gain, study))
  }
  amount <- paste0(about(gain), " years of life")
  if (gain$value > 0) {
    paste0("This policy is expected to add ", amount, range_clause(gain, study), ".")
  } else if (gain$value < 0) {
    paste0("This policy is expected to do harm: ", amount, " are lost", range_clause(gain, study), ".")
  } else {
    "This policy does not change how long people live."
  }
}

unclear_life_sentence <- function(gain, study) {
  estimate <- paste0("The estimate for years of life is ", signed_words(gain$value, gain))
  spans_zero <- gain$lower <= 0 && gain$upper >= 0
  if (study$basis == "draws" && spans_zero) {
    ends <- paste(signed_words(gain$lower, gain), "to", signed_words(gain$upper, gain))
    doubt <- paste0("the ", interval_name(study), " runs from ", ends)
  } else if (study$basis == "draws" && gain$lower * gain$value < 0) {
    doubt <- "the uncertainty analysis points the other way"
  } else {
    doubt <- "that is within the simulation's own error"
  }
  paste0("It is not clear whether this policy lengthens or shortens lives. ", estimate, ", but ", doubt, ".")
}

# Years free of disability, where they tell something that years of life do not.
healthy_years_sentence <- function(gains) {
  healthy <- of_measure(gains, "disability_free_years_gained")
  life <- of_measure(gains, "life_years_gained")
  if (nrow(healthy) == 0 || healthy$value == 0 || isTRUE(all.equal(healthy$value, life$value))) {
    return(NULL)
  }
  if (healthy$unclear) {
    return("Years lived free of disability may rise or fall.")
  }
  paste0("Years lived free of disability ", if (healthy$value > 0) "rise" else "fall", " by ", about(healthy), ".")
}

# Deaths, and the largest clear fall and rise in new cases.
events_sentence <- function(gains, study) {
  clear <- gains[!gains$unclear, ]
  cases <- of_measure(clear, "cases_averted")
  ends <- c(which.max(cases$value), which.min(cases$value))
  extremes <- cases[ends[cases$value[ends] * c(1, -1) > 0], ]
  events <- rbind(of_measure(clear, "deaths_averted"), extremes)
  deaths <- study$scope$deaths
  out_of <- if (!is.null(deaths)) paste0(" (against ", rounded_words(deaths), " without it)")
  nouns <- ifelse(is.na(events$disease), paste0("deaths", out_of), paste("new cases of", events$disease))
  amounts <- paste(about(events), ifelse(events$value > 0, "fewer", "more"), nouns)
  fewer <- amounts[events$value > 0]
  more <- amounts[events$value < 0]
  clauses <- vapply(Filter(length, list(fewer, more)), listed, "")
  opening <- if (study$horizon == "run") "In this period there are " else "There are "
  if (nrow(events) > 0) paste0(opening, paste(clauses, collapse = ", but "), ".")
}

who_gains_sentence <- function(name, study) {
  gains <- study$group_gains
  if (is.null(gains)) {
    return(NULL)
  }
  gains <- gains[gains$scenario == name & gains$people > 0, ]
  each <- gains$value / gains$people
  if (all(gains$unclear | each == 0)) {
    return(NULL)
  }
  if (diff(range(each)) < 0.05 * max(abs(each))) {
    return("Per person, the effect is about the same in every group.")
  }
  groups <- function(chosen) listed(in_quotes(gains$group[chosen]), most = 4)
  clauses <- c(
    if (max(each) > 0) paste("the gain is largest in", groups(each == max(each))),
    if (min(each) > 0) paste("smallest in", groups(each == min(each))),
    if (min(each) < 0) paste("the loss is largest in", groups(each == min(each))),
    if (any(each == 0)) paste("nothing changes in", groups(each == 0))
  )
  paste0("Per person, ", paste(clauses, collapse = ", and "), ".")
}

ranking_sentence <- function(study) {
  ranked <- ranked_gains(study)
  if (nrow(ranked) < 2 || all(ranked$value == 0)) {
    return(NULL)
  }
  years <- tolower(sub(" gained$", "", gain_titles(ranked[1, ])))
  best <- ranked[1, ]
  if (all(ranked$value <= 0 | ranked$unclear)) {
    return(paste0("None of the policies ", if (any(ranked$unclear)) "clearly ", "adds ", years, "."))
  }
  level <- is_level_with_best(ranked, study)
  if (sum(level) > 1) {
    equals <- listed(in_quotes(ranked$scenario[level]), most = 5)
    return(paste0(equals, " add about as many ", years, if (!all(level)) ", and more than the rest", "."))
  }
  paste0(in_quotes(best$scenario), " adds the most ", years, lead_clause(best, study), ".")
}

# Gains within 1% of the best, or within the simulation's error of it.
is_level_with_best <- function(ranked, study) {
  behind <- ranked$value[1] - ranked$value
  se <- replace(ranked$se, is.na(ranked$se), 0)
  margin <- normal_margin(study$level) * sqrt(se^2 + se[1]^2)
  behind <= pmax(0.01 * ranked$value[1], margin)
}

# How often the best at the stated inputs is the best in a draw.
lead_clause <- function(best, study) {
  if (study$basis != "draws") {
    return("")
  }
  draws <- of_measure(as.data.frame(study$uncertainty), best$measure)
  highest <- stats::ave(draws$value, draws$draw, FUN = max)
  leads <- (draws$value == highest)[draws$scenario == best$scenario]
  reruns_clause(mean(leads))
}

# The ends of an interval from fewer draws than this move visibly with the seed.
enough_draws <- 200

caveat_sentences <- function(study) {
  if (study$basis != "draws") {
    reason <- if (is.null(study$uncertainty)) "No uncertainty analysis was made" else "One draw gives no range"
    return(c(
      paste0("These are single estimates from a model. ", reason, ", so the true figures may be well above or below."),
      if (study$basis == "simulation") "The ranges in the tables show chance in the simulation alone."
    ))
  }
  draws <- length(study$uncertainty$succeeded)
  failed <- nrow(study$uncertainty$failures)
  c(
    "These are estimates from a model.",
    paste("The ranges come from", format_count(draws), "reruns of it, each with other plausible inputs."),
    if (draws < enough_draws) "So few reruns give only rough ranges.",
    if (failed > 0) paste0("Another ", format_count(failed), " failed, which can bias the ranges."),
    "They do not show whether the model's assumptions hold."
  )
}
