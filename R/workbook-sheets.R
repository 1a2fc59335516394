# From a study's objects to the sheets of its workbook.

# The arguments that would make `x` again. Most are its fields of the same name.
input_arguments <- function(x, part) {
  arguments <- unclass(x)
  main <- x[["data"]] %||% x[["prevalence"]] %||% x[["distribution"]]
  arguments$kind <- input_kind(x, part)
  arguments$interpolation <- attr(main, "interpolation")
  renamed <- c(trends = "change", costs = "cost", utilities = "utility")[part]
  if (!is.na(renamed)) {
    arguments[[renamed]] <- main
  }
  if (part == "population") {
    arguments$births <- x[["births"]] %||% x[["fertility"]]
    arguments$groups <- levels(main[["group"]])
    if (!is.null(x[["mortality"]])) {
      arguments$size <- main
      arguments$data <- NULL
    }
  }
  maker <- workbook_makers()[[part]][[arguments$kind]]
  taken <- names(formals(maker))
  wanted <- c(taken, "kind", "levels", "groups")
  arguments[names(arguments) %in% wanted]
}

listed_changes <- function(scenario) {
  rows <- list()
  for (of in names(scenario$changes)) {
    change <- scenario$changes[[of]]
    for (what in names(change)) {
      row <- list(scenario = scenario$name, of = of, change = what, value = change[[what]])
      rows[[length(rows) + 1]] <- row
    }
  }
  rows
}

# The sheets, named by their loose_name().
study_sheets <- function(parts) {
  columns <- workbook_columns()
  written <- written_cells(study_rows(parts), columns)
  tables <- written$tables
  sheets <- c(
    fixed_study_sheets(written$cells, columns, tables),
    Map(table_sheet, names(tables), tables)
  )
  names <- vapply(sheets, `[[`, "", "name")
  stats::setNames(sheets, loose_name(names))
}

# For each part, the arguments of each of its inputs.
study_rows <- function(parts) {
  rows <- list()
  for (part in names(parts)) {
    rows[[part]] <- lapply(parts[[part]], input_arguments, part)
  }
  changes <- lapply(parts$scenarios, listed_changes)
  rows$changes <- unlist(changes, recursive = FALSE)
  rows
}

# A list of `cells` for each of the `columns`, and the `tables` that they name.
written_cells <- function(rows, columns) {
  tables <- list()
  cells <- vector("list", nrow(columns))
  for (part in unique(columns$part)) {
    own <- which(columns$part == part)
    for (arguments in rows[[part]]) {
      for (i in own) {
        column <- columns[i, ]
        value <- written_value(arguments, column)
        if (is.data.frame(value)) {
          title <- table_title(arguments, column)
          name <- free_sheet_name(title, names(tables))
          tables[[name]] <- value
          value <- name
        }
        cells[[i]] <- c(cells[[i]], list(value))
      }
    }
  }
  names(cells) <- columns$column
  list(cells = cells, tables = tables)
}

# What goes in the cell of a `column`, or the table that its cell is to name.
written_value <- function(arguments, column) {
  value <- arguments[[column$argument]]
  if (length(value) == 0 || identical(value, NA)) {
    return(NULL)
  }
  if (!is.data.frame(value)) {
    return(cell_forms()[[column$form]]$write(value))
  }
  is_one_number <- all(dim(value) == 1) && is.null(attr(value, "dated"))
  # To these changes a number and a table are not the same.
  needs_table <- column$part == "changes" && arguments$change %in% c("drift", "trend")
  if (column$form == "amount" && is_one_number && !needs_table) value[[1]] else value
}

# It starts with a word of ours, so that it is neither a number nor a rule.
table_title <- function(arguments, column) {
  what <- switch(column$part,
    diseases = ,
    trends = arguments$kind,
    relative_risks = "RR",
    changes = arguments$change,
    column$column
  )
  whose <- c("name", "from", "to", "on", "disease", "risk_factor")
  if (column$part != "costs") {
    whose <- c(whose, "scenario", "of")
  }
  what <- sub("_", " ", what)
  what <- sub("^(.)", "\\U\\1", what, perl = TRUE)
  owners <- unlist(arguments[whose])
  paste(c(what, owners), collapse = " ")
}

free_sheet_name <- function(title, taken) {
  taken <- loose_name(c(fixed_sheets, taken))
  # Excel counts a character beyond U+FFFF as two of its 31.
  codes <- utf8ToInt(enc2utf8(title))
  title <- intToUtf8(codes[codes < 0xD800])
  title <- trim_space(title)
  # Not every reader undoes the protection of such text in a sheet's name; see cell_xml_text().
  title <- gsub("_x(?=[0-9A-Fa-f]{4}_)", " x", title, perl = TRUE)
  name <- title
  number <- 1
  repeat {
    name <- trimws(export_sheet_names(name))
    if (!loose_name(name) %in% taken) {
      return(name)
    }
    number <- number + 1
    name <- paste(substr(title, 1, 26), number)
  }
}

# `cells` has a list for each of the `columns`.
fixed_study_sheets <- function(cells, columns, tables) {
  is_setting <- columns$part %in% setting_parts
  settings <- list(
    setting = columns$column[is_setting],
    value = lapply(cells[is_setting], unlist),
    meaning = columns$meaning[is_setting]
  )
  sheets <- list(
    about = about_sheet(columns, tables),
    settings = new_sheet("Settings", settings)
  )
  for (part in names(list_sheets)) {
    own <- cells[columns$part == part]
    sheets[[part]] <- new_sheet(list_sheets[[part]], own)
  }
  sheets
}
