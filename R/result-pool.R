# Summaries of a result with population groups: each group's, side by side or added up.

# The keys that `by` may hold for this result.
result_keys <- function(result, keys) c(keys, if (is_grouped(result)) "group")

check_by <- function(by, result, keys) {
  if ("group" %in% by && !is_grouped(result)) {
    abort(
      "`by` holds \"group\", but the model has no groups. Give the population table a column `group`.",
      where = list(argument = "by")
    )
  }
  check_choice(by, result_keys(result, keys), several = TRUE)
}

# `summarise` gives an ordinary result's long table, whose columns `sums` add up over groups.
pool_groups <- function(result, by, summarise, sums = "value") {
  members <- group_members(result)
  if ("group" %in% by) {
    return(beside_groups(lapply(members, summarise), by))
  }
  # One at a time, so that memory does not grow with the number of groups.
  total <- summarise(members[[1]])
  for (member in members[-1]) {
    total <- add_tables(total, summarise(member), sums)
  }
  total
}

# The groups' rows in one table, sorted as `by` says within each scenario and measure.
beside_groups <- function(tables, by) {
  earlier <- by[seq_len(match("group", by) - 1)]
  columns <- names(tables[[1]])
  after <- max(1, which(columns %in% earlier))
  stacked <- stack_groups(tables, after)
  block <- group_ids(stacked, c("scenario", "measure", "disease", earlier))
  sorted <- lapply(stacked, `[`, order(block))
  list2DF(sorted)
}

add_tables <- function(total, table, sums) {
  sums <- intersect(sums, names(total))
  keys <- setdiff(names(total), sums)
  if (identical(total[keys], table[keys])) {
    total[sums] <- Map(`+`, total[sums], table[sums])
    return(total)
  }
  # A disease may have a cured fraction in one group only.
  both <- bind_rows(list(total, table))
  id <- group_ids(both, keys)
  total <- both[!duplicated(id), ]
  total[sums] <- rowsum(both[sums], id)
  rownames(total) <- NULL
  total
}

# By cell, the people of all `members` together: `size`, their number at entry, and `values`, a matrix for each of
# `measures` per person who entered. An empty cohort still has its rates.
pooled_cells <- function(members, scenario, cells, measures, read = per_person) {
  views <- lapply(members, scenario_view, scenario, cells)
  sizes <- lapply(views, `[[`, "size")
  size <- Reduce(`+`, sizes)
  shares <- lapply(sizes, function(own) replace(own / size, size == 0, 1 / length(views)))
  pool <- function(measure) {
    if (length(views) == 1) return(read(views[[1]], measure))
    parts <- Map(function(view, share) share * read(view, measure), views, shares)
    Reduce(add_columns, parts)
  }
  list(size = size, values = sapply(measures, pool, simplify = FALSE))
}

add_columns <- function(total, values) {
  if (identical(colnames(total), colnames(values))) {
    return(total + values)
  }
  both <- cbind(total, values)
  t(rowsum(t(both), colnames(both), reorder = FALSE))
}

# Weights by cell that keep an empty cohort's rates.
rate_weights <- function(size) pmax(size, 1e-12 * max(size), 1e-200)

scenario_names <- function(result) c("reference", names(result$scenarios))
