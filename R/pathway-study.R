# Models, patients and scenarios as the lists that the kernels read. The order of these names is the kernels' too.

pathway_sexes <- c("male", "female")
pathway_constraint_types <- c("distribution", "density", "hazard", "survival")

# A row without a sex applies to both.
pathway_for_sex <- function(table, sex) table[is.na(table$sex) | table$sex == sex, , drop = FALSE]

# `run` holds the model, scenarios, years, uptake and case_ratios, as a result does. `sorted` is from
# pathway_sort_cohort().
pathway_study <- function(run, cohort, sorted) {
  model <- pathway_add_disease_free(run$model, run$scenarios)
  states <- data.frame(state = model$states, dead = model$states %in% model$deaths)
  terms <- pathway_kernel_terms(model$terms, cohort)
  graph <- pathway_graph(model, sorted$strata, terms)
  compile <- function(scenario, case_ratios) {
    list(
      treatments = lapply(pathway_treatments(scenario), pathway_offers, graph, sorted$strata),
      case_ratios = case_ratios,
      disease_free_state = match(pathway_disease_free[["alive"]], model$states, nomatch = 1)
    )
  }
  list(
    states = states,
    graph = graph,
    cohort = pathway_kernel_cohort(cohort$patients, sorted),
    scenarios = Map(compile, run$scenarios, run$case_ratios),
    years = run$years,
    expected_uptake = run$uptake == "expected",
    recorded = list(),
    tallies = c("run", "year", "age", "stays"),
    histories = FALSE,
    courses = FALSE
  )
}

pathway_kernel_cohort <- function(patients, sorted) {
  list(
    profile = sorted$id,
    age = patients$age,
    time = patients$time,
    weight = patients$weight,
    ends = if (max(patients$n) > 1) cumsum(rep_len(patients$n, length(patients$age))),
    profiles = .mapply(list, sorted$profiles, NULL),
    subgroups = length(sorted$subgroups$sex)
  )
}

# By state, its exits for each stratum. Strata with the same rows share them.
pathway_graph <- function(model, strata, terms) {
  hazards <- pathway_hazard_columns(model$hazards)
  fitting <- lapply(strata, pathway_fits_stratum, table = hazards)
  state_of <- function(state) {
    rows <- lapply(fitting, function(fits) which(fits & hazards$from == state))
    distinct <- unique(rows)
    exits <- lapply(distinct, pathway_exits, hazards = hazards, states = model$states, terms = terms)
    list(dead = state %in% model$deaths, exits = exits[match(rows, distinct)])
  }
  sapply(model$states, state_of, simplify = FALSE)
}

# `rows` are those of one state and stratum. The bands or knots of an edge on one clock make one component.
pathway_exits <- function(hazards, rows, targets = unique(hazards$to[rows]), states = targets, terms = list()) {
  exit_to <- function(to) {
    edge <- rows[hazards$to[rows] == to]
    family <- hazards$family[edge]
    alone <- pathway_family_field(family, "rows") == "one"
    key <- ifelse(alone, edge, paste(family, hazards$clock[edge], hazards$background[edge]))
    component <- function(own) pathway_component(pathway_rows(hazards, edge[key == own]), terms)
    components <- lapply(unique(key), component)
    list(to = match(to, states), components = components)
  }
  sapply(targets, exit_to, simplify = FALSE)
}

# `rows` holds the columns of pathway_hazard_columns().
pathway_component <- function(rows, terms = list()) {
  name <- rows$family[1]
  family <- pathway_families[[name]]
  pace <- if (is.na(rows$time_unit[1])) 1 else pathway_units_per_year[[rows$time_unit[1]]]
  component <- list(
    family = name,
    clock = match(rows$clock[1], pathway_clocks),
    role = match(rows$background[1], pathway_roles),
    pace = pace,
    cure = if (is.na(rows$cure[1])) 0 else rows$cure[1],
    parameters = as.numeric(unlist(rows[names(family$links)])),
    starts = numeric(),
    rates = numeric(),
    knots = numeric(),
    predictors = pathway_predictors(rows, terms)
  )
  if (family$rows == "one") {
    return(component)
  }
  starts <- if (family$rows == "knots") rows$knot else if (rows$clock[1] == "age") rows$age * pace else rows$time
  rows <- pathway_rows(rows, order(starts))
  starts <- sort(starts)
  pathway_check_component(rows, starts)
  pieces <- switch(family$rows,
    knots = list(knots = starts, parameters = rows$gamma),
    bands = pathway_bands(starts, rows$rate)
  )
  utils::modifyList(component, pieces)
}

# The first band is stretched back to 0; pathway_check_paths() sees to it that no patient is that young.
pathway_bands <- function(starts, rates) {
  ascending <- order(starts)
  list(starts = starts[ascending] * (seq_along(starts) > 1), rates = rates[ascending])
}

pathway_treatments <- function(scenario) Filter(Negate(is_pathway_prevention), scenario)

pathway_preventions <- function(scenarios) {
  preventions <- lapply(scenarios, Find, f = is_pathway_prevention)
  Filter(Negate(is.null), preventions)
}

pathway_offers <- function(treatment, graph, strata) {
  tables <- lapply(strata, pathway_own_tables, treatment = treatment)
  offer <- function(own, exits, state) {
    offered <- own$uptake$state == state
    effects <- pathway_rows(own$effects, own$effects$from == state)
    offer <- pathway_bands(own$uptake$age[offered], own$uptake$uptake[offered])
    offer$phases <- pathway_phases(effects, names(exits), treatment$waning)
    offer
  }
  offers_in <- function(state) Map(offer, tables, graph[[state]]$exits, state)
  list(
    name = charToRaw(enc2utf8(treatment$name)),
    start = treatment$start,
    end = treatment$end,
    duration = treatment$duration,
    on_model_clock = identical(treatment$clock, "model"),
    offers = lapply(names(graph), offers_in)
  )
}

# The rows of a treatment's `uptake` and `effects` that hold for a stratum.
pathway_own_tables <- function(treatment, stratum) {
  lapply(treatment[c("uptake", "effects")], function(table) {
    pathway_rows(table, pathway_fits_stratum(table, stratum))
  })
}

pathway_waning_steps <- 60

# The hazard ratios on the exits to `targets`, for each stretch of time in which they are constant. A waning effect
# takes its mean in each step, so under a constant hazard survival is exact at the steps' ends.
pathway_phases <- function(effects, targets, waning) {
  if (all(effects$hazard_ratio == 1)) {
    return(list())
  }
  times <- effects[["time"]] %||% numeric(length(effects$to))
  steps <- if (!is.null(waning)) seq(waning[1], waning[2], length.out = pathway_waning_steps + 1)
  starts <- sort(unique(c(times, steps)))
  middles <- (starts + c(starts[-1], Inf)) / 2
  left <- if (is.null(waning)) 1 else (waning[2] - middles) / (waning[2] - waning[1])
  left <- pmin(pmax(left, 0), 1)
  latest_first <- order(-times)
  phase <- function(start, left) {
    begun <- latest_first[times[latest_first] <= start]
    ratios <- effects$hazard_ratio[begun][match(targets, effects$to[begun])]
    ratios[is.na(ratios)] <- 1
    list(start = start, hazard_ratios = left * ratios + (1 - left))
  }
  Map(phase, starts, left)
}
