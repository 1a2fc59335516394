# Finding files in a DYNAMO-HIA working directory. A name is only ever looked up in a folder's listing and never pasted
# into a path, which makes letter case irrelevant and leaves "../" nothing to match.

# A place is a path, its label for messages, and the folders that links from it must stay in.
dynamo_workdir <- function(workdir) {
  check_string(workdir)
  if (!dir.exists(workdir)) abort("The working directory ", quoted(workdir), " does not exist.")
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
  list(path = path, label = character(), fences = c(path, normalizePath(paste0(path, "/", tops), "/", FALSE)))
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
  if (.Platform$OS.type == "windows") return(names)
  `Encoding<-`(dynamo_utf8(names), "unknown")
}

dynamo_key <- function(names) tolower(dynamo_utf8(names))

# The position of the first of `wanted` that `names` holds, in the same letter case if possible; NA if there is none.
dynamo_match <- function(wanted, names, where) {
  names <- dynamo_utf8(names)
  for (name in dynamo_utf8(wanted)) {
    at <- which(names == name)
    if (length(at) == 0) at <- which(tolower(names) == tolower(name))
    if (length(at) > 1) {
      abort(where, " has ", quoted(names[at]), ", and ", quoted(name), " could mean either. Rename one.")
    }
    if (length(at) == 1) return(at)
  }
  NA_integer_
}

dynamo_label <- function(place) {
  if (length(place$label) == 0) "The working directory" else quoted(paste(place$label, collapse = "/"))
}

# The file or folder in `place` that goes by one of `names`.
dynamo_enter <- function(place, names, optional = FALSE) {
  entries <- list.files(place$path)
  at <- dynamo_match(names, entries, dynamo_label(place))
  if (is.na(at) && optional) return(NULL)
  if (is.na(at)) {
    advice <- if (grepl("[/\\\\]|^[.][.]", names[1])) "Give a plain name, not a path." else "Add it or change the name."
    abort(dynamo_label(place), " has no ", quoted(names[1]), "; it holds ", quoted(dynamo_utf8(entries)), ". ", advice)
  }
  place$path <- normalizePath(paste0(place$path, "/", entries[at]), "/", mustWork = FALSE)
  place$label <- c(place$label, dynamo_utf8(entries[at]))
  if (!any(startsWith(paste0(place$path, "/"), sub("/?$", "/", place$fences)))) {
    abort(dynamo_label(place), " is a link that leads out of the working directory. Put a copy in its place.")
  }
  place
}

dynamo_reference_data <- function(workdir, folder, name) {
  workdir |>
    dynamo_enter("Reference_Data") |>
    dynamo_enter(folder) |>
    dynamo_enter(name)
}

# The names of the folders in a place, which may be absent.
dynamo_folders <- function(place) {
  if (is.null(place)) return(character())
  entries <- list.files(place$path)
  dynamo_utf8(entries[dir.exists(paste0(place$path, "/", entries, recycle0 = TRUE))])
}

dynamo_contents <- function(workdir) {
  data <- dynamo_enter(workdir, "Reference_Data", optional = TRUE)
  in_data <- function(folder) if (!is.null(data)) dynamo_enter(data, folder, optional = TRUE)
  places <- c(
    list(simulation = dynamo_enter(workdir, "Simulations", optional = TRUE)),
    lapply(c(population = "Populations", risk_factor = "Risk_Factors", disease = "Diseases"), in_data)
  )
  found <- lapply(places, dynamo_folders)
  data.frame(kind = rep(names(found), lengths(found)), name = unlist(found, use.names = FALSE))
}
