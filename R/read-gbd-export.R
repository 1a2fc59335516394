# An export of the GBD Results tool, in either column style, as one plain table.

gbd_measures <- c(Deaths = 1, YLDs = 3, Prevalence = 5, Incidence = 6)
gbd_metrics <- c(Number = 1, Rate = 3)
gbd_all_causes <- 294

# The age groups by id, for exports whose labels are translated or absent.
gbd_age_ids <- c(
  "1" = "0-4", "2" = "0-6 days", "3" = "7-27 days", "4" = "28-364 days", "5" = "1-4",
  stats::setNames(paste0(seq(5, 75, 5), "-", seq(9, 79, 5)), 6:20),
  "21" = "80+", "22" = "all ages", "23" = "5-14", "24" = "15-49", "25" = "50-69", "26" = "70+",
  "27" = "age-standardized", "28" = "0", "30" = "80-84", "31" = "85-89", "32" = "90-94", "34" = "2-4",
  "42" = "<28 days", "160" = "85+", "235" = "95+", "238" = "12-23 months", "388" = "1-5 months", "389" = "6-11 months"
)

# The groups that are not given in years: where each starts and where the next does, in years.
gbd_infant_ages <- list(
  "06days" = c(0, 0.02), earlyneonatal = c(0, 0.02), "727days" = c(0.02, 0.08), lateneonatal = c(0.02, 0.08),
  "28days" = c(0, 0.08), neonatal = c(0, 0.08), "28364days" = c(0.08, 1), postneonatal = c(0.08, 1),
  "15months" = c(0.08, 0.5), "611months" = c(0.5, 1), "1223months" = c(1, 2), "12to23months" = c(1, 2)
)

# Downloads come as zip files, and large ones in several parts.
gbd_parts <- function(file) {
  if (tolower(tools::file_ext(file)) != "zip") return(list(hia_read(file)))
  entries <- tryCatch(utils::unzip(file, list = TRUE), error = function(e) NULL)
  entries <- entries[grepl("(^|/)[^./][^/]*[.]csv$", entries$Name, ignore.case = TRUE), ]
  if (NROW(entries) == 0) abort(file_label(file), " is not a zip file with a CSV file in it. Download it again.")
  check_memory(
    20 * sum(entries$Length), paste("Reading", quoted(basename(file))), "Download only the rows that you need"
  )
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  lapply(utils::unzip(file, entries$Name, exdir = folder, junkpaths = TRUE), hia_read)
}

# A dimension's ids and names, from "x_id" and "x_name" or from "x", which may hold either.
gbd_dimension <- function(data, name, label) {
  stems <- c(name, paste0(name, "group"))
  column <- function(suffix) as.list(data)[match(TRUE, names(data) %in% paste0(stems, suffix))][[1]]
  bare <- column("")
  id <- column("id") %||% if (is.numeric(bare)) bare
  text <- column("name") %||% bare %||% id
  if (is.null(text)) {
    abort(label, " has no column `", name, "`, so it is not an export of the GBD Results tool. Try hia_read().")
  }
  list(id = id %||% rep(NA_real_, nrow(data)), name = as.character(text))
}

# The name in `ids` that goes with each id or, where there is none, that the label starts with. NA for any other.
gbd_decode <- function(dimension, ids) {
  by_name <- match(tolower(sub("[ (].*", "", dimension$name)), tolower(names(ids)))
  names(ids)[ifelse(is.na(dimension$id), by_name, match(dimension$id, ids))]
}

