# The readers' workloads, on made-up files in the layouts of real downloads.

bench_download <- function() {
  rows <- expand.grid(
    TIME_PERIOD = 1990:2024,
    geo = sprintf("XX%03d", 1:130),
    sex = c("F", "M", "T"),
    age = c("Y_LT1", paste0("Y", 1:99), "Y_OPEN"),
    stringsAsFactors = FALSE
  )
  set.seed(1)
  values <- matrix(sample(4e5, nrow(rows), replace = TRUE), ncol = 3)
  value <- numeric(nrow(rows))
  value[rows$sex == "F"] <- values[, 1]
  value[rows$sex == "M"] <- values[, 2]
  value[rows$sex == "T"] <- values[, 1] + values[, 2]
  download <- data.frame(
    DATAFLOW = "ESTAT:DEMO_R_D2JAN(1.0)", `LAST UPDATE` = "04/12/25 23:00:00", freq = "A", unit = "NR", rev(rows),
    OBS_VALUE = as.integer(value), OBS_FLAG = NA,
    check.names = FALSE
  )
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(download, file)
  rm(rows, download)
  read <- function() {
    suppressMessages(hia_read(file, what = "size", where = list(year = 2020, geo = "XX007")))
  }
  work <- sprintf("hia_read(), one area and year of a %.0f MB download", file.size(file) / 1e6)
  timing(work, median_seconds(read))
}

bench_gbd <- function() {
  export <- utils::read.csv(system.file("extdata", "gbd_format.csv", package = "hiasim"))
  copies <- ceiling(143000 / nrow(export))
  copy <- rep(seq_len(copies), each = nrow(export))
  export <- export[rep(seq_len(nrow(export)), copies), ]
  export$location <- paste("Area", copy)
  for (name in c("measure", "location", "sex", "cause", "metric")) {
    export[[paste0(name, "_id")]] <- gbd_like_ids(export[[name]])
  }
  export$val <- export$val * (1 + copy / 997)
  export$upper <- export$val * 1.1
  export$lower <- export$val * 0.9
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(export, file)
  read <- function() suppressMessages(read_gbd(file, "Area 7"))
  work <- paste("read_gbd(), an export of", format(nrow(export), big.mark = ","), "rows")
  timing(work, median_seconds(read))
}

gbd_like_ids <- function(names) {
  known <- c(Deaths = 1, YLDs = 3, Prevalence = 5, Incidence = 6, Male = 1, Female = 2, Number = 1, Rate = 3, All = 294)
  ids <- known[sub(" .*", "", names)]
  ifelse(is.na(ids), 1000 + match(names, names), ids)
}
