# Random tables are written in random layouts and read back.

pick <- function(...) {
  choices <- c(...)
  choices[[sample(length(choices), 1)]]
}

download_languages <- list(
  list(age = "Age", sexes = c("Males", "Females"), total = "Total", band = "%d to %d years", open = "%d and over"),
  list(age = "Alter", sexes = c("m\u00e4nnlich", "weiblich"), total = "Insgesamt", band = "%d-%d", open = "ab %d"),
  list(age = "Edad", sexes = c("Hombres", "Mujeres"), total = "Total", band = "De %d a %d", open = "%d y m\u00e1s"),
  list(age = "AGE", sexes = c("M", "F"), total = "TOTAL", band = "Y%dT%d", open = "Y_GE%d")
)

random_download <- function() {
  starts <- c(0, sort(sample(seq(5, 90, 5), sample(3:12, 1))))
  ends <- c(starts[-1] - 1, Inf)
  language <- pick(download_languages)
  last <- length(starts)
  labels <- c(sprintf(language$band, starts[-last], ends[-last]), sprintf(language$open, starts[last]))
  what <- pick("size", "mortality")
  cells <- expand.grid(age = seq_along(starts), sex = 1:2, year = 2019:2020, area = c("North", "South"))
  n <- nrow(cells)
  cells$value <- if (what == "size") sample(3000:900000, n) else round(stats::runif(n, 2, 300), 2) / 1000
  wanted <- cells[cells$year == 2020 & cells$area == "South", ]
  truth <- data.frame(age = band_label(starts, ends), sex = c("male", "female")[wanted$sex], value = wanted$value)
  names(truth)[3] <- what
  cells$age <- labels[cells$age]
  cells$sex <- language$sexes[cells$sex]
  if (what == "size" && pick(TRUE, FALSE)) {
    totals <- stats::aggregate(value ~ sex + year + area, cells, sum)
    cells <- rbind(cells, cbind(age = language$total, totals))
  }
  list(what = what, cells = cells, truth = truth, language = language)
}

# A matrix of text, with the keys `across` as header lines and the others as columns.
lay_out <- function(cells, across, names, once) {
  down <- sample(setdiff(names(names), across))
  rows <- unique(cells[down])
  rows <- rows[do.call(order, lapply(rows, in_order)), , drop = FALSE]
  columns <- if (length(across) > 0) unique(cells[across]) else data.frame(name = pick("n", "OBS_VALUE", "Value"))
  columns <- columns[do.call(order, lapply(columns, in_order)), , drop = FALSE]
  key <- function(table, keys) do.call(paste, c(list(character(nrow(table))), table[keys]))
  body <- matrix("", nrow(rows), nrow(columns))
  at <- cbind(match(key(cells, down), key(rows, down)), match(key(cells, across), key(columns, across)))
  body[at] <- cells$text
  as_text <- function(labels) {
    text <- vapply(labels, as.character, character(nrow(labels)))
    text <- matrix(text, nrow(labels))
    for (j in seq_len(once * (ncol(text) - 1))) text[duplicated(labels[1:j]), j] <- ""
    text
  }
  stub <- matrix("", ncol(columns), length(down))
  stub[ncol(columns), ] <- names[down]
  rbind(cbind(stub, t(as_text(columns))), cbind(as_text(rows), body))
}

download_lines <- function(download) {
  cells <- download$cells
  sep <- pick(",", ";", "\t")
  decimal <- if (sep == ",") "." else pick(".", ",")
  thousands <- pick("", " ", setdiff(c(".", ","), decimal))
  scaled <- download$what == "mortality" && pick(TRUE, FALSE)
  values <- cells$value * if (scaled) 1000 else 1
  text <- format(values, big.mark = thousands, decimal.mark = decimal, scientific = FALSE, trim = TRUE)
  cells$text <- paste0(text, sample(c("", " p", "*"), length(text), TRUE, c(20, 1, 1)))
  names <- c(age = download$language$age, sex = "Sex", year = pick("Year", "TIME_PERIOD"), area = "Region")
  across <- sample(c("age", "sex", "year"), sample(0:3, 1))
  grid <- lay_out(cells, across, names, once = pick(TRUE, FALSE))
  quote <- grepl(sep, grid, fixed = TRUE) | pick(TRUE, FALSE)
  grid[quote] <- paste0("\"", grid[quote], "\"")
  title <- if (download$what == "size") "Residents" else paste("Death rates", if (scaled) "per 1000")
  notes <- c("", "Source: a \"census", "1) Provisional; see p. 12", "\"A note", "on two lines\"")
  c(title, if (pick(TRUE, FALSE)) "", apply(grid, 1, paste, collapse = sep), sample(notes, sample(0:3, 1)))
}

test_that("a table is read back from any layout", {
  for (seed in seq_len(as.numeric(Sys.getenv("HIASIM_LAYOUTS", 25)))) {
    withr::local_seed(seed)
    download <- random_download()
    file <- text_file(download_lines(download), pick("UTF-8", "CP1252", "UTF-16LE"), eol = pick("\n", "\r\n"))
    read <- function() hia_read(file, what = download$what, where = list(year = 2020, Region = "South"))
    found <- tryCatch(suppressMessages(read()), condition = conditionMessage)
    expect_equal(found, download$truth, label = paste("The table of seed", seed))
  }
})

test_that("a damaged file gives a table or one of our errors", {
  debris <- c(charToRaw("\",;\t\n\r -+.0123456789%\\"), as.raw(c(0, 0x80, 0xc3, 0xff)))
  for (seed in seq_len(as.numeric(Sys.getenv("HIASIM_FUZZ", 30)))) {
    withr::local_seed(seed)
    download <- random_download()
    file <- text_file(download_lines(download))
    bytes <- readBin(file, "raw", 1e5)
    bytes <- bytes[seq_len(pick(length(bytes), sample(length(bytes), 1), sample(80, 1)))]
    at <- sample(length(bytes), pick(1, 3, 30, 300), replace = TRUE)
    bytes[at] <- sample(debris, length(at), replace = TRUE)
    writeBin(bytes, file)
    where <- pick(list(NULL, list(year = 2020, Region = "South")))
    for (what in list(NULL, download$what)) {
      read <- function() suppressMessages(hia_read(file, what = what, where = where))
      ours <- function(warning) invokeRestart("muffleWarning")
      found <- tryCatch(withCallingHandlers(read(), hiasim_warning = ours), condition = identity)
      said <- if (inherits(found, "condition")) conditionMessage(found)
      expect_true(inherits(found, c("data.frame", "hiasim_error")), label = paste("Seed", seed, what, said))
    }
  }
})
