# Where the ages are in an office's sheet. They anchor everything else: labels that form a ladder of ages are hard to
# mistake.

# A sheet as matrices of lines by columns: `text`, and whether a cell is `filled`, a `number`, or `worded` (neither a
# number nor the mark of a missing one). `labels` holds each column's distinct cells.
sheet_grid <- function(sheet) {
  columns <- lapply(sheet$cells, typed_column)
  part <- function(name) lapply(columns, `[[`, name)
  grid <- list(labels = part("labels"))
  for (name in c("text", "filled", "number", "worded")) {
    grid[[name]] <- do.call(cbind, part(name))
  }
  grid$stored <- if (!is.null(sheet$numbers)) do.call(cbind, sheet$numbers)
  grid
}

typed_column <- function(cells) {
  index <- distinct_index(cells)
  text <- trim_cells(index$values)
  type <- flagged_types(text)
  tidy <- identical(text, index$values)
  list(
    text = if (tidy) cells else text[index$at],
    filled = nzchar(text)[index$at],
    number = is_number_type(type)[index$at],
    worded = (type == "text")[index$at],
    labels = text
  )
}

# As cell_types(), for cells that may carry flags or say in words that they are missing.
flagged_types <- function(cells) {
  type <- cell_types(cells)
  odd <- which(type == "text")
  type[odd] <- cell_types(without_flags(cells[odd]))
  short <- which(type == "text" & nchar(cells) <= 20)
  type[short[label_is(cells[short], c("missing", "suppressed"))]] <- "missing"
  type
}

# "12 p", "12 (e)", "12*" and "12 (Unreliable)" are 12. Letters that may be multiples, as in "12k", are no flags.
without_flags <- function(cells) {
  flag <- "[bcdefnprsuzA-FPRU]{1,3}|[([][A-Za-z, ]{1,12}[])]|[*\u2020\u00b9\u00b2\u00b3]+"
  cells <- sub(paste0("(?<=[0-9:])\\h*(", flag, ")$"), "", cells, perl = TRUE)
  cells[grepl("^([*\u2026/]+|-{2,}|[.]{4,})$", cells, perl = TRUE)] <- ".."
  cells
}

most_age_labels <- 2000
most_header_lines <- 60

# list(column =) if the ages run down, list(line =) if they run across, or NULL.
find_age_axis <- function(grid) {
  top <- utils::head(seq_len(nrow(grid$text)), most_header_lines)
  down <- vapply(seq_along(grid$labels), function(j) {
    labels <- unique(grid$labels[[j]])
    column_age_score(labels, grid$text[top, j])
  }, 0)
  across <- vapply(top, function(i) {
    line_age_score(grid$text[i, ])
  }, 0)
  best <- max(down, across)
  if (best == 0) {
    NULL
  } else if (best %in% down) {
    list(column = which.max(down))
  } else {
    list(line = which.max(across))
  }
}

# The number of rungs in the ladder, with much more if the column's name or labels say that these are ages. Bare
# numbers may as well be codes or counts.
column_age_score <- function(labels, top) {
  if (length(labels) > most_age_labels) return(0)
  ladder <- age_ladder(labels)
  if (ladder$rungs < 2) return(0)
  above <- top[cumsum(top %in% ladder$labels) == 0]
  if (ladder$worded || names_ages(above)) {
    return(1000 + ladder$rungs + ladder$worded / 2)
  }
  numbers <- sum(grepl("^[0-9.,]+$", labels))
  complete <- ladder$youngest == 0 && ladder$rungs >= max(50, 0.8 * numbers)
  complete * ladder$rungs
}

# Whether the cells above a column call it the age.
names_ages <- function(cells) {
  names <- cells[cells != "" & nchar(cells) < 60]
  names <- utils::tail(names, 8)
  other <- label_has(names, c("code_name", "birth_name"))
  any(label_has(names, "age_name") & !other)
}

line_age_score <- function(cells) {
  if (sum(cells != "") < 3) return(0)
  ladder <- age_ladder(unique(cells))
  if (ladder$rungs >= 3 && ladder$worded) {
    return(1000 + ladder$rungs)
  }
  named <- any(label_has(cells, "age_name"))
  enough <- ladder$rungs >= if (named) 5 else 15
  places <- match(ladder$labels, cells)
  if (enough && !is.unsorted(places)) ladder$rungs else 0
}

# `rungs` counts the bands that another follows without a gap.
age_ladder <- function(labels) {
  numbered <- grepl("[0-9]", labels) & nchar(labels) <= 60
  value <- grepl("[0-9][.,][0-9]+$|^[0-9]{4,}$", labels)
  labels <- labels[numbered & !value]
  ages <- label_ages(labels)
  band <- ages$kind == "band"
  labels <- labels[band]
  ages <- settle_band_ends(ages[band, ])
  followed <- unique(ages$from[(ages$to + 1) %in% ages$from])
  steps <- length(followed)
  bare <- grepl("^[0-9]+[-*. ]*$", without_flags(labels))
  list(
    rungs = steps + (steps > 0),
    labels = labels[order(ages$from)],
    youngest = min(ages$from, Inf),
    worded = !all(bare)
  )
}

# Some offices write "0-5, 5-10", and abridged life tables only "0, 1, 5, 10".
settle_band_ends <- function(ages) {
  band <- ages$kind == "band"
  if (!any(band)) return(ages)
  from <- ages$from[band]
  to <- ages$to[band]
  starts <- sort(unique(from))
  if (ends_are_exclusive(from, to)) {
    ages$to[band] <- to - 1
  } else if (all(to == from | to == Inf) && are_abridged(starts)) {
    ends <- c(starts[-1] - 1, Inf)
    ages$to[band] <- ends[match(from, starts)]
  }
  ages
}

are_abridged <- function(starts) {
  steps <- diff(starts[starts != 1])
  length(steps) >= 3 && all(steps == 5) && starts[1] %% 5 == 0
}
