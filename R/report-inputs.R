# The tables that went in, and whether they agree with each other.

diagram_figure <- function(model) {
  grid <- model$grid
  nodes <- length(grid$risk_factors) + length(grid$diseases)
  if (length(grid$relative_risks) == 0 || nodes > 25) {
    return(NULL)
  }
  from <- vapply(grid$relative_risks, `[[`, "", "from")
  to <- vapply(grid$relative_risks, `[[`, "", "to")
  effects <- vapply(split(to, in_order(from)), listed, "", most = Inf)
  description <- describe_marks("Diagram", paste(names(effects), "acts on", effects))
  caption <- "What acts on what. Each arrow is a relative risk."
  html_figure(plot(model), caption, description, min(2 + 0.25 * nodes, 8))
}

diseases_table <- function(model) {
  diseases <- summary(model)
  if (nrow(diseases) == 0) {
    return(NULL)
  }
  counts <- rowsum(diseases[c("prevalent", "cases_per_year", "deaths_per_year")], diseases$disease, reorder = FALSE)
  first <- !duplicated(diseases$disease)
  columns <- c(list(diseases$disease[first], course_words(diseases$process[first])), lapply(counts, rounded_text))
  names(columns) <- c("Disease", "Course", "People with it", "New cases a year", "Deaths a year")
  html_table(columns, paste("Diseases at the start of", model$start_year), words = "Course")
}

course_words <- function(process) {
  meanings <- c(
    "acutely fatal" = "some cases are fatal at once",
    "cured fraction" = "some are cured",
    remission = "people can recover"
  )
  for (term in names(meanings)) {
    process <- sub(term, meanings[[term]], process, fixed = TRUE)
  }
  process
}

# A row for each checked table within `inputs`, a list that is nested at will.
tables_part <- function(inputs, caption) {
  rows <- bind_rows(table_rows_within(inputs))
  note <- "Values run from the lowest in the table to the highest. Rates are per person and year."
  if (nrow(rows) > 0) html_table(rows, caption, words = names(rows), note = note)
}

table_rows_within <- function(x) {
  if (is.data.frame(x)) {
    label <- capitalised(sub("^The (table of )?", "", attr(x, "label")))
    return(list(list(Table = label, Covers = coverage_text(x), Values = table_contents(x))))
  }
  rows <- unlist(lapply(unname(Filter(is.list, unclass(x))), table_rows_within), recursive = FALSE)
  if (inherits(x, "hia_input")) {
    rows[[1]]$Values <- paste(c(rows[[1]]$Values, input_settings(x)), collapse = "; ")
  }
  rows
}

coverage_text <- function(table) {
  spans <- row_spans(table)
  ages <- if (!is.null(table[["age"]])) paste("ages", band_label(min(spans$from), max(spans$to)))
  keys <- intersect(c("sex", "group", "year"), names(table))
  by <- Filter(function(key) length(unique(table[[key]])) > 1, keys)
  words <- c(ages, if (length(by) > 0) paste("by", listed(by)))
  if (length(words) > 0) toString(words) else "everyone"
}

# "relative risk 1 to 2.5 (former), 1 to 9 (current)", for each column of values.
table_contents <- function(table) {
  column_words <- function(column) {
    values <- table[[column]]
    levels <- table[["level"]]
    spans <- given_span(values)
    if (!is.null(levels)) {
      by_level <- vapply(split(values, in_order(levels)), given_span, "")
      spans <- toString(paste0(by_level, " (", names(by_level), ")"))
    }
    paste(sub("^rr$", "relative risk", chartr("_", " ", column)), spans)
  }
  unused <- attr(table, "unused")
  words <- c(
    vapply(value_columns(table), column_words, ""),
    if (length(unused) > 0) paste("not used:", toString(unused))
  )
  paste(words, collapse = "; ")
}

# The arguments of an input that are no tables, less those that say nothing.
input_settings <- function(input) {
  fields <- Filter(is.atomic, unclass(input))
  silent <- list(mediation = 0, trend = 0, per = 1, weights = "population")
  hidden <- c("format", "name", "from", "to", "levels", "on", "disease", "risk_factor", "of", "warned")
  is_silent <- vapply(names(fields), function(name) identical(fields[[name]], silent[[name]]), NA)
  fields <- Filter(length, fields[!is_silent & !names(fields) %in% hidden])
  paste(chartr("_", " ", names(fields)), vapply(fields, toString, ""), sep = ": ", recycle0 = TRUE)
}

# Consistency ----------------------------------------------------------------------------------------------------------

# hia_check() of every group, with a column `group` if there are any.
check_summary <- function(model) {
  summaries <- lapply(group_members(model), function(member) {
    check <- hia_check(member)
    if (nrow(check) > 0) summary(check)
  })
  if (is.null(summaries[[1]])) {
    return(NULL)
  }
  if (is_grouped(model)) stack_groups(summaries) else summaries[[1]]
}

