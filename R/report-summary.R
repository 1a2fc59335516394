# The opening sentences, for a reader who will read no further: what was compared, and what each policy does.

# `warnings` is how many the report lists.
summary_section <- function(study, warnings) {
  shown <- headline_scenarios(study)
  scope <- scope_sentences(study, shown)
  conclusions <- conclusion_sentences(study)
  caveats <- paste(caveat_sentences(study), collapse = " ")
  pointer <- if (warnings > 0) {
    link <- tag("a", href = "#warnings", counted_words(warnings, "warning"))
    tag("strong", " The analysis gave ", link, ", which may bear on these figures.")
  }
  list(
    html_paragraph(scope, class = "lead"),
    lapply(conclusions, html_paragraph, class = "verdict"),
    tag("p", class = "caveat", caveats, pointer),
    lapply(shown, finding_box, study)
  )
}

finding_box <- function(name, study) {
  findings <- policy_findings(name, study)
  life <- of_measure(study$gains, "life_years_gained")
  harms <- name %in% life$scenario[life$value < 0 & !life$unclear]
  tag(
    "div",
    class = if (harms) "finding harm" else "finding",
    tag("h3", name),
    html_paragraph(findings[1]),
    html_list(findings[-1])
  )
}

most_headlines <- 5

# Of many scenarios, those that gain most and the one that gains least.
headline_scenarios <- function(study) {
  count <- length(study$scenarios)
  if (count <= most_headlines) {
    return(study$scenarios)
  }
  ranked <- ranked_gains(study)$scenario
  ranked[-(most_headlines:(count - 1))]
}

scope_sentences <- function(study, shown) {
  scope <- study$scope
  setting <- period_words(study)
  if (!is.null(scope$people)) {
    people <- headcount_words(scope$people)
    setting <- paste("for", people, scope$noun, setting)
  }
  count <- length(study$scenarios)
  if (count == 0) {
    opening <- sprintf("No policy was assessed. This report shows what is expected %s.", setting)
    return(c(opening, scope$outlook))
  }
  policies <- if (count == 1) "a policy" else paste(count, "policies")
  opening <- sprintf("This report compares %s with carrying on as now, %s.", policies, setting)
  selection <- if (length(shown) < count) {
    sprintf("This summary has the %d that do best, and the one that does worst.", most_headlines - 1)
  }
  c(opening, selection)
}

# The main sentence on a policy, and then the others.
policy_findings <- function(name, study) {
  own <- study$gains$scenario == name & is_health(study$gains)
  gains <- study$gains[own, ]
  changed <- gains[gains$value != 0 | gains$unclear, ]
  costs <- cost_sentence(name, study)
  if (nrow(changed) == 0) {
    return(c("This policy makes no difference to health in this period.", costs))
  }
  life <- of_measure(gains, "life_years_gained")
  c(
    life_sentence(life, study),
    healthy_years_sentence(gains, life),
    deaths_sentence(changed, study),
    cases_sentence(changed),
    who_gains_sentence(name, study),
    costs
  )
}

# "about 1.2 million", without its sign.
about <- function(gain) {
  amount <- rounded_words(abs(gain$value), gain$lower, gain$upper)
  paste("about", amount)
}

# " (95% range 900,000 to 1.6 million)", without signs, if there are draws.
range_clause <- function(gain, study) {
  ends <- sort(abs(c(gain$lower, gain$upper)))
  words <- range_text(ends[1], ends[2], rounded_words)
  if (study$basis != "draws" || words == "") {
    return("")
  }
  sprintf(" (%s %s)", interval_name(study), words)
}

# "a loss of 300", for the `field` of a gain.
signed_words <- function(field, gain, sides = c("a loss of", "a gain of")) {
  x <- gain[[field]]
  amount <- rounded_words(abs(x), gain$lower, gain$upper)
  if (x == 0) "no change" else paste(sides[1 + (x > 0)], amount)
}

