# A scenario in plain sentences.

# A named vector with the sentences on what changes, whom it reaches, when, and whether it lasts.
scenario_sentences <- function(scenario, model = NULL) {
  c(
    Changes = paste(change_sentences(scenario), collapse = " "),
    Moves = if (!is.null(model)) implied_moves_sentence(scenario, model),
    Reaches = reach_sentence(scenario),
    When = timing_sentences(scenario, model),
    Lasts = lasting_sentences(scenario),
    Lag = lag_sentence(scenario)
  )
}

change_sentences <- function(scenario) {
  sentences <- character()
  for (name in names(scenario$changes)) {
    change <- scenario$changes[[name]]
    kinds <- given_kinds(change)
    for (what in names(kinds)) {
      clause <- kinds[[what]]$words(change[[what]], name)
      sentences <- c(sentences, paste0("It ", clause, "."))
    }
  }
  if (length(sentences) > 0) sentences else "It changes none of the model's exposures or rates."
}

number_words <- function(x) as.character(signif(x, 4))

percent_words <- function(x) paste0(signif(100 * x, 3), "%")

# "0.9"; "0.8 to 0.95, by age and sex"; or "-3 in 2025 and 0 in 2030".
amount_words <- function(table, format = number_words) {
  if (!is.data.frame(table)) {
    return(format(table))
  }
  values <- table[[value_columns(table)]]
  years <- table_years(table)
  from_age <- table_ages_words(table)
  row_a_year <- length(years) == nrow(table)
  if (row_a_year && length(years) <= 4) {
    in_order <- values[order(table$year)]
    link <- if (length(years) == 1) "from" else "in"
    amounts <- paste(format(in_order), link, years)
    return(paste0(listed(amounts), from_age))
  }
  paste0(span_words(values, format), from_age, variation_words(table))
}

# "0.8 to 0.95", or "0.8" if that is all.
span_words <- function(values, format = number_words) {
  ends <- format(range(values))
  paste(unique(ends), collapse = " to ")
}

table_ages_words <- function(table) {
  youngest <- min(row_spans(table)$from)
  if (youngest > 0) paste(" from age", youngest)
}

# ", by age and year (2025 to 2040)", for the keys in which the rows of a table differ.
variation_words <- function(table) {
  keys <- intersect(c("age", "sex", "group", "year"), names(table))
  distinct <- lapply(unclass(table)[keys], unique)
  varying <- keys[lengths(distinct) > 1]
  by <- if (length(varying) > 0) paste(", by", listed(varying))
  years <- distinct[["year"]]
  when <- if (length(years) > 1) {
    paste0(" (", span_words(years), ")")
  } else if (length(years) == 1) {
    paste(", from", years)
  }
  paste0("", by, when)
}

shares_words <- function(table) {
  shares <- paste(percent_words(table$prevalence), table$level)
  amount <- if (anyDuplicated(table$level)) "that of a table" else listed(shares)
  paste0(amount, variation_words(table))
}

distribution_words <- function(table) {
  if (is.null(table[["mean"]])) {
    return("from survey records")
  }
  means <- span_words(table$mean)
  paste0("with a mean of ", means, variation_words(table))
}

rule_words <- function(value, what) {
  if (is.data.frame(value)) {
    return(paste0("the ", what, " of a table", variation_words(value)))
  }
  switch(value,
    net = paste("the net", what, "of the reference"),
    keep_prevalence = "net transitions that keep its new prevalence up",
    zero = paste("no", what)
  )
}

# A clause for each pair of levels, from a `template` that takes the two levels and the amount.
flow_words <- function(table, template, format) {
  pair <- group_ids(table, c("from", "to"))
  clause_of <- function(rows) {
    from <- quoted(rows$from[1])
    to <- quoted(rows$to[1])
    sprintf(template, from, to, amount_words(rows, format))
  }
  clauses <- vapply(split(table, pair), clause_of, "")
  paste(clauses, collapse = "; ")
}

move_words <- function(table, name) {
  flows <- flow_words(table, "from %s to %s, a share of %s", percent_words)
  paste0("moves people between levels of ", name, ": ", flows)
}

transition_ratio_words <- function(table, name) {
  flows <- flow_words(table, "from %s to %s by %s", number_words)
  paste0("multiplies yearly transitions of ", name, ": ", flows)
}

# The moves that new prevalences imply, in the last year that their tables list.
implied_moves_sentence <- function(scenario, model) {
  check_scenario_groups(scenario, names(model$groups))
  if (is_grouped(model)) {
    group <- (scenario[["groups"]] %||% names(model$groups))[1]
    sentence <- implied_moves_sentence(group_scenario(scenario, group), model$groups[[group]])
    return(if (!is.null(sentence)) paste0("In group ", quoted(group), ", for example: ", sentence))
  }
  year <- max(schedule_years(scenario, model))
  steps <- policy_steps(scenario, model, year)
  sentences <- NULL
  for (name in names(scenario$changes)) {
    if (is.null(scenario$changes[[name]]$prevalence)) next
    moves <- steps[[name]][[1]]$moves
    flows <- implied_flows(moves, model$grid$risk_factors[[name]], scenario, model$grid)
    sentence <- paste0("Among those reached, the new prevalence of ", name, " moves ", flows, ".")
    sentences <- c(sentences, sentence)
  }
  if (!is.null(sentences)) paste(sentences, collapse = " ")
}

