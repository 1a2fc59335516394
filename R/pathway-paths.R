# Where patients can go, and whether they are sure to get out.

pathway_check_paths <- function(model, patients, scenarios, years) {
  ages <- vapply(split(patients$age, 2L * patients$state + patients$sex - 1L), min, 0)
  codes <- as.integer(names(ages))
  sexes <- pathway_sexes[codes %% 2 + 1]
  names(ages) <- model$states[codes %/% 2]
  for (sex in unique(sexes)) {
    hazards <- pathway_for_sex(model$hazards, sex)
    open <- hazards[hazards$family == "weibull" | hazards$rate > 0, ]
    youngest <- pathway_youngest(ages[sexes == sex], open)
    living <- setdiff(names(youngest), model$deaths)
    missing <- setdiff(intersect(living, model$hazards$from), hazards$from)
    if (length(missing) > 0) {
      abort(
        "The model has no hazards out of ", quoted(missing), " for ", sex, " patients, who can get there. ",
        "Add rows for that sex, or leave `sex` empty in rows that apply to both."
      )
    }
    banded <- hazards[!is.na(hazards$age), ]
    pathway_check_first_ages(banded$age, banded$from, youngest, pathway_edge_words(banded, "The hazard from"), sex)
    for (name in names(scenarios)) {
      treatments <- pathway_treatments(scenarios[[name]])
      for (treatment in treatments) {
        uptake <- pathway_for_sex(treatment$uptake, sex)
        what <- paste("The uptake of", quoted(treatment$name), "in", encodeString(uptake$state, quote = "\""))
        pathway_check_first_ages(uptake$age, uptake$state, youngest, what, sex)
      }
      if (years == Inf) pathway_check_ending(hazards, treatments, living, model$deaths, sex, name)
    }
  }
}

# The youngest age at which each state can be reached, from the youngest `ages` on entry, named by state.
pathway_youngest <- function(ages, edges) {
  repeat {
    onward <- edges$from %in% names(ages)
    reached <- vapply(split(c(ages, ages[edges$from[onward]]), c(names(ages), edges$to[onward])), min, 0)
    if (identical(reached, ages)) return(ages)
    ages <- reached
  }
}

# `what` names the table that each band belongs to.
pathway_check_first_ages <- function(starts, states, youngest, what, sex) {
  if (length(starts) == 0) return(invisible())
  first <- stats::ave(starts, what, FUN = min)
  row <- which(first > youngest[states])[1]
  if (is.na(row)) return(invisible())
  abort(
    what[row], " starts at age ", first[row], ", but ", sex, " patients can be there from age ",
    format(youngest[[states[row]]], digits = 4), ". Add a row for the younger ages."
  )
}

# Every state needs an edge whose cumulative hazard grows without bound, and a way to death that stays open with age.
pathway_check_ending <- function(hazards, treatments, living, deaths, sex, scenario) {
  edges <- pathway_edge_words(hazards)
  bands <- ifelse(hazards$family == "piecewise", pmax(hazards$age, hazards$time, na.rm = TRUE), -1)
  last <- bands == stats::ave(bands, paste(edges, hazards$family, hazards$clock), FUN = max)
  positive <- (hazards$family == "weibull" | hazards$rate > 0) & !edges %in% pathway_closed_edges(treatments, sex)
  certain <- positive & last & !(hazards$family == "gompertz" & hazards$shape < 0)
  open <- hazards[certain | (positive & hazards$clock == "state"), ]
  mortal <- pathway_youngest(stats::setNames(numeric(length(deaths)), deaths), list(from = open$to, to = open$from))
  stuck <- union(setdiff(living, hazards$from[certain]), setdiff(living, names(mortal)))
  if (length(stuck) == 0) return(invisible())
  abort(
    "The run could never end: in the scenario ", quoted(scenario), ", ", sex, " patients can reach ", quoted(stuck),
    " and never die. Add a hazard to a death state that does not fall to zero, or give a finite `years`."
  )
}

# The edges that a treatment shuts for good.
pathway_closed_edges <- function(treatments, sex) {
  unlist(lapply(treatments, function(treatment) {
    effects <- pathway_for_sex(treatment$effects, sex)
    uptake <- pathway_for_sex(treatment$uptake, sex)
    shut <- effects$hazard_ratio == 0 & effects$from %in% uptake$state[uptake$uptake > 0]
    if (min(treatment$end, treatment$duration) == Inf) pathway_edge_words(effects[shut, ])
  }))
}

# Names each row's edge in a message, and tells edges apart.
pathway_edge_words <- function(table, lead = "from") {
  to <- ifelse(is.na(table$to), "any state", encodeString(table$to, quote = "\""))
  paste(lead, encodeString(table$from, quote = "\""), "to", to, recycle0 = TRUE)
}