life_sentence <- function(gain, study) {
  if (gain$unclear) {
    return(unclear_life_sentence(gain, study))
  }
  if (gain$value == 0) {
    return("This policy does not change how long people live.")
  }
  template <- if (gain$value > 0) {
    "This policy is expected to add %s years of life%s."
  } else {
    "This policy is expected to do harm: %s years of life are lost%s."
  }
  sprintf(template, about(gain), range_clause(gain, study))
}

unclear_life_sentence <- function(gain, study) {
  drawn <- study$basis == "draws"
  doubt <- if (drawn && gain$lower * gain$upper <= 0) {
    lower <- signed_words("lower", gain)
    upper <- signed_words("upper", gain)
    sprintf("the %s runs from %s to %s", interval_name(study), lower, upper)
  } else if (drawn && gain$lower * gain$value <= 0) {
    "the reruns with other plausible inputs do not bear that out"
  } else {
    "that is within the simulation's own error"
  }
  sprintf(
    "It is not clear whether this policy lengthens or shortens lives. The estimate for years of life is %s, but %s.",
    signed_words("value", gain), doubt
  )
}

# Years free of disability, where they tell something that years of `life` do not.
healthy_years_sentence <- function(gains, life) {
  healthy <- of_measure(gains, "disability_free_years_gained")
  if (nrow(healthy) == 0 || nearly_equal(healthy$value, life$value)) {
    return(NULL)
  }
  if (healthy$unclear) {
    "Years lived free of disability may rise or fall."
  } else if (healthy$value != 0) {
    direction <- if (healthy$value > 0) "rise" else "fall"
    sprintf("Years lived free of disability %s by %s.", direction, about(healthy))
  }
}

deaths_sentence <- function(gains, study) {
  deaths <- of_measure(gains[!gains$unclear, ], "deaths_averted")
  if (nrow(deaths) == 0) {
    return(NULL)
  }
  total <- study$scope$deaths
  out_of <- if (is.null(total)) "" else sprintf(" than the %s expected without it", rounded_words(total))
  direction <- if (deaths$value > 0) "fewer" else "more"
  sprintf("In this period there are %s %s deaths%s.", about(deaths), direction, out_of)
}

# The largest clear fall in new cases, and the largest clear rise.
cases_sentence <- function(gains) {
  cases <- of_measure(gains[!gains$unclear, ], "cases_averted")
  if (nrow(cases) == 0) {
    return(NULL)
  }
  clause <- function(verb, own) {
    largest <- own[which.max(abs(own$value)), ]
    most <- if (nrow(own) > 1) " most" else ""
    if (nrow(own) > 0) sprintf("%s%s for %s, by %s", verb, most, largest$disease, about(largest))
  }
  clauses <- c(
    clause("fall", cases[cases$value > 0, ]),
    clause("rise", cases[cases$value < 0, ])
  )
  sprintf("New cases %s.", paste(clauses, collapse = ", and "))
}

# The ends of an interval from fewer draws than this move visibly with the seed.
enough_draws <- 200

caveat_sentences <- function(study) {
  if (study$basis != "draws") {
    return(single_run_caveats(study))
  }
  draws <- length(study$uncertainty$succeeded)
  failed <- nrow(study$uncertainty$failures)
  c(
    "The figures below are estimates from a model.",
    sprintf("The ranges come from %s reruns of it, each with other plausible inputs.", format_count(draws)),
    if (failed > 0) sprintf("Another %s failed, which can bias the ranges.", format_count(failed)),
    if (draws < enough_draws) "So few reruns give only rough ranges.",
    "The ranges do not show whether the model's assumptions hold."
  )
}

single_run_caveats <- function(study) {
  reason <- if (is.null(study$uncertainty)) "No uncertainty analysis was made" else "One draw gives no range"
  c(
    "The figures below are single estimates from a model.",
    sprintf("%s, so the true figures may be well above or below them.", reason),
    if (study$basis == "simulation") "The tables' ranges show only chance in the simulation (Monte Carlo error)."
  )
}
