# The writer reads its own sheets back and compares, so that a feature which is added to hiasim cannot be dropped from a
# workbook unnoticed.

# The fields of a model that are written, or that are worked out again from those.
workbook_model_fields <- c(
  "format", "inputs", "start_year", "initial", "grid", "clusters", "parameters", "groups", "warned"
)

workbook_input_fields <- c(
  "population", "risk_factors", "diseases", "relative_risks", "trends", "calibrate", "birthdays", "correlation"
)

# `parts` are from study_parts().
check_nothing_lost <- function(model, parts, sheets) {
  if (!is.null(model[["group"]])) {
    abort("A workbook cannot hold one `group` of a model, whose rates depend on the others. Write the whole model.")
  }
  made <- parts_read_again(sheets)
  lost <- lost_model_fields(model)
  for (part in intersect(names(parts), names(made))) {
    written <- parts[[part]]
    again <- made_objects(made[[part]])
    for (i in seq_along(written)) {
      fields <- lost_fields(written[[i]], again[i][[1]], part)
      lost <- c(lost, fields)
    }
  }
  if (length(lost) > 0) {
    abort("A workbook cannot hold ", listed(lost), ". Leave that out, or save the study with saveRDS().")
  }
}

parts_read_again <- function(sheets) {
  refuse <- function(error) {
    abort("The workbook could not be read again, and was not written. ", error$message)
  }
  tryCatch(
    without_remarks(make_parts(open_book(sheets))),
    hiasim_error = refuse
  )
}

lost_model_fields <- function(model) {
  own <- setdiff(names(model), workbook_model_fields)
  inputs <- setdiff(names(model$inputs), workbook_input_fields)
  sprintf("`%s` of the model", c(own, inputs))
}

lost_fields <- function(x, again, part) {
  class <- class(x)
  fields <- differing_fields(x, again)
  if (!identical(class, class(again))) {
    fields <- class[1]
  }
  owner <- gsub("_", " ", part)
  name <- c(x[["name"]], x[["from"]], x[["to"]], x[["on"]])
  if (!is.null(name)) {
    owner <- paste0(owner, " (", quoted(name), ")")
  }
  sprintf("`%s` of the %s", fields, owner)
}

# The names of the elements that differ, the innermost where they are lists too.
differing_fields <- function(x, y) {
  x <- as_fields(x)
  y <- as_fields(y)
  found <- NULL
  for (name in union(names(x), names(y))) {
    first <- x[[name]]
    second <- y[[name]]
    if (is.list(first) && is.list(second)) {
      found <- c(found, differing_fields(first, second))
    } else if (!same_values(first, second)) {
      found <- c(found, name)
    }
  }
  unique(found)
}

# A table's columns, with the attributes that say how it is read.
as_fields <- function(x) {
  if (!is.data.frame(x)) {
    return(x)
  }
  c(
    lapply(x, as.vector),
    interpolation = attr(x, "interpolation"),
    dated = attr(x, "dated")
  )
}

# Shares that are rescaled once more may move in their last digit.
same_values <- function(x, y) {
  if (length(x) != length(y)) {
    return(FALSE)
  }
  if (is.numeric(x) && is.numeric(y)) {
    near <- x == y | abs(x - y) <= 1e-14 * abs(x)
    blank <- is.na(x) & is.na(y)
    return(all(near %in% TRUE | blank))
  }
  length(x) == 0 || identical(unname(x), unname(y))
}