# Each move as a share of its level, among the people of the target's ages and sex.
implied_flows <- function(moves, factor, scenario, grid) {
  ages <- scenario$ages %||% c(0, Inf)
  of_age <- grid$ages >= ages[1] & grid$ages <= ages[2]
  of_sex <- grid$sexes %in% (scenario$sex %||% grid$sexes)
  targeted <- grid$size * outer(of_age, of_sex)
  people <- factor$prevalence * as.vector(targeted)
  moving <- colSums(moves * as.vector(people), dims = 2)
  shares <- moving / colSums(people, dims = 2)
  diag(shares) <- 0
  at <- which(shares > 1e-9, arr.ind = TRUE)
  if (nrow(at) == 0) {
    return("nobody")
  }
  levels <- encodeString(factor$levels, quote = "\"")
  flows <- sprintf("%s of %s to %s", percent_words(shares[at]), levels[at[, 1]], levels[at[, 2]])
  listed(flows, most = Inf)
}

# "females aged 30 to 64"
people_words <- function(scenario) {
  people <- switch(scenario$sex %||% "both", male = "males", female = "females", "people")
  ages <- scenario$ages
  if (is.null(ages)) {
    return(people)
  }
  span <- if (is.finite(ages[2])) span_words(ages) else paste(ages[1], "and over")
  paste(people, "aged", span)
}

reach_sentence <- function(scenario) {
  ages <- scenario$ages
  when <- if (is.null(ages)) {
    NULL
  } else if (scenario$target == "age") {
    ", while they are of those ages"
  } else if (ages[1] == 0) {
    " when it starts and those born later, and follows them as they age"
  } else {
    " when it starts, and follows them as they age"
  }
  share <- amount_words(reached_success(scenario), percent_words)
  if (is.data.frame(scenario$success)) {
    share <- sub(", by group$", "", share)
  }
  paste0("It reaches ", share, " of ", people_words(scenario), groups_words(scenario), when, ".")
}

reached_success <- function(scenario) {
  success <- scenario$success
  if (is.data.frame(success)) success[reaches_group(scenario, success$group), ] else success
}

# ' in group "Q1"', or ' (80% in "Q1" and 40% in "Q2")'.
groups_words <- function(scenario) {
  success <- reached_success(scenario)
  groups <- scenario[["groups"]]
  if (is.data.frame(success)) {
    names <- encodeString(as.character(success$group), quote = "\"")
    shares <- paste(percent_words(success$success), "in", names)
    paste0(" (", listed(shares), ")")
  } else if (!is.null(groups)) {
    paste0(" in group", if (length(groups) > 1) "s", " ", quoted(groups))
  }
}

timing_sentences <- function(scenario, model) {
  start <- scenario$start %||% first_listed_year(scenario)
  if (!is.null(model)) {
    start <- policy_period(scenario, model)$start
  }
  phasing <- if (scenario$phase_in > 1) paste(", is phased in over", scenario$phase_in, "years")
  ending <- if (scenario$one_year) {
    "lasts one year"
  } else if (is.null(scenario$end)) {
    "has no end"
  } else {
    paste("ends after", scenario$end)
  }
  paste0("It starts in ", start %||% "the model's first year", phasing, ", and ", ending, ".")
}

lasting_sentences <- function(scenario) {
  ends <- scenario$one_year || !is.null(scenario$end)
  given <- names(change_values(scenario))
  during <- if (!moves_people(scenario)) {
    "The changes apply in every year in which it acts."
  } else if (scenario$hold) {
    "The change in exposure is held: it is made anew in every year in which the policy acts, so it does not fade."
  } else if (any(c("transitions", "transition_ratio", "drift", "trend") %in% given)) {
    "People are moved once. Their exposure then develops by the policy's rules."
  } else {
    "People are moved once. Their exposure then develops as in the reference, so the effect can fade."
  }
  on_exposure <- !all(given %in% names(rate_kinds()))
  after <- if (returns_at_end(scenario)) {
    "After its end, exposure is the reference's again."
  } else {
    "After its end, people keep their exposure, which develops as in the reference."
  }
  paste(c(during, if (ends && on_exposure) after), collapse = " ")
}

lag_sentence <- function(scenario) {
  shares <- lag_shares(scenario)
  years <- length(shares)
  if (years == 1) {
    return(NULL)
  }
  if (sum(shares > 0) == 1) {
    unit <- if (years == 2) "year." else "years."
    return(paste("Risks follow each change after", years - 1, unit))
  }
  arrived <- cumsum(shares)
  half <- which(arrived >= 0.5 - 1e-9)[1]
  percent <- percent_words(arrived)
  parts <- c(
    paste(percent[1], "of the effect arrives in its own year"),
    if (half > 1 && half < years) paste(percent[half], "by year", half),
    paste("all by year", years)
  )
  paste0("Risks follow each change gradually: ", listed(parts), ".")
}
