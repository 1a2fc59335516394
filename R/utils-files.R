# How every file leaves the package: whole or not at all, and with users' text kept as text.

# Calls `write` with a temporary name beside each of `paths` (files or folders), then renames them all. A failure or
# an interrupt while writing leaves what was there before. Missing folders are made. Returns `paths`, invisibly.
write_atomically <- function(paths, write) {
  paths <- path.expand(paths)
  for (folder in unique(dirname(paths))) make_folder(folder)
  # Some writers choose the format by the extension, so the temporary name keeps it.
  drafts <- tempfile(".hiasim-", dirname(paths), sub("^(.+)$", ".\\1", tools::file_ext(paths)))
  on.exit(unlink(drafts, recursive = TRUE, expand = FALSE))
  tryCatch(write(drafts), error = function(e) {
    if (inherits(e, "hiasim_error")) stop(e)
    abort("Cannot write ", quoted(paths), ": ", conditionMessage(e))
  })
  blocked <- dir.exists(paths) & !dir.exists(drafts)
  if (any(blocked)) abort("Cannot write ", quoted(paths[blocked]), ", which is a folder. Give the name of a file.")
  renamed <- suppressWarnings(file.rename(drafts, paths))
  if (!all(renamed)) {
    abort("Cannot replace ", quoted(paths[!renamed]), ". Close any program that has it open, or choose another name.")
  }
  invisible(paths)
}

make_folder <- function(folder) {
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort("Cannot write in ", quoted(folder), ". Choose a folder that you may write in.")
  }
}

# A spreadsheet runs a CSV field that starts with =, +, - or @ as a formula, quoted or not. An apostrophe in front
# keeps it text. A signed number is no formula and stays as it is.
defuse_formulas <- function(text) {
  distinct <- unique(text)
  risky <- grepl("^([\t\r]|\\s*[-=+@])", distinct) & !grepl("^[-+][0-9]+([.][0-9]+)?$", distinct)
  at <- which(text %in% distinct[risky])
  text[at] <- paste0("'", text[at])
  text
}

# Writes a list of data frames, one to each of `paths`, as UTF-8 CSV.
write_csv_files <- function(tables, paths) {
  as_text <- function(x) defuse_formulas(enc2utf8(as.character(x)))
  write_atomically(paths, function(drafts) {
    for (i in seq_along(drafts)) {
      columns <- lapply(tables[[i]], function(x) if (is.character(x) || is.factor(x)) as_text(x) else x)
      names(columns) <- as_text(names(columns))
      data.table::fwrite(columns, drafts[i], nThread = min(2L, data.table::getDTthreads()), showProgress = FALSE)
    }
  })
}