gbd_rows <- function(data, label) {
  names(data) <- plain_name(names(data))
  if ("yearstart" %in% names(data)) {
    abort(
      label, " is a change export: its values are relative changes from year_start to year_end, not rates. ",
      "Download the values of one year, with the option for the rate of change switched off."
    )
  }
  if (any(c("rei", "reiid", "reiname") %in% names(data))) {
    abort(
      label, " is split by risk factor, aetiology or impairment. Download the estimate \"Cause of death or injury\"."
    )
  }
  dimensions <- c("measure", "metric", "location", "sex", "age", "cause", "year")
  get <- lapply(stats::setNames(nm = dimensions), gbd_dimension, data = data, label = label)
  if (!is.numeric(data[["val"]])) abort(label, " has no column `val` that holds numbers. Download it again.")
  age <- unname(gbd_age_ids[match(get$age$id, names(gbd_age_ids))])
  data.frame(
    measure = gbd_decode(get$measure, gbd_measures), metric = gbd_decode(get$metric, gbd_metrics),
    location = get$location$name, location_id = get$location$id, year = get$year$name,
    sex = gbd_decode(get$sex, c(male = 1, female = 2, both = 3)),
    age = ifelse(is.na(age), ifelse(get$age$name == get$age$id & !is.na(get$age$id), NA, get$age$name), age),
    cause = get$cause$name, cause_id = get$cause$id,
    all_causes = get$cause$id %in% gbd_all_causes | tolower(get$cause$name) == "all causes",
    val = data[["val"]], lower = data[["lower"]] %||% NA_real_, upper = data[["upper"]] %||% NA_real_
  )
}

# A matrix of where each age group starts and where the next does. NA for all ages together and for what is no age.
gbd_age_spans <- function(labels) {
  spans <- age_bands(labels) + rep(0:1, each = length(labels))
  infant <- match(plain_name(labels), names(gbd_infant_ages))
  spans[!is.na(infant), ] <- do.call(rbind, gbd_infant_ages)[infant[!is.na(infant)], ]
  spans[spans[, 1] %in% 0 & spans[, 2] %in% Inf, ] <- NA
  spans
}

# The rows of one location or year, chosen by name or id.
gbd_select <- function(rows, what, choice, label) {
  ids <- rows[[paste0(what, "_id")]]
  if (!is.null(choice)) {
    if (!is.atomic(choice) || length(choice) != 1 || is.na(choice)) refuse_argument(what, "one name or number", choice)
    chosen <- tolower(rows[[what]]) == tolower(trimws(choice))
    if (!is.null(ids)) chosen <- chosen | ids %in% choice
    if (!any(chosen)) {
      abort(label, " has no ", what, " ", quoted(choice), ". Choose ", quoted(sort(unique(rows[[what]])), "or"), ".")
    }
    rows <- rows[which(chosen), ]
  }
  found <- sort(unique(rows[[what]]))
  if (length(found) == 1) found <- unique(rows[[paste0(what, "_id")]])
  if (length(found) > 1) abort(label, " has more than one ", what, ". Set `", what, "` to ", quoted(found, "or"), ".")
  rows
}

# The longest chain of age groups, each starting where the one before ends, from the youngest age to the oldest: a data
# frame of label, start and end.
gbd_partition <- function(labels, label) {
  labels <- unique(labels)
  spans <- gbd_age_spans(labels)
  groups <- data.frame(label = labels, start = spans[, 1], end = spans[, 2])[!is.na(spans[, 1]), ]
  if (nrow(groups) == 0) {
    abort(label, " has no age groups for this selection. Download it with the five-year age groups.")
  }
  groups <- groups[order(groups$start, groups$end), ]
  chains <- vector("list", nrow(groups))
  for (i in seq_along(chains)) {
    before <- chains[groups$end == groups$start[i] & lengths(chains) > 0]
    if (length(before)) chains[[i]] <- c(before[[which.max(lengths(before))]], i)
    if (groups$start[i] == groups$start[1]) chains[[i]] <- i
  }
  reach <- max(groups$end[lengths(chains) > 0])
  if (reach < max(groups$end)) {
    abort(
      label, " has no age groups that follow on without a gap, at age ", floor(reach), ". Download every age group."
    )
  }
  unread <- labels[is.na(spans[, 1]) & !grepl("^all|^agestandardi", plain_name(labels)) & !is.na(labels)]
  if (length(unread) > 0 && (groups$start[1] > 0 || is.finite(reach))) {
    warn(label, " has the age ", quoted(unread), ", which is no age group that is known here. Its rows are left out.")
  }
  groups[chains[[which.max(lengths(chains) * (groups$end == reach))]], ]
}
