# Objects as R code that makes them again. Users' text only ever becomes a string, in ASCII, so the code means the same
# in every locale.

# The part of a workbook that each class of object is in.
app_parts <- c(
  hia_population = "population", hia_risk_factor = "risk_factors", hia_disease = "diseases", hia_rr = "relative_risks",
  hia_trend = "trends", hia_scenario = "scenarios", hia_cost = "costs", hia_utility = "utilities",
  hia_valuation = "valuation"
)

app_part <- function(x) app_parts[[intersect(class(x), names(app_parts))[1]]]

app_constructor <- function(x) paste0("hia_", input_kind(x, app_part(x)))

# The arguments with which its constructor makes `x` again.
app_arguments <- function(x) {
  arguments <- input_arguments(x, app_part(x))
  constructor <- app_constructor(x)
  if (constructor == "hia_migration") {
    return(list(arguments$change))
  }
  arguments <- arguments[intersect(names(formals(constructor)), names(arguments))]
  app_without_defaults(Filter(function(value) !identical(value, NA), arguments), constructor)
}

app_without_defaults <- function(arguments, f) {
  defaults <- formals(f)
  is_default <- function(name) {
    value <- arguments[[name]]
    is_plain <- is.atomic(value) && length(value) == 1 && is.atomic(defaults[[name]])
    length(value) == 0 || (is_plain && isTRUE(value == defaults[[name]]))
  }
  arguments[!vapply(names(arguments), is_default, NA)]
}

# `refer` is a function that gives the name under which the script has a value already, or else NULL.
app_code <- function(x, refer = function(x) NULL) {
  known <- refer(x)
  if (!is.null(known)) {
    known
  } else if (is.data.frame(x)) {
    app_table_code(x)
  } else if (is.list(x) && is.object(x)) {
    app_call_code(app_constructor(x), lapply(app_arguments(x), app_code, refer))
  } else if (is.list(x)) {
    app_list_code(x, refer)
  } else {
    app_vector_code(x)
  }
}

app_list_code <- function(x, refer) {
  # A list of objects takes its names from them.
  if (length(x) > 0 && all(vapply(x, function(element) is.object(element) && !is.data.frame(element), NA))) {
    x <- unname(x)
  }
  elements <- lapply(x, app_code, refer)
  # The name of an argument is turned into the locale's encoding, which may lose letters.
  if (any(grepl("[^ -~]", names(x), useBytes = TRUE))) {
    return(app_call_code("setNames", list(app_call_code("list", unname(elements)), app_vector_code(names(x)))))
  }
  app_call_code("list", elements)
}

# `arguments` is a list of code, which goes on one line if it is short.
app_call_code <- function(f, arguments) {
  code <- as.character(arguments)
  names <- names(arguments) %||% character(length(arguments))
  is_word <- grepl("^[A-Za-z][A-Za-z0-9_]*$", names, perl = TRUE) & make.names(names) == names
  labels <- ifelse(is_word, names, app_string_code(names))
  code <- ifelse(names == "", code, paste(labels, "=", code))
  line <- paste0(f, "(", paste(code, collapse = ", "), ")")
  if (nchar(line) <= 90 && !grepl("\n", line, fixed = TRUE)) {
    return(line)
  }
  app_block_code(f, paste(code, collapse = ",\n"))
}

app_block_code <- function(f, body) paste0(f, "(\n  ", gsub("\n", "\n  ", body, fixed = TRUE), "\n)")

app_table_code <- function(table) {
  columns <- as.list(table)[names(table)]
  if (all(table[["age"]] == table[["age_to"]])) {
    columns$age_to <- NULL
  }
  columns$year <- columns[["year"]] %||% attr(table, "dated")
  app_call_code("data.frame", lapply(columns, app_column_code))
}

app_column_code <- function(x) {
  code <- app_repeats_code(as.vector(x))
  if (!is.factor(x) || identical(levels(x), unique(as.character(x)))) {
    return(code)
  }
  app_call_code("factor", list(code, levels = app_vector_code(levels(x))))
}

# Tables by age and sex repeat themselves, as in rep(c("male", "female"), each = 96).
app_repeats_code <- function(x) {
  count <- length(x)
  if (count < 5) {
    return(app_vector_code(x))
  }
  sizes <- which(count %% seq_len(count) == 0)
  period <- Find(function(size) identical(x, rep_len(x[seq_len(size)], count)), sizes)
  if (period < count) {
    return(app_call_code("rep", list(app_repeats_code(x[seq_len(period)]), count / period)))
  }
  firsts <- function(size) x[seq(1, count, size)]
  each <- Find(function(size) identical(x, rep(firsts(size), each = size)), sizes, right = TRUE)
  if (each == 1) app_vector_code(x) else app_call_code("rep", list(app_repeats_code(firsts(each)), each = each))
}

app_vector_code <- function(x) {
  if (length(x) == 0) {
    return("NULL")
  }
  code <- if (is.character(x)) app_string_code(x) else paste(x)
  if (is.numeric(x)) {
    code[is.finite(x)] <- exact_text(x[is.finite(x)])
  }
  is_range <- is.numeric(x) && length(x) > 2 && isTRUE(x[1] == round(x[1]) && all(diff(x) == 1))
  if (length(x) == 1 || is_range) {
    return(paste(unique(code[c(1, length(x))]), collapse = ":"))
  }
  lines <- split(code, cumsum(nchar(code) + 2) %/% 85)
  lines <- vapply(lines, paste, "", collapse = ", ")
  if (length(lines) == 1) paste0("c(", lines, ")") else app_block_code("c", paste(lines, collapse = ",\n"))
}

app_string_code <- function(text) {
  escape <- function(string) {
    points <- utf8ToInt(enc2utf8(string))
    letters <- intToUtf8(points, multiple = TRUE)
    letters <- ifelse(letters %in% c("\"", "\\"), paste0("\\", letters), letters)
    is_odd <- points < 32 | points > 126
    escapes <- sprintf(c("\\u%04x", "\\U%08x")[1 + (points > 0xffff)], points)
    letters[is_odd] <- escapes[is_odd]
    paste0("\"", paste(letters, collapse = ""), "\"")
  }
  by_distinct(text, function(strings) {
    vapply(strings, function(string) if (is.na(string)) "NA" else escape(string), "", USE.NAMES = FALSE)
  })
}
