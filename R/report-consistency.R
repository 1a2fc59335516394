# Whether the inputs agree with each other, and the starting population with the model.

# The summary of hia_check(), with a column `group` if there are groups. NULL without a disease to check.
check_summary <- function(model) {
  summary_of <- function(member) {
    check <- hia_check(member)
    if (nrow(check) > 0) summary(check)
  }
  summaries <- lapply(group_members(model), summary_of)
  first <- summaries[[1]]
  if (is_grouped(model) && !is.null(first)) stack_groups(summaries) else first
}

check_part <- function(model) {
  checks <- check_summary(model)
  if (is.null(checks)) {
    return(NULL)
  }
  ranked <- checks[order(in_order(checks$disease), -checks$gap), ]
  worst <- ranked[!duplicated(ranked$disease), ]
  odd <- worst[!worst$consistent, ]
  html_part(
    "Do the disease figures agree?",
    html_paragraph(check_sentences(odd$disease)),
    check_gaps_table(worst),
    if (nrow(odd) > 0) check_figure(model, odd)
  )
}

check_sentences <- function(odd) {
  rule <- "How often people get a disease, recover and die of it fixes how many have it (Barendregt and others 2003)."
  if (length(odd) == 0) {
    return(c(rule, "The figures of every disease agree in this."))
  }
  c(
    rule,
    sprintf("The figures of %s do not agree in this.", listed(odd)),
    "The number of people with such a disease drifts in the projection even if nothing changes.",
    "That need not be an error: rates may have been different in the past."
  )
}

check_gaps_table <- function(worst) {
  whom <- paste0(worst$sex, "s")
  if (!is.null(worst[["group"]])) {
    whom <- paste(whom, "in", worst$group)
  }
  columns <- list(
    Disease = worst$disease,
    Verdict = ifelse(worst$consistent, "consistent", "inconsistent"),
    `Largest gap in` = whom,
    Given = rounded_text(worst$cases),
    Implied = rounded_text(worst$implied_cases),
    Gap = whole_percent(worst$gap)
  )
  html_table(
    columns,
    caption = "People with each disease: as given, and as its other figures imply",
    words = c("Verdict", "Largest gap in"),
    note = "The gap adds up the differences at every age. Above 20% the figures are called inconsistent."
  )
}

check_figure <- function(model, odd) {
  caption <- "The share of people with each inconsistent disease"
  if (is_grouped(model)) {
    group <- odd$group[which.max(odd$gap)]
    model <- hia_group(model, group)
    caption <- paste0(caption, ", in ", group)
  }
  curves <- plot(hia_check(model))$data
  curves <- curves[curves$panel %in% utils::head(odd$disease, most_panels), ]
  plot <- plot_lines(curves, "age", "sex", dashed = "source", labels = label_percent) +
    ggplot2::labs(y = "Share of people")
  percent <- function(share) {
    paste0(rounded_words(100 * share), "%")
  }
  html_lines(plot, caption, "age", c("sex", "source"), percent)
}

# hia_consistency() of the largest group.
start_part <- function(model) {
  members <- group_members(model)
  people <- vapply(members, function(member) sum(member$grid$size), 0)
  largest <- which.max(people)
  ages <- intersect(c(50, 65, 75, 85), model$grid$ages)
  if (length(ages) == 0) {
    ages <- max(model$grid$ages)
  }
  gaps <- summary(hia_consistency(members[[largest]]), ages)
  if (nrow(gaps) == 0) {
    return(NULL)
  }
  gaps <- gaps[order(-abs(gaps$gap)), ]
  worst <- gaps[!duplicated(gaps$measure), ]
  introduction <- c(
    "The tables do not say who has which disease, so the model assumes it.",
    "That start was compared with people whom the model follows from birth (Kooiker and Boshuizen 2018).",
    sprintf("This was done for the largest group, %s.", in_quotes(names(largest))),
    "Small gaps show that the start is consistent with the model, not that either is right. The largest are:"
  )
  html_part(
    "Does the starting population fit the model?",
    html_paragraph(introduction),
    html_list(start_gap_sentences(worst))
  )
}

start_gap_sentences <- function(gaps) {
  whom <- sprintf("Among %ss aged %d", gaps$sex, gaps$age)
  shares <- sprintf(
    "%s with %s, the share of %s is %s at the start, against %s",
    whom, gaps$disease, in_quotes(gaps$with), whole_percent(gaps$initial), whole_percent(gaps$cohort)
  )
  pairs <- sprintf(
    "%s, %s and %s go together %s times as often as by chance at the start, against %s",
    whom, gaps$disease, gaps$with, rounded_words(gaps$initial), rounded_words(gaps$cohort)
  )
  clauses <- ifelse(gaps$measure == "level_share", shares, pairs)
  paste(clauses, "in those followed from birth.")
}

# A part that a model cannot give is named, and does not stop the report.
unless_refused <- function(code, part) {
  explain <- function(error) {
    html_paragraph(part, "could not be made.", conditionMessage(error), class = "note")
  }
  tryCatch(code, hiasim_error = explain)
}
