# Who gains, and what that does to inequality.

has_several_groups <- function(study) length(study$groups) > 1

end_groups <- function(study) {
  last <- length(study$groups)
  study$groups[c(1, last)]
}

# The leading measure's gains by group, with each group's `people` at the start.
gains_per_group <- function(study) {
  if (!has_several_groups(study) || length(study$scenarios) == 0) {
    return(NULL)
  }
  gains <- of_measure(study_gains(study, "group"), leading_measure(study))
  people <- vapply(study$result$groups, starting_people, 0, NULL)
  gains$people <- unname(people[gains$group])
  gains
}

# The `reference`'s gap and slope in life expectancy, and their `changes`, in the last year that has them. NULL for a
# run that has none.
study_inequality <- function(study) {
  indices <- if (has_several_groups(study)) null_if_refused(hia_inequality(study$result))
  if (NROW(indices) == 0) {
    return(NULL)
  }
  last_year <- function(table) {
    table[table$year == max(indices$year) & table$index %in% c("gap", "sii"), ]
  }
  reference <- indices[indices$scenario == "reference", ]
  list(
    reference = last_year(reference),
    changes = if (length(study$scenarios) > 0) last_year(inequality_changes(study))
  )
}

# With intervals, if the draws kept them.
inequality_changes <- function(study) {
  drawn <- if (study$basis == "draws") {
    null_if_refused(hia_inequality(study$uncertainty, difference = TRUE, level = study$level))
  }
  drawn %||% data.frame(hia_inequality(study$result, difference = TRUE), lower = NA, upper = NA)
}

null_if_refused <- function(code) {
  tryCatch(code, hiasim_error = function(error) NULL)
}

groups_section <- function(study) {
  list(
    if (!is.null(study$group_gains)) group_gains_part(study),
    if (!is.null(study$inequality)) inequality_part(study)
  )
}

most_bars <- 60

group_gains_part <- function(study) {
  gains <- study$group_gains
  each <- gains[gains$people > 0, ]
  amounts <- c("value", "lower", "upper")
  each[amounts] <- 1000 * each[amounts] / each$people
  title <- gain_titles(gains[1, ])
  per_person <- paste(title, "per 1,000 people at the start, by group")
  in_all <- paste(title, "in all, by group")
  sized <- list(Group = gains$group, People = headcount_words(gains$people))
  drawable <- nrow(each) <= most_bars && any(each$value != 0)
  list(
    if (drawable) group_figure(each, per_person, study),
    by_group_table(interval_cells(each), each, per_person, interval_note(study)),
    html_crossed(interval_cells(gains), sized, gains$scenario, in_all)
  )
}

by_group_table <- function(cells, table, caption, note = NULL) {
  rows <- list(Group = table$group)
  html_crossed(cells, rows, table$scenario, caption, note)
}

group_figure <- function(each, caption, study) {
  note <- interval_note(study, "A line is the")
  plot <- plot_group_bars(with_closed_intervals(each), note) +
    ggplot2::facet_null() +
    ggplot2::labs(y = "Per 1,000 people")
  phrases <- sprintf("%s in %s, %s", each$scenario, each$group, rounded_words(each$value))
  height <- 2.6 + legend_height(each$scenario)
  html_figure(plot, caption, describe_marks("Bar chart", phrases), height, note)
}

index_titles <- c(gap = "Gap", sii = "Slope index")

inequality_part <- function(study) {
  reference <- study$inequality$reference
  changes <- study$inequality$changes
  keys <- c("scenario", "sex", "index")
  indices <- rbind(reference[keys], changes[keys])
  cells <- c(
    as.list(fixed_text(reference$value, 1)),
    if (!is.null(changes)) interval_cells(changes, change_text)
  )
  rows <- list(Sex = capitalised(indices$sex), Measure = index_titles[indices$index])
  age <- age_words(study$result$model$grid$ages[1])
  caption <- sprintf("Inequality in life expectancy %s in %d, in years", age, reference$year[1])
  ends <- in_quotes(end_groups(study))
  note <- c(
    sprintf("The gap is %s minus %s.", ends[2], ends[1]),
    "The slope index uses all groups, in their order, and has meaning only if that order is a ranking.",
    if (!is.null(changes)) "A change of the opposite sign to the reference's figure narrows the inequality."
  )
  html_crossed(cells, rows, change_headings(indices$scenario), caption, note)
}
