# Models, patients and scenarios as the lists that the kernels read. The order of these names is the kernels' too.

pathway_sexes <- c("male", "female")
pathway_parameters <- list(
  exponential = "rate", weibull = c("shape", "scale"), gompertz = c("shape", "rate"), piecewise = "rate"
)
pathway_clocks <- c("age", "state")
pathway_constraint_types <- c("distribution", "density", "hazard", "survival")

# A row without a sex applies to both.
pathway_for_sex <- function(table, sex) table[is.na(table$sex) | table$sex == sex, , drop = FALSE]

pathway_by_sex <- function(f) lapply(stats::setNames(nm = pathway_sexes), f)

pathway_study <- function(model, patients, scenarios, years) {
  preventions <- lapply(scenarios, function(scenario) Find(is_pathway_prevention, scenario))
  model <- pathway_add_disease_free(model, Filter(Negate(is.null), preventions))
  states <- data.frame(state = model$states, dead = model$states %in% model$deaths)
  graph <- Map(function(state, dead) {
    c(list(dead = dead), pathway_by_sex(function(sex) {
      hazards <- pathway_for_sex(model$hazards[model$hazards$from == state, ], sex)
      pathway_exits(hazards, unique(hazards$to), model$states)
    }))
  }, states$state, states$dead)
  compile <- function(scenario, prevention) {
    list(
      treatments = lapply(pathway_treatments(scenario), pathway_offers, graph),
      case_ratios = if (is.null(prevention)) numeric() else pathway_case_ratios(prevention, patients, years),
      disease_free_state = match(pathway_disease_free[["alive"]], model$states, nomatch = 1)
    )
  }
  scenarios <- Map(compile, scenarios, preventions)
  list(states = states, graph = graph, patients = patients, scenarios = scenarios, years = years)
}

# `hazards` are those of one state and sex. All piecewise rows of an edge on one clock make one component.
pathway_exits <- function(hazards, targets, states = targets) {
  lapply(stats::setNames(nm = targets), function(to) {
    edge <- hazards[hazards$to == to, ]
    component <- ifelse(edge$family == "piecewise", edge$clock, seq_len(nrow(edge)))
    list(to = match(to, states), components = lapply(split(edge, match(component, component)), pathway_component))
  })
}

pathway_component <- function(rows) {
  bands <- rows[rows$family == "piecewise", ]
  c(
    list(
      family = match(rows$family[1], names(pathway_parameters)), clock = match(rows$clock[1], pathway_clocks),
      rate = rows$rate[1], shape = rows$shape[1], scale = rows$scale[1]
    ),
    pathway_bands(if (rows$clock[1] == "age") bands$age else bands$time, bands$rate)
  )
}

# The first band is stretched back to 0; pathway_check_paths() sees to it that no patient is that young.
pathway_bands <- function(starts, rates) {
  list(starts = sort(starts) * (seq_along(starts) > 1), rates = rates[order(starts)])
}

pathway_treatments <- function(scenario) Filter(Negate(is_pathway_prevention), scenario)

pathway_offers <- function(treatment, graph) {
  offer <- function(state, sex) {
    uptake <- pathway_for_sex(treatment$uptake[treatment$uptake$state == state, ], sex)
    effects <- pathway_for_sex(treatment$effects[treatment$effects$from == state, ], sex)
    ratios <- effects$hazard_ratio[match(names(graph[[state]][[sex]]), effects$to)]
    c(pathway_bands(uptake$age, uptake$uptake), list(hazard_ratios = replace(ratios, is.na(ratios), 1)))
  }
  list(
    name = charToRaw(enc2utf8(treatment$name)), start = treatment$start, end = treatment$end,
    duration = treatment$duration,
    offers = lapply(names(graph), function(state) pathway_by_sex(function(sex) offer(state, sex)))
  )
}
