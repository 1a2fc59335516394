# Where patients can go, whether treatments reach them there, and whether they are sure to get out.

# `run` and `sorted` are as in pathway_study().
pathway_check_paths <- function(run, patients, sorted) {
  model <- run$model
  hazards <- pathway_hazard_columns(model$hazards)
  hazards$edge <- pathway_edge_words(hazards)
  hazards$positive <- (is.na(hazards$rate) | hazards$rate > 0) & !hazards$cure %in% 1
  reaches <- lapply(seq_along(sorted$strata), function(index) {
    profiles <- pathway_rows(sorted$profiles, sorted$profiles$stratum == index)
    pathway_reach(sorted$strata[[index]], profiles, hazards, run)
  })
  for (reach in reaches) pathway_check_exits(reach, hazards)
  pathway_warn_short_tables(reaches)
  for (name in names(run$scenarios)) {
    treatments <- pathway_treatments(run$scenarios[[name]])
    for (treatment in treatments) pathway_check_reach(treatment, reaches, patients, run$years)
    if (run$years < Inf) next
    for (reach in reaches) pathway_check_ending(reach, treatments, model$deaths, name)
  }
}

# A stratum's own hazards, the `living` states that it can get to, and the `youngest` age in each.
pathway_reach <- function(stratum, profiles, hazards, run) {
  hazards <- pathway_rows(hazards, pathway_fits_stratum(hazards, stratum))
  ages <- stats::setNames(profiles$youngest, run$model$states[profiles$state])
  youngest <- pathway_youngest(ages, hazards$from[hazards$positive], hazards$to[hazards$positive])
  list(
    stratum = stratum,
    hazards = hazards,
    youngest = youngest,
    oldest = max(profiles$oldest) + run$years,
    living = setdiff(names(youngest), run$model$deaths)
  )
}

# The youngest age at which each state can be reached, from the `ages` on entry, which are named by state.
pathway_youngest <- function(ages, from, to) {
  youngest <- numeric()
  for (age in sort(unique(ages))) {
    new <- setdiff(names(ages)[ages == age], names(youngest))
    while (length(new) > 0) {
      youngest[new] <- age
      new <- setdiff(to[from %in% new], names(youngest))
    }
  }
  youngest
}

pathway_check_exits <- function(reach, hazards) {
  stratum <- reach$stratum
  needed <- pathway_is_own(hazards) & hazards$from %in% reach$living
  of_sex <- needed & hazards$sex %in% c(stratum$sex, NA)
  missing <- setdiff(hazards$from[needed], hazards$from[of_sex])
  if (length(missing) > 0) {
    abort(
      "The model has no hazards out of ", quoted(missing), " for ", stratum$sex, " patients, who can get there. ",
      "Add rows for that sex, or leave `sex` empty in rows that apply to both.",
      where = list(sex = stratum$sex)
    )
  }
  own <- reach$hazards
  if (!all(pathway_is_own(hazards)) && all(pathway_is_own(own))) {
    abort("The background mortality has no rows for ", pathway_stratum_words(stratum), ". Add them.")
  }
  pathway_refuse_unfit(hazards$edge[of_sex], own$edge[pathway_is_own(own)], stratum)
  banded <- pathway_rows(own, !is.na(own$age))
  pathway_check_first_ages(banded$age, banded$from, pathway_band_words(banded), reach)
}

pathway_refuse_unfit <- function(edges, fitting, stratum) {
  unfit <- setdiff(edges, fitting)
  if (length(unfit) == 0) {
    return(invisible())
  }
  abort(
    "No row of the hazard ", unfit[1], " fits the ", pathway_stratum_words(stratum), ". Correct their covariates, ",
    "or add a row for them: an exponential `rate` of 0, if they never make that move.",
    where = list(table = "The table `hazards`", sex = stratum$sex)
  )
}

pathway_band_words <- function(banded) {
  paste(ifelse(pathway_is_own(banded), "The hazard", "Background mortality"), banded$edge)
}

# `what` names the table that each band belongs to.
pathway_check_first_ages <- function(starts, states, what, reach) {
  ascending <- order(starts)
  first <- ascending[!duplicated(what[ascending])]
  row <- first[which(starts[first] > reach$youngest[states[first]])[1]]
  if (is.na(row)) {
    return(invisible())
  }
  age <- reach$youngest[[states[row]]]
  abort(
    what[row], " starts at age ", starts[row], ", but ", pathway_stratum_words(reach$stratum), " can be there from ",
    "age ", format(age, digits = 4), ". Add a row for the younger ages.",
    where = list(age = age, sex = reach$stratum$sex)
  )
}

# Plain ages start bands, so the last is open. But a table by single year that stops early is more likely cut short.
pathway_warn_short_tables <- function(reaches) {
  for (reach in reaches) {
    banded <- pathway_rows(reach$hazards, !is.na(reach$hazards$age) & reach$hazards$from %in% reach$living)
    if (length(banded$age) == 0) next
    series <- split(banded$age, pathway_band_words(banded))
    last <- vapply(series, max, 0)
    is_yearly <- mapply(function(ages, last) all((last - 1:4) %in% ages), series, last)
    short <- which(is_yearly & last < 85 & last + 1 < reach$oldest)[1]
    if (is.na(short)) next
    return(warn(
      names(series)[short], " ends at age ", last[short], ", and its rate there applies to everyone older. Add the ",
      "older ages, or give fewer `years`.",
      where = list(age = last[[short]])
    ))
  }
}

