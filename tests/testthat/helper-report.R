# A report as a browser would parse it.
report_of <- function(x, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  hia_report(x, file, ...)
  xml2::read_html(file, encoding = "UTF-8", options = c("RECOVER", "NOERROR", "HUGE"))
}

texts_at <- function(page, path) xml2::xml_text(xml2::xml_find_all(page, path))

section_text <- function(page, id) texts_at(page, sprintf("//section[@id='%s']", id))

# The numbers in the row of a table that starts with `heading`, in order.
row_numbers <- function(page, heading, table = "") {
  cells <- texts_at(page, sprintf("//table[contains(caption, '%s')]//tr[th[last()]='%s']/td", table, heading))
  plain <- chartr("\u2212", "-", gsub(",", "", cells))
  as.numeric(unlist(regmatches(plain, gregexpr("-?[0-9.]+", plain))))
}

# 1,000 women who die at a rate of 0.2 a year, so that a policy's gain has a closed form.
mortal_model <- function() small_model(people = small_people(0.2))

mortality_times <- function(ratio, name = "policy", ...) {
  hia_scenario(name, list(death = list(mortality = data.frame(ratio, ...))))
}

# The summary's sentences as plain text, without the cost of drawing the figures.
headlines <- function(study) {
  shown <- headline_scenarios(study)
  findings <- function(name) paste(policy_findings(name, study), collapse = " ")
  list(
    scope = scope_sentences(study, shown),
    policies = vapply(shown, findings, ""),
    conclusions = conclusion_sentences(study),
    caveats = caveat_sentences(study)
  )
}

opening_of <- function(x, ...) headlines(report_study(x, ...))
