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
    names(arguments)[names(arguments) == "data" & !is.null(x[["mortality"]])] <- "size"
  }
  maker <- workbook_makers()[[part]][[arguments$kind]]
  wanted <- c(names(formals(maker)), "kind", "levels", "groups")
  arguments[names(arguments) %in% wanted]
}

listed_changes <- function(scenario) {
  rows <- list()
  for (of in names(scenario$changes)) {
    change <- scenario$changes[[of]]
    row <- function(what) list(scenario = scenario$name, of = of, change = what, value = change[[what]])
    rows <- c(rows, lapply(names(change), row))
  }
  rows
}

study_sheets <- function(parts) {
  rows <- Map(function(objects, part) lapply(objects, input_arguments, part), parts, names(parts))
  rows$changes <- do.call(c, lapply(parts$scenarios, listed_changes))
  columns <- workbook_columns()
  tables <- list()
  cells <- rep(list(list()), nrow(columns))
  for (part in unique(columns$part)) {
    for (arguments in rows[[part]]) {
      for (i in which(columns$part == part)) {
        value <- written_value(arguments, columns[i, ])
        if (is.data.frame(value)) {
          title <- table_title(arguments, columns[i, ])
          name <- free_sheet_name(title, c(fixed_sheets, names(tables)))
          tables[[name]] <- value
          value <- name
        }
        cells[[i]] <- c(cells[[i]], list(value))
      }
    }
  }
  names(cells) <- columns$column
  sheets <- c(fixed_study_sheets(cells, columns, tables), Map(table_sheet, names(tables), tables))
  names(sheets) <- loose_name(vapply(sheets, `[[`, "", "name"))
  sheets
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
  whose <- c("name", "from", "to", "on", "disease", "risk_factor", if (column$part != "costs") c("scenario", "of"))
  words <- c(sub("_", " ", what), unlist(arguments[whose]))
  title <- paste(words, collapse = " ")
  paste0(toupper(substr(title, 1, 1)), substring(title, 2))
}

free_sheet_name <- function(title, taken) {
  # Excel counts a character beyond U+FFFF as two of its 31.
  codes <- utf8ToInt(enc2utf8(title))
  title <- trim_space(intToUtf8(codes[codes < 0xD800]))
  # Not every reader undoes the protection of such text in a sheet's name; see cell_xml_text().
  title <- gsub("_x(?=[0-9A-Fa-f]{4}_)", " x", title, perl = TRUE)
  name <- title
  number <- 1
  repeat {
    name <- trimws(export_sheet_names(name))
    if (!loose_name(name) %in% loose_name(taken)) {
      return(name)
    }
    number <- number + 1
    name <- paste(substr(title, 1, 26), number)
  }
}

# `cells` has a list for each of the `columns`.
fixed_study_sheets <- function(cells, columns, tables) {
  is_setting <- columns$part %in% setting_parts
  values <- lapply(cells[is_setting], unlist)
  settings <- list(columns$column[is_setting], values, columns$meaning[is_setting])
  names(settings) <- settings_header
  lists <- lapply(names(list_sheets), function(part) new_sheet(list_sheets[[part]], cells[columns$part == part]))
  c(list(about_sheet(columns, tables), new_sheet("Settings", settings)), lists)
}
