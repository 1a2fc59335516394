# Checks the shape of R/ against inst/rooms.csv. A file's prefix is its room.
#
# * A room uses only rooms on lower floors.
# * Economics and uncertainty use no model's room: they reach the models through the generics in utils-generics.R.
# * No name is defined twice.
# * The value of check_object() is never dropped, since it may be a migrated object. Nor does a method read the fields
#   of its object without opening it.
# * A test file is named after the file that it tests.

rooms <- utils::read.csv("inst/rooms.csv")
floors <- stats::setNames(rooms$floor, rooms$room)
files <- setdiff(list.files("R", "[.]R$"), c("RcppExports.R", "hiasim-package.R"))

room_of <- function(file) sub("[-.].*", "", file)

is_call_of <- function(code, names) is.call(code) && is.name(code[[1]]) && as.character(code[[1]]) %in% names

# The names that a piece of code takes from outside itself.
names_used <- function(code) codetools::findGlobals(as.function(list(code)))

definitions_in <- function(file) {
  assignments <- Filter(function(code) is_call_of(code, "<-"), as.list(parse(file.path("R", file))))
  lapply(assignments, function(code) list(file = file, name = as.character(code[[2]]), code = code[[3]]))
}

may_use <- function(user, used) {
  through_generics <- user %in% c("economics", "uncertainty") & floors[used] >= 3 & floors[used] < 5
  user == used | (floors[used] < floors[user] & !through_generics)
}

wrong_way <- function(definition, homes) {
  used <- intersect(names_used(definition$code), names(homes))
  wrong <- used[!may_use(room_of(definition$file), room_of(homes[used]))]
  sprintf("R/%s: %s uses %s from R/%s", definition$file, definition$name, wrong, homes[wrong])
}

# `kept` says whether anything uses the value of `code`.
drops_object <- function(code, kept = TRUE) {
  if (!is.call(code)) return(FALSE)
  if (!kept && is_call_of(code, c("check_object", "check_objects", "open_object"))) return(TRUE)
  parts <- as.list(code)[-1]
  last <- seq_along(parts) == length(parts)
  parts_kept <- switch(if (is.name(code[[1]])) as.character(code[[1]]) else "",
    "{" = last & kept,
    "if" = seq_along(parts) == 1 | kept,
    "for" = ,
    "while" = !last,
    TRUE
  )
  given <- nzchar(as.character(parts))
  any(unlist(Map(drops_object, parts[given], rep_len(parts_kept, length(parts))[given])))
}

reads_unopened <- function(definition) {
  is_method <- grepl("^(print|summary|plot|format|as[.]data[.]frame)[.](hia|popmod|pathway)_", definition$name)
  if (!is_method || !is_call_of(definition$code, "function")) return(FALSE)
  object <- names(definition$code[[2]])[1]
  text <- deparse(definition$code[[3]])
  first_line <- function(pattern) min(grep(paste0("\\b", object, pattern), text), Inf)
  first_line("([$]|[[])") < first_line(" <- ")
}

homeless <- files[!room_of(files) %in% rooms$room]
definitions <- unlist(lapply(setdiff(files, homeless), definitions_in), recursive = FALSE)
homes <- vapply(definitions, `[[`, "", "file")
names(homes) <- vapply(definitions, `[[`, "", "name")
twice <- duplicated(names(homes))
dropping <- vapply(definitions, function(definition) drops_object(definition$code), NA)
unopened <- vapply(definitions, reads_unopened, NA)

# These test the package as a whole.
whole_package <- "^test-(properties|study|package)-"
tests <- grep(whole_package, list.files("tests/testthat", "^test-"), value = TRUE, invert = TRUE)
tests_a_file <- function(test) any(startsWith(sub("[.]R$", "-", test), paste0("test-", sub("[.]R$", "-", files))))

faults <- c(
  sprintf("R/%s is in no room of inst/rooms.csv", homeless),
  sprintf("R/%s defines %s again", homes[twice], names(homes)[twice]),
  unlist(lapply(definitions, wrong_way, homes)),
  sprintf("R/%s: %s drops the value of check_object()", homes[dropping], names(homes)[dropping]),
  sprintf("R/%s: %s reads its object before open_object()", homes[unopened], names(homes)[unopened]),
  sprintf("tests/testthat/%s is named after no file in R/", Filter(Negate(tests_a_file), tests))
)
writeLines(c(faults, paste(length(faults), "faults in", length(files), "files")))
quit(status = as.integer(length(faults) > 0))
