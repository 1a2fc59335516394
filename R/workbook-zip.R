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
    entries[[path]] <- c(zip_signature(3, 4), about, name, packed$bytes)
    directory[[path]] <- c(zip_signature(1, 2), little_endian(20, 2), about, raw(10), little_endian(offset, 4), name)
    offset <- offset + length(entries[[path]])
  }
  counts <- little_endian(rep(length(parts), 2), 2)
  extent <- little_endian(c(sum(lengths(directory)), offset), 4)
  end <- c(zip_signature(5, 6), raw(4), counts, extent, raw(2))
  writeBin(unlist(c(entries, directory, list(end)), use.names = FALSE), file)
}

zip_signature <- function(...) c(charToRaw("PK"), as.raw(c(...)))

little_endian <- function(x, size) writeBin(as.integer(x), raw(), size, endian = "little")

# What an entry's header and its line in the directory share. The date is fixed, so the same study is the same file.
zip_description <- function(path, packed) {
  how <- c(version = 20, flags = 0, deflated = 8, time = 0, first_of_1980 = 33)
  sizes <- c(length(packed$bytes), packed$size)
  name_and_extra <- c(nchar(path), 0)
  c(little_endian(how, 2), packed$checksum, little_endian(sizes, 4), little_endian(name_and_extra, 2))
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
  list(bytes = gzip[11:end], checksum = gzip[end + 1:4], size = length(bytes))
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
