# The tables that went in.

inputs_section <- function(study, account) {
  items <- valuation_items(study$economics$valuation)
  list(
    account$inputs,
    html_part("Costs and quality of life", tables_part(items, "The valuation's tables")),
    if (!is.null(study$uncertainty)) uncertain_inputs_part(study$uncertainty)
  )
}

population_sentence <- function(model) sprintf("The population is %s.", population_words(model))

most_nodes <- 25

diagram_figure <- function(model) {
  grid <- model$grid
  nodes <- length(grid$risk_factors) + length(grid$diseases)
  edges <- causal_edges(model)
  if (nrow(edges) == 0 || nodes > most_nodes) {
    return(NULL)
  }
  effects <- tapply(edges$to, in_order(edges$from), listed, most = Inf)
  phrases <- paste(names(effects), "acts on", effects)
  html_figure(
    plot(model),
    caption = "What acts on what",
    description = describe_marks("Diagram", phrases),
    height = graph_height(nodes),
    note = "Each arrow is a relative risk."
  )
}

diseases_table <- function(model) {
  diseases <- summary(model)
  if (nrow(diseases) == 0) {
    return(NULL)
  }
  # With groups, a disease has a row for each.
  total <- function(values) {
    rounded_text(rowsum(values, diseases$disease, reorder = FALSE)[, 1])
  }
  first <- diseases[!duplicated(diseases$disease), ]
  columns <- list(
    Disease = first$disease,
    Course = course_words(first$process),
    `People with it` = total(diseases$prevalent),
    `New cases a year` = total(diseases$cases_per_year),
    `Deaths a year` = total(diseases$deaths_per_year)
  )
  html_table(columns, paste("Diseases at the start of", model$start_year), words = "Course")
}

course_meanings <- c(
  "acutely fatal" = "some cases are fatal at once",
  "cured fraction" = "some are cured",
  remission = "people can recover"
)

course_words <- function(process) {
  for (term in names(course_meanings)) {
    process <- sub(term, course_meanings[[term]], process, fixed = TRUE)
  }
  process
}

# A row for each checked table within `inputs`, a list that is nested at will.
tables_part <- function(inputs, caption) {
  rows <- bind_rows(table_rows_within(inputs))
  note <- "Values run from the lowest in the table to the highest. Rates are per person and year."
  if (nrow(rows) > 0) {
    html_table(rows, caption, words = names(rows), note = note)
  }
}

table_rows_within <- function(x) {
  if (is.data.frame(x)) {
    return(list(table_row(x)))
  }
  parts <- Filter(is.list, unclass(x))
  rows <- lapply(unname(parts), table_rows_within)
  rows <- unlist(rows, recursive = FALSE)
  if (inherits(x, "hia_input")) {
    values <- c(rows[[1]]$Values, input_settings(x))
    rows[[1]]$Values <- paste(values, collapse = "; ")
  }
  rows
}

table_row <- function(table) {
  label <- sub("^The (table of )?", "", attr(table, "label"))
  values <- vapply(value_columns(table), column_span, "", table)
  list(
    Table = capitalised(label),
    Covers = coverage_text(table),
    Values = paste(values, collapse = "; ")
  )
}

coverage_text <- function(table) {
  spans <- row_spans(table)
  ages <- if (!is.null(table[["age"]])) {
    band <- band_label(min(spans$from), max(spans$to))
    paste0("ages\u00a0", sub("-", "\u00a0to\u00a0", band))
  }
  varies <- function(key) {
    any(table[[key]] != table[[key]][1])
  }
  by <- Filter(varies, c("sex", "group", "year"))
  words <- c(ages, if (length(by) > 0) paste("by", listed(by)))
  if (is.null(words)) "everyone" else toString(words)
}

column_meanings <- c(
  rr = "relative risk",
  begin = "relative risk at first",
  end = "relative risk in the end",
  alpha = "speed of that change",
  sd = "standard deviation"
)

# "relative risk 1 to 2.5 (former), 1 to 9 (current)"
column_span <- function(column, table) {
  values <- table[[column]]
  spans <- given_span(values)
  if (!is.null(table[["level"]])) {
    by_level <- tapply(values, in_order(table$level), given_span)
    spans <- toString(sprintf("%s (%s)", by_level, names(by_level)))
  }
  title <- if (column %in% names(column_meanings)) column_meanings[[column]] else chartr("_", " ", column)
  paste(title, spans)
}

# What a table's label or values say already.
naming_fields <- c("format", "name", "from", "to", "levels", "on", "disease", "risk_factor", "of")

idle_settings <- list(mediation = 0, trend = 0, per = 1, weights = "population")

# The arguments of an input that are no tables, less those that say nothing.
input_settings <- function(input) {
  setting_text <- function(name) {
    value <- input[[name]]
    is_idle <- length(value) == 0 || identical(value, idle_settings[[name]])
    if (is.atomic(value) && !is_idle) {
      sprintf("%s: %s", chartr("_", " ", name), toString(value))
    }
  }
  fields <- setdiff(names(input), naming_fields)
  unlist(lapply(fields, setting_text))
}

uncertain_inputs_part <- function(uncertainty) {
  inputs <- uncertainty$inputs
  columns <- list(Input = capitalised(inputs$input), Distribution = inputs$distribution)
  html_part(
    "Which inputs are uncertain?",
    html_paragraph(
      if (uncertainty$sampled) "The analyst's own function drew some inputs, which are not listed here.",
      "Inputs that were not drawn are taken as certain, so the ranges leave out their uncertainty."
    ),
    if (nrow(inputs) > 0) html_table(columns, "Inputs that were drawn", words = "Distribution")
  )
}
