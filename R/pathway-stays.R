# A ledger's rows from the event histories: each stay cut wherever a value changes, and each event at its time.

# The visits of a scenario, each with the `row` of its patient and its `weight`. The lives that a prevention spares
# come last.
pathway_weighed_visits <- function(result, scenario) {
  outcome <- result$outcomes[[scenario]]
  visits <- outcome$histories
  visits$row <- pathway_patient_rows(result)[visits$patient]
  visits$first <- !duplicated(visits$patient)
  visits$weight <- result$patients$weight[visits$row]
  ratios <- result$case_ratios[[scenario]]
  if (length(ratios) == 0) return(visits)
  spared <- outcome$spared
  spared$row <- pathway_patient_rows(result)[spared$patient]
  spared$first <- !duplicated(spared$patient)
  spared$weight <- (result$patients$weight * (1 - ratios))[spared$row]
  visits$weight <- visits$weight * ratios[visits$row]
  Map(c, visits, spared[names(visits)])
}

# The courses of the treatments `of`, each with the `visit` in which it is taken.
pathway_courses <- function(result, scenario, of) {
  outcome <- result$outcomes[[scenario]]
  wanted <- which(pathway_given(result, scenario) %in% of)
  if (length(wanted) == 0) return(NULL)
  courses <- lapply(outcome$courses, `[`, outcome$courses$treatment %in% wanted)
  visits <- outcome$histories
  n_visits <- length(visits$patient)
  # In order of patient and time, a course comes after its own visit and before the next.
  sorted <- order(c(visits$patient, courses$patient), c(visits$start, courses$start))
  is_course <- sorted > n_visits
  latest <- cummax(sorted * !is_course)
  courses$visit[sorted[is_course] - n_visits] <- latest[is_course]
  courses
}

pathway_stay_rows <- function(result, scenario, of, asked) {
  visits <- pathway_weighed_visits(result, scenario)
  patients <- result$patients
  pieces <- list(visit = seq_along(visits$start), start = visits$start, stop = visits$stop)
  pieces <- lapply(pieces, `[`, visits$stop > visits$start)
  born <- (patients$time - patients$age)[visits$row]
  pieces <- cut_stays(pieces, asked$breaks$age, born)
  pieces <- cut_stays(pieces, asked$breaks$time, visits$start)
  pieces <- cut_stays(pieces, asked$breaks$year, numeric(length(born)))
  courses <- lapply(of, pathway_course_by_visit, result, scenario, length(born))
  for (course in Filter(length, courses)) {
    pieces <- cut_stays(pieces, 0, course$start)
    pieces <- cut_stays(pieces, 0, course$stop)
  }
  visit <- pieces$visit
  middle <- (pieces$start + pieces$stop) / 2
  rows <- pathway_rows_at(result, visits, visit, middle, asked)
  rows$start <- pieces$start
  rows$stop <- pieces$stop
  rows$amount <- (pieces$stop - pieces$start) * visits$weight[visit]
  years_with <- function(name, course) {
    if (is.null(course)) {
      in_state <- result$states$state == name
      return(rows$amount * in_state[visits$from[visit]])
    }
    taking <- middle >= course$start[visit] & middle < course$stop[visit]
    rows$amount * taking * course$share[visit]
  }
  rows$with <- Map(years_with, of, courses)
  rows
}

# One treatment's `start`, `stop` and `share` in each of `n` visits; NULL if the scenario does not have it.
pathway_course_by_visit <- function(name, result, scenario, n) {
  courses <- pathway_courses(result, scenario, name)
  if (is.null(courses)) return(NULL)
  lapply(courses[c("start", "stop", "share")], function(values) {
    replace(numeric(n), courses$visit, values)
  })
}

# Cuts pieces of visits at each of the sorted `breaks`, on a clock that is at 0 at the visit's `origin`.
cut_stays <- function(pieces, breaks, origin) {
  if (length(breaks) == 0) return(pieces)
  origin <- origin[pieces$visit]
  first <- findInterval(pieces$start - origin, breaks)
  last <- findInterval(pieces$stop - origin, breaks, left.open = TRUE)
  parts <- pmax(last - first, 0) + 1
  piece <- rep.int(seq_along(parts), parts)
  band <- sequence(parts, first + 1)
  edges <- c(-Inf, breaks, Inf)
  list(
    visit = pieces$visit[piece],
    start = pmax(pieces$start[piece], origin[piece] + edges[band]),
    stop = pmin(pieces$stop[piece], origin[piece] + edges[band + 1])
  )
}

# An event has the state, and the time in it, of the visit in which it happens. A move ends that visit.
pathway_event_rows <- function(result, scenario, per, of, asked) {
  visits <- pathway_weighed_visits(result, scenario)
  states <- result$states
  is_state <- per == "event" && of %in% states$state
  events <- if (per == "target") {
    pathway_entries(visits, which(visits$first), NULL)
  } else if (per == "death" || is_state) {
    wanted <- if (per == "death") states$dead else states$state == of
    begun <- which(visits$first & wanted[visits$from])
    moved <- which(wanted[visits$to] & !states$dead[visits$from])
    pathway_entries(visits, begun, moved)
  } else {
    pathway_starts(result, scenario, per, of)
  }
  rows <- pathway_rows_at(result, visits, events$visit, events$time, asked)
  rows$start <- rows$stop <- events$time
  rows$amount <- events$share * visits$weight[events$visit]
  rows
}

pathway_entries <- function(visits, begun, moved) {
  list(
    visit = c(begun, moved),
    time = c(visits$start[begun], visits$stop[moved]),
    share = 1
  )
}

# Each start of a treatment or, per "treated", each patient's first.
pathway_starts <- function(result, scenario, per, of) {
  given <- pathway_given(result, scenario)
  if (per == "treated" && is.null(of) && length(result$case_ratios[[scenario]]) > 0) {
    abort(
      "A pathway does not know whom the prevention in ", quoted(scenario), " reaches. Give the cost per person ",
      "treated a treatment as `of`, and give the prevention's cost as a total."
    )
  }
  courses <- pathway_courses(result, scenario, of %||% given)
  if (length(courses$start) == 0) {
    return(list(visit = integer(), time = numeric(), share = 1))
  }
  if (per == "treated") {
    courses <- lapply(courses, `[`, order(courses$patient, courses$start))
    courses$share <- courses$share * pathway_untreated_so_far(courses)
  }
  list(visit = courses$visit, time = courses$start, share = courses$share)
}

# By course, the share of the patient that took none of the courses before it.
pathway_untreated_so_far <- function(courses) {
  missed <- log1p(-pmin(courses$share, 1 - 2^-53))
  before <- cumsum(c(0, missed))[seq_along(missed)]
  first <- match(courses$patient, courses$patient)
  exp(before - before[first])
}

# The keys of rows that lie in these visits at these times.
pathway_rows_at <- function(result, visits, visit, time, asked) {
  patients <- result$patients
  row <- visits$row[visit]
  key <- function(name) {
    switch(name,
      state = result$states$state[visits$from[visit]],
      time = time - visits$start[visit],
      result$covariates[[name]][row]
    )
  }
  list(
    time = floor(time),
    age = floor(patients$age[row] + (time - patients$time[row])),
    sex = match(patients$sex, pathway_present_sexes(result))[row],
    keys = lapply(stats::setNames(nm = asked$keys), key),
    person = visits$patient[visit]
  )
}
