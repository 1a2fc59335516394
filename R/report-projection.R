# What is expected without a policy, and life expectancy with one. For the main model and PopMod.

# The reference's people on the first and last 1 January, and its totals over the run.
reference_totals <- function(result) {
  counts <- hia_counts(result, by = "year", measures = c("alive", "prevalent", "new_cases", "deaths"))
  counts <- counts[counts$scenario == "reference", ]
  years <- result$model$start_year + c(0, result$years)
  stock <- function(measure, year) {
    rows <- of_measure(counts, measure)
    rows$value[rows$year == year]
  }
  cases <- of_measure(counts, "new_cases")
  list(
    years = years,
    alive = c(stock("alive", years[1]), stock("alive", years[2])),
    deaths = sum(of_measure(counts, "deaths")$value),
    diseases = data.frame(
      disease = unique(cases$disease),
      first = stock("prevalent", years[1]),
      last = stock("prevalent", years[2]),
      cases = as.vector(rowsum(cases$value, cases$disease, reorder = FALSE))
    )
  )
}

outlook_sentence <- function(totals) {
  people <- rounded_words(totals$alive, digits = 3)
  paste0(
    "The population goes from ", people[1], " at the start of ", totals$years[1], " to ", people[2],
    " at the start of ", totals$years[2], ", with about ", rounded_words(totals$deaths), " deaths on the way."
  )
}

# Without a policy to compare, the reference's life expectancy and risk factors have no other place.
reference_section <- function(study, account) {
  alone <- length(study$scenarios) == 0
  list(account$reference, if (alone) list(account$expectancy, account$exposure))
}

reference_part <- function(result) {
  totals <- reference_totals(result)
  diseases <- totals$diseases
  columns <- c(list(diseases$disease), lapply(diseases[-1], rounded_text))
  names(columns) <- c("Disease", paste("People with it in", totals$years), "New cases in between")
  list(
    html_paragraph(outlook_sentence(totals)),
    if (nrow(diseases) > 0) html_table(columns, "Disease in the reference", note = "People are counted on 1 January.")
  )
}

# Period expectancies at the youngest age that the last year has.
expectancy_part <- function(result) {
  table <- hia_expectancy(result)
  if (nrow(table) == 0) {
    return(NULL)
  }
  table <- table[table$year == max(table$year), ]
  table <- table[table$age == min(table$age), ]
  total <- of_measure(table, "total")
  free_of <- function(measure) total$value - of_measure(table, measure)$value
  years <- list(
    "In all" = total$value,
    "Free of disability" = free_of("with_disability"),
    "Free of the diseases" = free_of("with_any_disease")
  )
  years <- years[lengths(years) > 0 & !duplicated(years)]
  is_reference <- total$scenario == "reference"
  cells_of <- function(value) {
    change <- value - value[is_reference][match(total$sex, total$sex[is_reference])]
    ifelse(is_reference, sprintf("%.1f", value), change_text(change))
  }
  rows <- list(Sex = rep(capitalised(total$sex), length(years)), Years = rep(names(years), each = nrow(total)))
  columns <- rep(change_headings(total$scenario), length(years))
  cells <- unlist(lapply(years, cells_of))
  shown <- order(in_order(rows$Sex))
  caption <- paste0("Life expectancy ", age_words(table$age[1]), " in ", table$year[1], ", in years")
  note <- "The years that someone would live at that year's rates. A change of 0.1 is about five weeks."
  html_crossed(cells[shown], lapply(rows, `[`, shown), columns[shown], caption, note)
}

# The share at each level, or the mean, of every risk factor by year. NULL if there is none.
exposure_by_year <- function(result) {
  if (length(result$model$grid$risk_factors) > 0) plot(result, "exposure")
}

exposure_figure <- function(exposure) {
  if (is.null(exposure)) {
    return(NULL)
  }
  panels <- utils::head(levels(exposure$data$panel), most_panels)
  curves <- exposure$data[exposure$data$panel %in% panels, ]
  plot <- plot_lines(curves, "year", zero = FALSE) + ggplot2::labs(y = exposure$labels$y)
  note <- "Each panel has its own scale, which need not start at zero. The figures also move as the population ages."
  html_lines(plot, "Risk factors in the whole population", format = rounded_text, note = note)
}

# A policy's tables say little to a reader. This says what they come to, where a share or a mean falls or rises most.
exposure_sentence <- function(exposure, scenario) {
  curves <- exposure$data
  changed <- paste0(names(scenario$changes), ": ", recycle0 = TRUE)
  of_factor <- function(panel) any(startsWith(panel, changed))
  own <- curves[curves$scenario == scenario$name & vapply(as.character(curves$panel), of_factor, NA), ]
  own$without <- values_at(own, curves[curves$scenario == "reference", ], c("year", "panel"))
  is_mean <- endsWith(as.character(own$panel), ": mean")
  own$size <- if (any(is_mean)) is_mean * abs(own$value - own$without) else own$without - own$value
  largest <- own[which.max(own$size), ]
  if (!isTRUE(largest$size > 1e-6)) {
    return(NULL)
  }
  decimals <- max(-last_digit(largest$size, NA, NA, digits = 2), 0)
  unit <- if (any(is_mean)) "" else "%"
  amounts <- sprintf("%.*f%s", as.integer(decimals), c(largest$value, largest$without), unit)
  paste0(
    "In the whole population, ", in_quotes(largest$panel), " is ", amounts[1], " instead of ", amounts[2], " in ",
    largest$year, ", when the difference is largest."
  )
}