check_part <- function(model) {
  checks <- check_summary(model)
  if (is.null(checks)) {
    return(NULL)
  }
  ranked <- checks[order(in_order(checks$disease), -checks$gap), ]
  worst <- ranked[!duplicated(ranked$disease), ]
  columns <- list(
    Disease = worst$disease,
    `Largest gap in` = paste0(worst$sex, "s", if (is_grouped(model)) paste0(", ", worst$group)),
    `Cases given` = rounded_text(worst$cases),
    `Cases implied` = rounded_text(worst$implied_cases),
    Gap = label_percent(round(worst$gap, 2)),
    Verdict = ifelse(worst$consistent, "consistent", "inconsistent")
  )
  note <- "The gap adds up the differences at every age. Above 20% the figures are called inconsistent."
  caption <- "People with each disease: as given, and as its other figures imply"
  html_part(
    "Do the disease figures agree?",
    html_paragraph(check_sentences(worst)),
    html_table(columns, caption, words = c("Largest gap in", "Verdict"), note = note),
    if (!all(worst$consistent)) check_figure(model, worst[!worst$consistent, ])
  )
}

check_sentences <- function(worst) {
  odd <- worst$disease[!worst$consistent]
  c(
    "How often people get a disease, recover and die of it fixes how many have it (Barendregt and others 2003).",
    if (length(odd) == 0) "The figures of every disease agree in this.",
    if (length(odd) > 0) {
      c(
        paste0("The figures of ", listed(odd), " do not agree in this."),
        "The number of people with such a disease drifts in the projection even if nothing changes.",
        "That need not be an error: rates may have been different in the past."
      )
    }
  )
}

check_figure <- function(model, odd) {
  group <- odd[["group"]][which.max(odd$gap)]
  member <- if (is.null(group)) model else hia_group(model, group)
  curves <- plot(hia_check(member))$data
  curves <- curves[curves$panel %in% utils::head(odd$disease, most_panels), ]
  plot <- plot_lines(curves, "age", "sex", dashed = "source", labels = label_percent) + ggplot2::labs(y = "Prevalence")
  caption <- paste0("The share of people with each inconsistent disease", if (!is.null(group)) paste(", in", group))
  html_lines(plot, caption, "age", c("sex", "source"), function(share) label_percent(signif(share, 2)))
}

# hia_consistency() of the largest group.
start_part <- function(model) {
  members <- group_members(model)
  largest <- which.max(vapply(members, function(member) sum(member$grid$size), 0))
  consistency <- hia_consistency(members[[largest]])
  ages <- intersect(c(50, 65, 75, 85), model$grid$ages)
  gaps <- summary(consistency, if (length(ages) > 0) ages else max(model$grid$ages))
  if (nrow(gaps) == 0) {
    return(NULL)
  }
  gaps <- gaps[order(-abs(gaps$gap)), ]
  worst <- gaps[!duplicated(gaps$measure), ]
  html_part(
    "Does the starting population fit the model?",
    html_paragraph(
      "The tables do not say who has which disease, so the model assumes it.",
      "That start was compared with people whom the model follows from birth (Kooiker and Boshuizen 2018).",
      if (is_grouped(model)) paste0("This was done for the largest group, ", in_quotes(names(members)[largest]), "."),
      "Small gaps show that the start is consistent with the model, not that either is right. The largest are:"
    ),
    html_list(start_gap_sentences(worst))
  )
}

start_gap_sentences <- function(gaps) {
  whom <- paste0("Among ", gaps$sex, "s aged ", gaps$age)
  percent <- function(share) paste0(round(100 * share), "%")
  shares <- paste0(
    whom, " with ", gaps$disease, ", the share with ", in_quotes(gaps$with), " is ", percent(gaps$initial),
    " at the start, against ", percent(gaps$cohort), " in those followed from birth."
  )
  pairs <- paste0(
    whom, ", ", gaps$disease, " and ", gaps$with, " go together ", rounded_text(gaps$initial),
    " times as often as by chance at the start, against ", rounded_text(gaps$cohort), " in those followed from birth."
  )
  ifelse(gaps$measure == "level_share", shares, pairs)
}

uncertain_inputs_part <- function(study) {
  inputs <- study$uncertainty$inputs
  if (is.null(study$uncertainty)) {
    return(NULL)
  }
  columns <- list(Input = capitalised(inputs$input), Distribution = inputs$distribution)
  html_part(
    "Which inputs are uncertain?",
    html_paragraph(
      if (study$uncertainty$sampled) "The analyst's own function drew some inputs, which are not listed here.",
      "Inputs that were not drawn are taken as certain, so the ranges leave out their uncertainty."
    ),
    if (nrow(inputs) > 0) html_table(columns, "Inputs that were drawn", words = "Distribution")
  )
}

inputs_section <- function(study, account) {
  valuation <- study$economics$valuation
  list(
    account$inputs,
    html_part("Costs and quality of life", tables_part(valuation_items(valuation), "The valuation's tables")),
    uncertain_inputs_part(study)
  )
}
