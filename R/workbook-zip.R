# The zip archive that an .xlsx file is. utils::zip() needs a program that Windows does not have.

workbook_size_limit <- 50e6

# `parts` are raw vectors, named by their paths in the archive.
write_zip <- function(parts, file) {
  entries <- list()
  directory <- list()
  offset <- 0
  for (path in names(parts)) {
    packed <- deflate(parts[[path]])
    about <- zip_description(path, packed)
    name <- charToRaw(path)
    entry <- c(zip_signatures$entry, about, name, packed$bytes)
    entries[[path]] <- entry
    directory[[path]] <- zip_directory_line(about, name, offset)
    offset <- offset + length(entry)
  }
  pieces <- c(entries, directory)
  pieces$end <- zip_end(directory, offset)
  bytes <- unlist(pieces, use.names = FALSE)
  writeBin(bytes, file)
}

zip_signatures <- list(
  entry = charToRaw("PK\3\4"),
  directory = charToRaw("PK\1\2"),
  end = charToRaw("PK\5\6")
)

little_endian <- function(x, size) {
  whole <- as.integer(x)
  writeBin(whole, raw(), size, endian = "little")
}

# What an entry's header and its line in the directory share. The date is fixed, so the same study is the same file.
zip_description <- function(path, packed) {
  how <- c(version = 20, flags = 0, deflated = 8, time = 0, first_of_1980 = 33)
  c(
    little_endian(how, 2),
    packed$checksum,
    little_endian(length(packed$bytes), 4),
    little_endian(packed$size, 4),
    name_length = little_endian(nchar(path), 2),
    no_extra_field = raw(2)
  )
}

zip_directory_line <- function(about, name, offset) {
  c(
    zip_signatures$directory,
    version = little_endian(20, 2),
    about,
    no_comment_or_attributes = raw(10),
    little_endian(offset, 4),
    name
  )
}

# `offset` is where the directory starts.
zip_end <- function(directory, offset) {
  count <- little_endian(length(directory), 2)
  size <- sum(lengths(directory))
  c(
    zip_signatures$end,
    first_disk = raw(4),
    on_this_disk = count,
    in_all = count,
    little_endian(size, 4),
    little_endian(offset, 4),
    no_comment = raw(2)
  )
}

# A gzip file is 10 bytes of header, the deflated bytes, and then the checksum that zip uses too and the size.
deflate <- function(bytes) {
  file <- tempfile()
  on.exit(unlink(file))
  connection <- gzfile(file, "wb")
  writeBin(bytes, connection)
  close(connection)
  gzip <- readBin(file, "raw", file.size(file))
  end <- length(gzip) - 8
  list(
    bytes = gzip[11:end],
    checksum = gzip[end + 1:4],
    size = length(bytes)
  )
}

# The sizes of an archive's entries, by path. R unpacks no more of an entry than the size that it declares.
zip_sizes <- function(file) {
  entries <- utils::unzip(file, list = TRUE)
  stats::setNames(entries$Length, entries$Name)
}

zip_xml <- function(file, path, sizes) {
  connection <- unz(file, path, "rb")
  on.exit(close(connection))
  bytes <- readBin(connection, "raw", sizes[[path]])
  xml2::read_xml(bytes, options = "NONET")
}
