# The columns that a table's reader has no use for. Dropping one is safe only if it leaves the rows' meaning alone, so
# each is passed over, mentioned, warned of or refused.

# Names, as plain_name() writes them, by what such a column says.
column_roles <- list(
  remark = c(
    "source", "sources", "datasource", "note", "notes", "comment", "comments", "remark", "remarks", "description",
    "reference", "references", "ref", "citation", "study", "author", "authors", "doi", "url", "pmid", "label", "name",
    "id", "x", "1", "v1", "row", "flag", "flags", "footnote", "footnotes", "quality", "version", "method", "currency",
    "priceyear", "qx", "ax", "lx", "dx", "tx", "ex", "px", "openinterval"
  ),
  subject = c(
    "location", "locationname", "locationid", "country", "countrycode", "geo", "iso", "iso3", "disease", "cause",
    "causename", "causeid", "outcome", "riskfactor", "measure", "scenario", "policy"
  ),
  unit = c("unit", "units", "metric", "metricname", "unitofmeasure"),
  time = c("year", "years", "calendaryear", "yr", "period", "date", "time", "timeperiod", "jaar"),
  state = c("level", "levels", "duration", "exposure", "dose"),
  place = c("region", "area", "district", "municipality", "province", "county", "city"),
  people = c(
    "treatment", "arm",
    "group", "groups", "subgroup", "stratum", "strata", "category", "class", "cat", "status", "stage", "severity",
    "state", "ethnicity", "ethnicgroup", "race", "income", "education", "ses", "deprivation", "imd", "qimd", "quintile",
    "decile", "smoking", "smoker", "from", "to"
  ),
  setting = c(
    "per", "mediation", "lag", "success", "coverage", "uptake", "start", "end", "startyear", "endyear", "yearfrom",
    "yearto", "phasein", "above", "below", "threshold", "cohort", "discount", "interpolation"
  ),
  effect = c(
    "ratio", "multiplier", "hazardratio", "shift", "drift", "trend", "change", "migrants", "migration", "births",
    "fertility", "remission", "recovery", "disability", "disabilityweight", "fatality", "casefatality",
    "acutefatality", "fatalfraction", "curedfraction", "skewness"
  ),
  value = c("prevalence", "incidence", "mortality", "excessmortality", "rr", "mean", "sd", "rate", "probability")
)

# Beside these columns, such names say where a figure came from: the person-years behind a death rate, the mean
# duration of a disease, the level that durations are spent in.
column_companions <- list(
  mortality = c("exposure", "cohort"),
  incidence = "duration",
  duration = "level"
)

# What is done with a column of each role. A table either describes people as they are, or acts on them, as a policy
# or a cost does. One year or region in all its rows says where the first kind is from, but limits the second.
unused_verdicts <- rbind(
  #           describes            acts
  #           constant   varies    constant   varies
  remark =  c("pass",    "pass",   "pass",    "pass"),
  subject = c("pass",    "warn",   "pass",    "refuse"),
  unit =    c("warn",    "warn",   "warn",    "warn"),
  age_sex = c("refuse",  "refuse", "refuse",  "refuse"),
  time =    c("pass",    "warn",   "refuse",  "refuse"),
  state =   c("warn",    "refuse", "refuse",  "refuse"),
  place =   c("pass",    "warn",   "warn",    "refuse"),
  people =  c("tell",    "warn",   "refuse",  "refuse"),
  yes_no =  c("warn",    "warn",   "refuse",  "refuse"),
  setting = c("warn",    "warn",   "refuse",  "refuse"),
  effect =  c("warn",    "warn",   "warn",    "warn"),
  value =   c("tell",    "tell",   "warn",    "warn"),
  text =    c("tell",    "warn",   "tell",    "warn"),
  number =  c("tell",    "tell",   "tell",    "tell")
)

# found   from find_columns()
# acts    see above
# stated  the arguments that a column may repeat, by name, as in list(per = 5); it must then agree with them
# Returns the names of the columns that were only mentioned, for check_unused_names().
check_unused <- function(found, label, acts = FALSE, stated = list()) {
  unused <- Filter(says_something, found$unused)
  told <- NULL
  for (i in seq_along(unused)) {
    name <- names(unused)[i]
    x <- unused[[i]]
    if (repeats_argument(x, name, label, stated)) next
    role <- column_role(x, plain_name(name), names(found$columns))
    varies <- length(unique(x)) > 1
    verdict <- unused_verdicts[role, 1 + varies + 2 * acts]
    where <- list(table = label, column = name)
    switch(verdict,
      refuse = abort(unused_words(label, name, x, role), where = where),
      warn = warn(unused_words(label, name, x, role), where = where),
      tell = told <- c(told, name)
    )
  }
  if (!is.null(told)) {
    inform(label, ": not using the column ", quoted(told), ".")
  }
  told
}

