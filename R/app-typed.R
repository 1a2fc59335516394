# Numbers as people type them. They are typed as text, because a browser's own field for numbers drops what it does not
# know: "0,9" would become 9.

# The number in `text`, or NULL if it is empty. An error is about the field `name`.
app_typed <- function(text, name) {
  given <- text %||% ""
  text <- gsub("[ \u00a0]", "", given)
  if (text == "") {
    return(NULL)
  }
  text <- chartr("\u2212", "-", text)
  grouped <- "^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]*)?$"
  if (grepl(grouped, text)) {
    if (!grepl(",.*[,.]", text)) {
      abort(
        "The comma in ", quoted(given), " may mark decimals or thousands. Write a point, or leave it out.",
        where = list(argument = name)
      )
    }
    text <- gsub(",", "", text)
  }
  text <- chartr(",", ".", text)
  number <- as_number(text)
  if (!is.finite(number)) {
    abort(
      quoted(given), " is not a number. Write it in digits, without a unit.",
      where = list(argument = name)
    )
  }
  number
}

# As app_typed(), for a field that must be filled. `...` are the limits of check_number().
app_required <- function(text, name, ...) {
  number <- app_typed(text, name)
  if (is.null(number)) {
    abort(
      "This is empty. Fill in a number.",
      where = list(argument = name)
    )
  }
  check_number(number, ..., name = name)
}

# The way back. What is absent or has no limit is empty.
app_digits <- function(number) {
  if (!isTRUE(is.finite(number))) {
    return("")
  }
  format(number, digits = 15, scientific = FALSE)
}
