# Finding files in a DYNAMO-HIA working directory. A name is only ever looked up in a folder's listing and never pasted
# into a path, which makes letter case irrelevant and leaves "../" nothing to match.

# A place is a path, its label for messages, and the folders that links from it must stay in.
dynamo_workdir <- function(workdir) {
  check_string(workdir)
  if (!dir.exists(workdir)) {
    abort("The working directory ", quoted(workdir), " does not exist.")
  }
  path <- normalizePath(workdir, "/")
  entries <- list.files(path)
  tops <- entries[dynamo_key(entries) %in% c("simulations", "reference_data")]
  if (length(tops) == 0) {
    abort(
      quoted(workdir), " is not a DYNAMO-HIA working directory. Give the folder that holds Simulations and ",
      "Reference_Data."
    )
  }
  # Groups often link Reference_Data to a common drive.
  linked <- normalizePath(paste0(path, "/", tops), "/", mustWork = FALSE)
  list(path = path, label = character(), fences = c(path, linked))
}

# A listing as UTF-8 text, whatever the locale and whichever system named the files.
dynamo_utf8 <- function(names) {
  legacy <- !validUTF8(names)
  names[legacy] <- iconv(names[legacy], "CP1252", "UTF-8", sub = "?")
  Encoding(names) <- "UTF-8"
  names
}

# The way back, for a new file's name. R would refuse an accent in the C locale, which servers often have.
dynamo_native <- function(names) {
  if (.Platform$OS.type != "windows") {
    names <- dynamo_utf8(names)
    Encoding(names) <- "unknown"
  }
  names
}

dynamo_key <- function(names) {
  tolower(dynamo_utf8(names))
}

# The position of the first of `wanted` that `names` holds, in the same letter case if possible; NA if there is none.
dynamo_match <- function(wanted, names, where) {
  names <- dynamo_utf8(names)
  keys <- tolower(names)
  for (name in dynamo_utf8(wanted)) {
    matches <- if (name %in% names) names == name else keys == tolower(name)
    at <- which(matches)
    if (length(at) > 1) {
      abort(where, " has ", quoted(names[at]), ", and ", quoted(name), " could mean either. Rename one.")
    }
    if (length(at) == 1) {
      return(at)
    }
  }
  NA_integer_
}

dynamo_label <- function(place) {
  path <- paste(place$label, collapse = "/")
  if (path == "") "The working directory" else quoted(path)
}

# The file or folder in `place` that goes by one of `names`.
dynamo_enter <- function(place, names, optional = FALSE) {
  entries <- list.files(place$path)
  at <- dynamo_match(names, entries, dynamo_label(place))
  if (is.na(at)) {
    return(if (!optional) dynamo_refuse_absent(place, names[1], entries))
  }
  path <- paste0(place$path, "/", entries[at])
  place$path <- normalizePath(path, "/", mustWork = FALSE)
  place$label <- c(place$label, dynamo_utf8(entries[at]))
  fences <- sub("/?$", "/", place$fences)
  inside <- startsWith(paste0(place$path, "/"), fences)
  if (!any(inside)) {
    abort(dynamo_label(place), " is a link that leads out of the working directory. Put a copy in its place.")
  }
  place
}

dynamo_refuse_absent <- function(place, name, entries) {
  is_path <- grepl("[/\\\\]|^[.][.]", name)
  advice <- if (is_path) "Give a plain name, not a path." else "Add it or change the name."
  held <- quoted(dynamo_utf8(entries))
  abort(dynamo_label(place), " has no ", quoted(name), "; it holds ", held, ". ", advice)
}

dynamo_reference_data <- function(workdir, folder, name) {
  workdir |>
    dynamo_enter("Reference_Data") |>
    dynamo_enter(folder) |>
    dynamo_enter(name)
}

# Where to write. `path` is a list with the names that each folder, and last the file, may go by. One that is there
# under any of them is used, because a second spelling beside it would hide it from the other simulations.
dynamo_destination <- function(workdir, path) {
  for (names in path) {
    entries <- list.files(workdir)
    at <- dynamo_match(names, entries, quoted(workdir))
    name <- if (is.na(at)) dynamo_native(names[1]) else entries[at]
    workdir <- paste0(workdir, "/", name)
  }
  workdir
}

# The names of the folders in a place, which may be absent.
dynamo_folders <- function(place) {
  if (is.null(place)) {
    return(character())
  }
  entries <- list.files(place$path)
  paths <- paste0(place$path, "/", entries, recycle0 = TRUE)
  dynamo_utf8(entries[dir.exists(paths)])
}

dynamo_contents <- function(workdir) {
  data <- dynamo_enter(workdir, "Reference_Data", optional = TRUE)
  in_data <- function(folder) {
    if (!is.null(data)) dynamo_enter(data, folder, optional = TRUE)
  }
  places <- list(
    simulation = dynamo_enter(workdir, "Simulations", optional = TRUE),
    population = in_data("Populations"),
    risk_factor = in_data("Risk_Factors"),
    disease = in_data("Diseases")
  )
  found <- lapply(places, dynamo_folders)
  data.frame(
    kind = rep(names(found), lengths(found)),
    name = unlist(found, use.names = FALSE)
  )
}