words_for_everyone <- c("all", "total", "both", "bothsexes", "allages", "allpersons", "any", "everyone")

# A column that is empty, or says "all" in every row, selects nobody.
says_something <- function(x) {
  if (!is.atomic(x)) {
    return(TRUE)
  }
  values <- unique(x)
  values <- values[!is.na(values)]
  if (is.numeric(x)) {
    return(length(values) > 0)
  }
  text <- cell_text(values)
  everyone <- plain_name(text) %in% words_for_everyone | text %in% c("", "0+")
  !all(everyone)
}

# `used` names the columns that were found.
column_role <- function(x, name, used) {
  if (!is.atomic(x)) return("number")
  values <- cell_text(unique(x))
  if (name %in% unlist(column_companions[used])) {
    return(if (is.numeric(x)) "number" else "subject")
  }
  role <- role_by_name(name, values)
  if (role %in% "remark") return(role)
  key <- Find(function(key) is_column_of(key, name, values), c("age", "sex"))
  # Beside the table's own ages or sexes, it is another way to write them.
  if (!is.null(key)) return(if (any(startsWith(used, key))) "remark" else "age_sex")
  if (is.na(role)) role_by_values(x, values) else role
}

role_by_name <- function(name, values) {
  if (grepl("^$|(source|note|notes|comment|label)$", name)) return("remark")
  matches <- vapply(column_roles, is.element, NA, el = name)
  role <- names(column_roles)[matches][1]
  if (role %in% "unit" && !any(is_scaled_unit(values))) "remark" else role
}

role_by_values <- function(x, values) {
  if (all(tolower(values) %in% c("yes", "no", "true", "false", NA))) return("yes_no")
  if (is.numeric(x)) "number" else "text"
}

# Whether a column holds ages or sexes, by its name or by its values.
is_column_of <- function(key, name, values) {
  related <- startsWith(names(column_synonyms), key)
  synonyms <- unlist(column_synonyms[related])
  derived <- paste0("^", key, "($|id|code|mid|at|of|group|band)")
  by_name <- name %in% synonyms || grepl(derived, name)
  if (by_name || key == "age") {
    return(by_name)
  }
  sexes <- known_sex(values)
  !anyNA(sexes) && any(sexes != "both" & nchar(values) > 1)
}

is_scaled_unit <- function(text) {
  grepl("%|per ?cent|per ?mille|thousand|million|10{3}|10*[,. ]000|100k", tolower(text))
}

# Whether the column is named after a stated argument, with which it must then agree.
repeats_argument <- function(x, name, label, stated) {
  arguments <- as.character(names(stated))
  argument <- arguments[plain_name(arguments) == plain_name(name)]
  if (length(argument) == 0) {
    return(FALSE)
  }
  given <- stated[[argument]]
  values <- setdiff(cell_text(x), c(NA, ""))
  if (!all(values %in% given)) {
    label_abort(
      label, " has the column ", quoted(name), " (", some_values(values), "), but `", argument, "` is ",
      described(given), " and holds for the whole table. Make the two agree, or remove the column.",
      column = name
    )
  }
  TRUE
}

unused_words <- function(label, name, x, role) {
  consequence <- switch(role,
    unit = "Its numbers are read as they stand: as persons, proportions, or rates per person-year. Convert them",
    setting = "Give that as an argument, where there is one",
    effect = ,
    value = "Those values have no effect here. Give them where they belong",
    time = "Its rows would hold in every year. Keep the rows that should",
    "Its rows would hold for everyone, whatever that column says. Keep the rows that should"
  )
  paste0(
    label, " has the column ", quoted(name), " (", some_values(x), "), which it cannot use. ",
    consequence, ", and remove the column."
  )
}

# A column named after one of the model's risk factors or diseases picks people out, whatever it holds.
check_unused_names <- function(table, names) {
  unused <- attr(table, "unused")
  taken <- plain_name(as.character(names))
  picking <- unused[plain_name(unused) %in% taken]
  if (length(picking) == 0) {
    return(invisible())
  }
  table_abort(
    table, " has the column ", quoted(picking[1]), ", but cannot differ by a risk factor or disease: its rows would ",
    "hold for everyone. Remove the column if they should.",
    column = picking[1]
  )
}