pathway_check_reach <- function(treatment, reaches, patients, years) {
  acts <- vapply(reaches, pathway_can_act, NA, treatment = treatment)
  name <- quoted(treatment$name)
  if (treatment$start >= years) {
    warn(
      "The treatment ", name, " starts in year ", treatment$start, ", and the run ends after ", years, " years, so it ",
      "reaches nobody. Give an earlier `start`, or more `years`."
    )
  } else if (treatment$end < Inf && treatment$end <= min(patients$time)) {
    warn("The treatment ", name, " ends in year ", treatment$end, ", before any patient enters. Give a later `end`.")
  } else if (!any(acts) && any(treatment$uptake$uptake > 0)) {
    warn(
      "The treatment ", name, " acts on nobody: no patient can be in a state, at an age, and of a sex and category ",
      "for which it has both an uptake and an effect. Check its tables against the patients."
    )
  }
}

# Checks a treatment's rows for one stratum, and says whether any of its patients could be affected.
pathway_can_act <- function(reach, treatment) {
  own <- pathway_own_tables(treatment, reach$stratum)
  pathway_check_own_tables(own, treatment$name, reach$stratum)
  uptake <- pathway_rows(own$uptake, order(own$uptake$state, own$uptake$age))
  what <- paste("The uptake of", quoted(treatment$name), "in", encodeString(uptake$state, quote = "\""))
  pathway_check_first_ages(uptake$age, uptake$state, what, reach)
  is_last <- !duplicated(uptake$state, fromLast = TRUE)
  ends <- replace(uptake$age[seq_along(is_last) + 1], is_last, Inf)
  taken <- uptake$uptake > 0 & ends > reach$youngest[uptake$state] & uptake$age < reach$oldest
  any(uptake$state[which(taken)] %in% own$effects$from)
}

# Rows for everyone and rows for a category may both fit a patient.
pathway_check_own_tables <- function(own, name, stratum) {
  edges <- pathway_edge_words(own$effects)
  times <- own$effects[["time"]] %||% numeric(length(edges))
  phases <- paste(edges, times)
  bands <- paste(own$uptake$state, own$uptake$age)
  twice <- anyDuplicated(phases) || anyDuplicated(bands)
  refuse <- function(fault, advice) {
    abort("The treatment ", quoted(name), fault, pathway_stratum_words(stratum), ". ", advice)
  }
  if (twice) {
    refuse(" has duplicate rows for the ", "Give each category its own rows, without one for everyone.")
  }
  if (!all(edges %in% edges[times == 0])) {
    refuse(" has effects that start after `time` 0 for the ", "Add a row from 0.")
  }
}

# Every state needs an edge whose cumulative hazard grows without bound, and a way to death that stays open with age.
pathway_check_ending <- function(reach, treatments, deaths, scenario) {
  hazards <- reach$hazards
  starts <- pmax(hazards$age, hazards$time, -1, na.rm = TRUE)
  series <- paste(hazards$edge, hazards$family, hazards$clock, hazards$background)
  latest_first <- order(-starts)
  is_last <- starts == starts[latest_first][match(series, series[latest_first])]
  closed <- unlist(lapply(treatments, pathway_closed_edges, reach$stratum))
  positive <- hazards$positive & !(hazards$edge %in% closed & pathway_is_own(hazards))
  bounded <- (hazards$family == "gompertz" & hazards$shape < 0) | !hazards$cure %in% c(0, NA)
  certain <- positive & is_last & !bounded
  open <- certain | (positive & hazards$clock == "state")
  dead <- stats::setNames(numeric(length(deaths)), deaths)
  mortal <- names(pathway_youngest(dead, from = hazards$to[open], to = hazards$from[open]))
  stuck <- setdiff(reach$living, intersect(hazards$from[certain], mortal))
  if (length(stuck) == 0) {
    return(invisible())
  }
  abort(
    "The run could never end: in the scenario ", quoted(scenario), ", ", pathway_stratum_words(reach$stratum),
    " can reach ", quoted(stuck), " and never die. Add a hazard to a death state that does not fall to zero, such as ",
    "pathway_background() gives, or give a finite `years`."
  )
}

# The edges that a treatment shuts for good.
pathway_closed_edges <- function(treatment, stratum) {
  ends <- min(treatment$end, treatment$duration, treatment$waning) < Inf
  if (ends || !is.null(treatment$effects[["time"]])) {
    return(NULL)
  }
  own <- pathway_own_tables(treatment, stratum)
  taken_in <- own$uptake$state[own$uptake$uptake > 0]
  shut <- own$effects$hazard_ratio == 0 & own$effects$from %in% taken_in
  pathway_edge_words(own$effects)[shut]
}
