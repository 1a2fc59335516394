# Objects as R code that makes them again. Users' text only ever becomes a string, in ASCII, so the code means the same
# in every locale.

# The part of a workbook that each class of object is in.
app_parts <- c(
  hia_population = "population",
  hia_risk_factor = "risk_factors",
  hia_disease = "diseases",
  hia_rr = "relative_risks",
  hia_trend = "trends",
  hia_scenario = "scenarios",
  hia_cost = "costs",
  hia_utility = "utilities",
  hia_valuation = "valuation"
)

app_part <- function(x) {
  is_of <- names(app_parts) %in% class(x)
  app_parts[is_of][[1]]
}

app_constructor <- function(x) {
  kind <- input_kind(x, app_part(x))
  paste0("hia_", kind)
}

# The arguments with which its constructor makes `x` again.
app_arguments <- function(x) {
  part <- app_part(x)
  arguments <- input_arguments(x, part)
  constructor <- app_constructor(x)
  if (constructor == "hia_migration") {
    return(list(arguments$change))
  }
  app_without_defaults(arguments, constructor)
}

# Those of `arguments` that the function `f` has and would not take by itself, in its order.
app_without_defaults <- function(arguments, f) {
  defaults <- formals(f)
  is_stated <- function(name) {
    value <- arguments[[name]]
    if (length(value) == 0 || identical(value, NA)) {
      return(FALSE)
    }
    is_plain <- is.atomic(value) && is.atomic(defaults[[name]])
    !(is_plain && isTRUE(value == defaults[[name]]))
  }
  stated <- Filter(is_stated, names(defaults))
  arguments[stated]
}

# `refer` is a function that gives the name under which the script has a value already, or else NULL.
app_code <- function(x, refer = function(x) NULL) {
  if (!is.list(x)) {
    app_vector_code(x)
  } else if (is.data.frame(x)) {
    refer(x) %||% app_table_code(x)
  } else if (is.object(x)) {
    arguments <- app_arguments(x) |>
      lapply(app_code, refer)
    app_call_code(app_constructor(x), arguments)
  } else {
    refer(x) %||% app_list_code(x, refer)
  }
}

app_list_code <- function(x, refer) {
  elements <- lapply(x, app_code, refer)
  names <- names(x)
  nameless <- app_call_code("list", unname(elements))
  # A list of objects takes its names from them.
  has_objects <- vapply(x, inherits, NA, names(app_parts))
  # The name of an argument is turned into the locale's encoding, which may lose letters.
  has_accents <- grepl("[^ -~]", names, useBytes = TRUE)
  if (all(has_objects)) {
    nameless
  } else if (any(has_accents)) {
    names <- app_vector_code(names)
    app_call_code("setNames", c(nameless, names))
  } else {
    app_call_code("list", elements)
  }
}

# `arguments` are pieces of code, which go on one line if they are short.
app_call_code <- function(f, arguments) {
  code <- as.character(arguments)
  names <- names(arguments)
  if (!is.null(names)) {
    is_word <- grepl("^[A-Za-z][A-Za-z0-9_]*$", names, perl = TRUE)
    is_word <- is_word & make.names(names) == names
    labels <- app_string_code(names)
    labels[is_word] <- names[is_word]
    is_named <- names != ""
    code[is_named] <- paste(labels, "=", code)[is_named]
  }
  line <- paste(code, collapse = ", ")
  line <- paste0(f, "(", line, ")")
  is_short <- nchar(line) <= 90 && !grepl("\n", line)
  if (is_short) {
    line
  } else {
    app_block_code(f, code)
  }
}

app_block_code <- function(f, lines) {
  body <- paste(lines, collapse = ",\n")
  body <- gsub("\n", "\n  ", body)
  paste0(f, "(\n  ", body, "\n)")
}

app_table_code <- function(table) {
  columns <- as.list(table)
  if (all(table[["age"]] == table[["age_to"]])) {
    columns$age_to <- NULL
  }
  columns$year <- columns[["year"]] %||% attr(table, "dated")
  columns <- lapply(columns, app_column_code)
  app_call_code("data.frame", columns)
}

app_column_code <- function(x) {
  values <- as.vector(x)
  code <- app_repeats_code(values)
  levels <- levels(x)
  # Labels are ordered as they first appear, unless they are a factor.
  if (is.null(levels) || identical(levels, unique(values))) {
    return(code)
  }
  levels <- app_vector_code(levels)
  app_call_code("factor", c(code, levels = levels))
}

# Tables by age and sex repeat themselves, as in rep(c("male", "female"), each = 96).
app_repeats_code <- function(x) {
  count <- length(x)
  if (count < 5) {
    return(app_vector_code(x))
  }
  sizes <- 1:count
  sizes <- sizes[count %% sizes == 0]
  recurs_after <- function(size) {
    identical(x, rep_len(x[1:size], count))
  }
  runs_for <- function(size) {
    firsts <- x[seq(1, count, size)]
    identical(x, rep(firsts, each = size))
  }
  period <- Find(recurs_after, sizes)
  run <- Find(runs_for, sizes, right = TRUE)
  if (period < count) {
    once <- app_repeats_code(x[1:period])
    app_call_code("rep", list(once, count / period))
  } else if (run > 1) {
    once <- app_repeats_code(x[seq(1, count, run)])
    app_call_code("rep", list(once, each = run))
  } else {
    app_vector_code(x)
  }
}

app_vector_code <- function(x) {
  count <- length(x)
  code <- app_value_code(x)
  if (count < 2) {
    return(if (count == 1) code else "NULL")
  }
  if (count > 2 && app_is_range(x)) {
    return(paste0(code[1], ":", code[count]))
  }
  ends <- cumsum(nchar(code) + 2)
  lines <- split(code, ends %/% 85)
  lines <- vapply(lines, paste, "", collapse = ", ")
  if (length(lines) == 1) {
    paste0("c(", lines, ")")
  } else {
    app_block_code("c", lines)
  }
}

app_is_range <- function(x) {
  if (!is.numeric(x) || anyNA(x)) {
    return(FALSE)
  }
  whole <- round(x[1]) + seq_along(x) - 1
  all(x == whole)
}

app_value_code <- function(x) {
  if (is.character(x)) {
    return(app_string_code(x))
  }
  code <- paste(x)
  is_number <- is.numeric(x) & is.finite(x)
  code[is_number] <- exact_text(x[is_number])
  code
}

app_string_code <- function(text) {
  by_distinct(text, function(strings) {
    vapply(strings, app_escaped_string, "", USE.NAMES = FALSE)
  })
}

app_escaped_string <- function(string) {
  if (is.na(string)) {
    return("NA")
  }
  points <- utf8ToInt(enc2utf8(string))
  letters <- intToUtf8(points, multiple = TRUE)
  letters <- sub("([\"\\\\])", "\\\\\\1", letters)
  formats <- c("\\u%04x", "\\U%08x")
  escapes <- sprintf(formats[1 + (points > 0xffff)], points)
  is_odd <- points < 32 | points > 126
  letters[is_odd] <- escapes[is_odd]
  escaped <- paste(letters, collapse = "")
  paste0("\"", escaped, "\"")
}
