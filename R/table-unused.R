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
  state = c("level", "levels", "duration", "state", "exposure", "dose"),
  people = c(
    "group", "groups", "subgroup", "stratum", "strata", "category", "class", "cat", "status", "stage", "severity",
    "region", "area", "district", "municipality", "ethnicity", "ethnicgroup", "race", "income", "education", "ses",
    "deprivation", "imd", "qimd", "quintile", "decile", "smoking", "smoker", "from", "to", "treatment", "arm"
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
  state =   c("refuse",  "refuse", "refuse",  "refuse"),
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
  if (length(unused) == 0) return(NULL)
  names <- names(unused)
  repeats <- plain_name(names) %in% plain_name(as.character(names(stated)))
  for (i in which(repeats)) check_stated(unused[[i]], names[i], label, stated)
  roles <- unlist(Map(column_role, unused, plain_name(names), list(names(found$columns))))
  roles[repeats] <- "remark"
  varies <- lengths(lapply(unused, unique)) > 1
  verdicts <- unused_verdicts[cbind(match(roles, rownames(unused_verdicts)), 1 + varies + 2 * acts)]
  for (i in which(verdicts == "refuse")) {
    abort(unused_words(label, names[i], unused[[i]], roles[i]), where = list(table = label, column = names[i]))
  }
  for (i in which(verdicts == "warn")) {
    warn(unused_words(label, names[i], unused[[i]], roles[i]), where = list(table = label, column = names[i]))
  }
  told <- names[verdicts == "tell"]
  if (length(told) == 0) return(NULL)
  inform(label, ": not using the column ", quoted(told), ".")
  told
}

# A column that is empty, or says "all" in every row, selects nobody.
says_something <- function(x) {
  if (!is.atomic(x)) return(TRUE)
  if (is.numeric(x)) return(!all(is.na(x)))
  words <- plain_name(as.character(unique(x)))
  everyone <- c(NA, "all", "total", "both", "bothsexes", "allages", "allpersons", "any", "everyone", "none")
  !all(words %in% everyone | trim_space(as.character(unique(x))) %in% c("", "0+"))
}

# `used` names the columns that were found.
column_role <- function(x, name, used) {
  if (!is.atomic(x)) return("number")
  values <- trim_space(as.character(unique(x)))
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
  if (name %in% c(key, unlist(column_synonyms[startsWith(names(column_synonyms), key)]))) return(TRUE)
  if (grepl(paste0("^", key, "(id|code|mid|at|of|group|band)"), name)) return(TRUE)
  if (key == "age") return(FALSE)
  sexes <- known_sex(values)
  !anyNA(sexes) && any(sexes != "both" & nchar(values) > 1)
}

is_scaled_unit <- function(text) {
  grepl("%|per ?cent|per ?mille|thousand|million|10{3}|10*[,. ]000|100k", tolower(text))
}

check_stated <- function(x, name, label, stated) {
  argument <- names(stated)[match(plain_name(name), plain_name(names(stated)))]
  values <- unique(x[!is.na(x)])
  if (all(as.character(values) %in% as.character(stated[[argument]]))) return(invisible())
  abort(
    label, " has the column ", quoted(name), " (", quoted(values, most = 3), "), but `", argument, "` is ",
    described(stated[[argument]]), " and holds for the whole table. Make the two agree, or remove the column.",
    where = list(table = label, column = name)
  )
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
    label, " has the column ", quoted(name), " (", quoted(unique(x), most = 3), "), which it cannot use. ",
    consequence, ", and remove the column."
  )
}

# A column named after one of the model's risk factors or diseases picks people out, whatever it holds.
check_unused_names <- function(table, names) {
  unused <- attr(table, "unused")
  picking <- unused[plain_name(as.character(unused)) %in% plain_name(as.character(names))]
  if (length(picking) == 0) return(invisible())
  table_abort(
    table, " has the column ", quoted(picking[1]), ", but cannot differ by a risk factor or disease: its rows would ",
    "hold for everyone. Remove the column if they should.",
    column = picking[1]
  )
}
