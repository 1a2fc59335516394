# Uploads are data. They are copied into the session's folder, and only ever passed to the package's readers.

app_upload_limit <- 50e6

app_zip_entry_limit <- 20000

app_new_folder <- function(folder) {
  new <- tempfile("part", folder)
  make_folder(new)
  new
}

# Copies the files of a fileInput(). They keep their names as far as that is safe, since messages name them.
app_receive <- function(upload, folder) {
  receive <- function(name, source) {
    name <- gsub("[^A-Za-z0-9 ._()-]", "_", name, useBytes = TRUE)
    name <- substring(name, nchar(name) - 99)
    name <- sub("^[. ]+|^$", "_", name)
    file <- file.path(app_new_folder(folder), name)
    file.copy(source, file)
    app_check_upload(file)
    file
  }
  mapply(receive, upload$name, upload$datapath, USE.NAMES = FALSE)
}

# R opens a compressed file as if it were text, whatever its size when unpacked. An RDS file is one of them.
app_check_upload <- function(file) {
  start <- readBin(file, "raw", 6)
  start <- paste(start, collapse = "")
  # gzip, bzip2, xz, lzma, and RDS without compression
  packed <- "^(1f8b|425a68|fd377a585a|5d000080|580a0000)"
  if (grepl(packed, start)) {
    abort(
      file_label(file), " is an R data file, or is compressed. ",
      "Upload a table, a workbook or a zip file."
    )
  }
  is_zip <- grepl("[.]zip$", file, ignore.case = TRUE)
  if (is_zip || startsWith(start, "504b")) {
    app_zip_entries(file)
  }
}

# A zip file's entries, each with its `Name` in the file and the `path` that this stands for. A workbook is one too.
app_zip_entries <- function(file) {
  refuse <- function(...) {
    abort(file_label(file), ...)
  }
  entries <- tryCatch(
    utils::unzip(file, list = TRUE, unzip = "internal"),
    error = function(error) refuse(" is not a zip file, or is damaged. Zip or save it again.")
  )
  bytes <- sum(entries$Length)
  count <- nrow(entries)
  if (bytes > app_upload_limit || count > app_zip_entry_limit) {
    refuse(
      " holds ", ceiling(bytes / 1e6), " MB in ", count, " files, ",
      "and the limit is ", app_upload_limit / 1e6, " MB in ", app_zip_entry_limit, ". ",
      "Leave out what the study does not need, such as earlier results."
    )
  }
  entries$path <- app_zip_paths(entries$Name)
  # Windows drops the points and spaces at the end of a name.
  outside <- grep("^/|^[A-Za-z]:|(^|/)[.][.][. ]*(/|$)", entries$path, value = TRUE)
  if (length(outside) > 0) {
    refuse(" has the entry ", quoted(outside[1]), ", which leads out of its folder. Zip it again.")
  }
  entries
}

# Windows writes names in its old code page, and some of its tools write backslashes.
app_zip_paths <- function(names) {
  legacy <- !validUTF8(names)
  names[legacy] <- iconv(names[legacy], "CP850", "UTF-8", sub = "_")
  Encoding(names) <- "UTF-8"
  chartr("\\", "/", names)
}

# Unpacks the XML files of a zipped DYNAMO-HIA folder, and returns the path of its working directory.
app_unzip_dynamo <- function(file, folder) {
  entries <- app_zip_entries(file)
  is_xml <- grepl("[.]xml$", entries$path, ignore.case = TRUE)
  # A Mac adds a hidden twin of each file.
  is_twin <- grepl("(^|/)(__MACOSX/|[.]_)", entries$path)
  entries <- entries[is_xml & !is_twin, ]
  top <- app_dynamo_top(entries$path, file)
  unpacked <- app_new_folder(folder)
  place <- function(path) {
    paste0(unpacked, "/", dynamo_native(path))
  }
  for (i in seq_along(entries$path)) {
    entry <- entries[i, ]
    app_unzip_entry(file, entry, place(entry$path))
  }
  place(top)
}

# The folder among `paths` that holds the simulations. It is "" if the zip file has no top folder.
app_dynamo_top <- function(paths, file) {
  pattern <- "(^|/)simulations/[^/]+/configuration[.]xml$"
  configurations <- grep(pattern, paths, ignore.case = TRUE, value = TRUE)
  tops <- sub(pattern, "", configurations, ignore.case = TRUE)
  tops <- unique(tops)
  count <- length(tops)
  if (count != 1) {
    found <- if (count == 0) "no DYNAMO-HIA simulation" else paste("the working directories", quoted(tops))
    abort(
      file_label(file), " holds ", found, ". ",
      "Zip one folder that holds Simulations and Reference_Data."
    )
  }
  tops
}

# No more bytes are read than the entry declared, and they always become a plain file, never a link.
app_unzip_entry <- function(file, entry, target) {
  copy <- function() {
    source <- unz(file, entry$Name, "rb")
    on.exit(close(source))
    bytes <- readBin(source, "raw", entry$Length)
    dir.create(dirname(target), showWarnings = FALSE, recursive = TRUE)
    writeBin(bytes, target)
    length(bytes) == entry$Length
  }
  is_whole <- tryCatch(
    copy(),
    warning = function(warning) FALSE,
    error = function(error) FALSE
  )
  if (!is_whole) {
    abort(
      file_label(file), " has the entry ", quoted(entry$path), ", ",
      "which cannot be unpacked. Zip it again."
    )
  }
}
