# The age groups of a GBD export.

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

# An id that is not known here and has no name beside it is no age.
gbd_age_labels <- function(age) {
  at <- match(age$id, as.numeric(names(gbd_age_ids)))
  known <- unname(gbd_age_ids[at])
  if (age$named) first_known(known, age$name) else known
}

# A matrix of where each age group starts and where the next does. NA for all ages together and for what is no age.
gbd_age_spans <- function(labels) {
  spans <- age_bands(labels)
  spans[, 2] <- spans[, 2] + 1
  infant_spans <- do.call(rbind, gbd_infant_ages)
  plain <- plain_name(labels)
  infant <- plain %in% rownames(infant_spans)
  spans[infant, ] <- infant_spans[plain[infant], ]
  all_ages <- spans[, 1] %in% 0 & spans[, 2] %in% Inf
  spans[all_ages, ] <- NA
  spans
}

# The finest age groups that cover each age once: a data frame of label, start and end.
gbd_partition <- function(labels, label) {
  labels <- unique(labels)
  spans <- gbd_age_spans(labels)
  read <- !is.na(spans[, 1])
  if (!any(read)) {
    age_abort(label, " has no age groups for this selection. Download it with the five-year age groups.")
  }
  groups <- data.frame(label = labels, start = spans[, 1], end = spans[, 2])[read, ]
  groups <- groups[order(groups$start, groups$end), ]
  chain <- groups[finest_chain(groups$start, groups$end), ]
  reach <- max(chain$end)
  if (reach < max(groups$end)) {
    age_abort(
      label, " has no age groups that follow on without a gap, at age ", floor(reach), ". Download every age group."
    )
  }
  complete <- chain$start[1] == 0 && reach == Inf
  if (!complete) gbd_check_unread(labels[!read], label)
  chain
}

gbd_check_unread <- function(labels, label) {
  pooled <- grepl("^all|^agestandardi", plain_name(labels))
  unread <- labels[!pooled & !is.na(labels)]
  if (length(unread) > 0) {
    warn(label, " has the age ", quoted(unread), ", which is no age group that is known here. Its rows are left out.")
  }
}
