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
    name <- sub("^[. ]+|^$", "_", substring(name, nchar(name) - 99))
    file <- file.path(app_new_folder(folder), name)
    file.copy(source, file)
    app_check_upload(file)
  }
  unlist(Map(receive, upload$name, upload$datapath), use.names = FALSE)
}

# R opens a compressed file as if it were text, whatever its size when unpacked. An RDS file is one of them.
app_check_upload <- function(file) {
  start <- paste(readBin(file, "raw", 6), collapse = "")
  if (grepl("^(1f8b|425a68|fd377a585a|5d000080|580a0000)", start)) {
    abort(file_label(file), " is an R data file, or is compressed. Upload a table, a workbook or a zip file.")
  }
  if (startsWith(start, "504b") || tolower(tools::file_ext(file)) == "zip") app_zip_entries(file)
  file
}

# A zip file's entries, each with its `Name` in the file and the `path` that this stands for. A workbook is one too.
app_zip_entries <- function(file) {
  label <- file_label(file)
  entries <- tryCatch(utils::unzip(file, list = TRUE, unzip = "internal"), error = function(error) {
    abort(label, " is not a zip file, or is damaged. Zip or save it again.")
  })
  if (sum(entries$Length) > app_upload_limit || nrow(entries) > app_zip_entry_limit) {
    abort(
      label, " holds ", ceiling(sum(entries$Length) / 1e6), " MB in ", format_count(nrow(entries)),
      " files, and the limit is ", app_upload_limit / 1e6, " MB in ", format_count(app_zip_entry_limit),
      ". Leave out what the study does not need, such as earlier results."
    )
  }
  entries$path <- app_zip_paths(entries$Name)
  outside <- grepl("^/|^[A-Za-z]:|(^|/)[.][.][. ]*(/|$)", entries$path)
  if (any(outside)) {
    abort(label, " has the entry ", quoted(entries$path[outside][1]), ", which leads out of its folder. Zip it again.")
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

# Unpacks a zipped DYNAMO-HIA folder, and returns the path of its working directory.
app_unzip_dynamo <- function(file, folder) {
  entries <- app_zip_entries(file)
  # A Mac adds a hidden twin of each file.
  is_twin <- grepl("(^|/)(__MACOSX/|[.]_)", entries$path)
  entries <- entries[grepl("[.]xml$", entries$path, ignore.case = TRUE) & !is_twin, ]
  configuration <- "(^|/)simulations/[^/]+/configuration[.]xml$"
  configurations <- grep(configuration, entries$path, ignore.case = TRUE, value = TRUE)
  top <- unique(sub(configuration, "", configurations, ignore.case = TRUE))
  if (length(top) != 1) {
    found <- if (length(top) == 0) "no DYNAMO-HIA simulation" else paste("the working directories", quoted(top))
    abort(file_label(file), " holds ", found, ". Zip one folder that holds Simulations and Reference_Data.")
  }
  unpacked <- app_new_folder(folder)
  for (i in seq_len(nrow(entries))) {
    target <- paste0(unpacked, "/", dynamo_native(entries$path[i]))
    app_unzip_entry(file, entries[i, ], target)
  }
  paste0(unpacked, "/", dynamo_native(top))
}

# No more bytes are read than the entry declared, and they always become a plain file, never a link.
app_unzip_entry <- function(file, entry, target) {
  copy <- function() {
    source <- unz(file, entry$Name, "rb")
    on.exit(close(source))
    dir.create(dirname(target), showWarnings = FALSE, recursive = TRUE)
    bytes <- readBin(source, "raw", entry$Length)
    writeBin(bytes, target)
    length(bytes)
  }
  copied <- tryCatch(copy(), warning = identity, error = identity)
  if (!is.numeric(copied) || copied != entry$Length) {
    abort(file_label(file), " has the entry ", quoted(entry$path), ", which cannot be unpacked. Zip it again.")
  }
}
