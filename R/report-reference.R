# What is expected without a policy, for the main model and PopMod.

# Without a policy to compare, the reference's life expectancy and risk factors have no other place.
reference_section <- function(study, account) {
  alone <- length(study$scenarios) == 0
  list(
    account$reference,
    if (alone) account$expectancy,
    if (alone) account$exposure
  )
}

# The reference's people on the first and last 1 January, and its totals over the run.
reference_totals <- function(result) {
  measures <- c("alive", "prevalent", "new_cases", "deaths")
  counts <- hia_counts(result, by = "year", measures = measures)
  counts <- counts[counts$scenario == "reference", ]
  years <- result$model$start_year + c(0, result$years)
  diseases <- unique(of_measure(counts, "new_cases")$disease)
  # A population that has died out has no rows, so each sum has a default.
  by_disease <- function(measure, years = counts$year) {
    rows <- counts[counts$measure == measure & counts$year %in% years, ]
    sums <- tapply(rows$value, factor(rows$disease, diseases), sum, default = 0)
    as.vector(sums)
  }
  alive_in <- function(year) {
    sum(counts$value[counts$measure == "alive" & counts$year == year])
  }
  list(
    years = years,
    alive = vapply(years, alive_in, 0),
    deaths = sum(counts$value[counts$measure == "deaths"]),
    diseases = diseases,
    prevalent = lapply(years, by_disease, measure = "prevalent"),
    new_cases = by_disease("new_cases")
  )
}

# As report_scope() gives it, for a run in calendar years.
calendar_scope <- function(result) {
  totals <- reference_totals(result)
  years <- totals$years - 0:1
  period <- if (result$years == 1) {
    paste("in", years[1])
  } else {
    paste("over the", result$years, "years from", years[1], "to", years[2])
  }
  list(
    people = totals$alive[1],
    noun = "people",
    period = period,
    deaths = totals$deaths,
    outlook = outlook_sentence(totals),
    totals = totals
  )
}

outlook_sentence <- function(totals) {
  people <- headcount_words(totals$alive)
  sprintf(
    "The population goes from %s at the start of %d to %s at the start of %d, with about %s deaths on the way.",
    people[1], totals$years[1], people[2], totals$years[2], rounded_words(totals$deaths)
  )
}

reference_part <- function(scope) {
  list(
    html_paragraph(scope$outlook),
    if (length(scope$totals$diseases) > 0) reference_table(scope$totals)
  )
}

reference_table <- function(totals) {
  columns <- list(Disease = totals$diseases)
  columns[paste("People with it in", totals$years)] <- lapply(totals$prevalent, rounded_text)
  columns[["New cases in between"]] <- rounded_text(totals$new_cases)
  html_table(columns, "Disease without a policy", note = "People are counted on 1 January.")
}
