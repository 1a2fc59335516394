# The ledger: what a result has to be valued, in one form for every kind of model. Economics reads nothing else.
#
#   scenarios    their names, the reference first
#   start_year   the calendar year of time 0
#   years        how many years the horizon holds
#   starts       by scenario, the calendar year in which it begins
#   sexes        those that it has
#   per          for each unit of cost that the model counts, the names that `of` may take
#   keys         what its rows can go by besides age, sex and year: "state", "time" (in that state) and covariates
#   exclusive    optional: for names in `per$year` that are levels of one factor, that factor
#   disabling    function(of): the causes of disability that are not covered by `of`; NULL without disability weights
#   later_states optional: function(of): the living states that follow one of `of`, with no way back
#   weights      optional: by simulated person, the number of people they stand for, or 0
#   share_out    with `weights`, function(scenario, rows): each person's part of the `value` of rows that have a `cell`
#   lived        function(scenario, of, asked): rows whose `amount` is the years lived. `with` has the part of them
#                spent with each of `of`, and `disabled` the years with disability from causes other than `of`
#   counted      function(scenario, per, of, asked): rows whose `amount` is the number of any other unit
#
# Rows are a list of vectors: `amount`, `time` (whole years from the start), `age`, `sex` (a place in `sexes`), and in
# the list `keys` those that were asked for. A row lies within the year `time`, unless it has a `start` and a `stop` in
# years, between which its amount is spread evenly. Such rows also have the `person`, a place in `weights`.
# Rows that are sums over simulated persons have a `cell` instead, which only the ledger reads.
#
# `asked` says how fine the rows must be:
#   breaks       for any of `age`, `year` (from the start) and `time`, the points at which a value changes. The rows
#                need be right only as to which side of these they are on
#   keys         the keys wanted
#   disability   whether `disabled` is wanted
#   jointly      whether the `with` of a row must say who has several of `of` at once, as far as the model knows
#   force        a continuous discount rate, by which a row within a year is discounted to that year's 1 January
#
# The ledger of a result with population groups has only `groups`, a ledger for each; their `sizes` at the start;
# and `baseline()`, which gives their healthy life expectancies.
result_ledger <- function(result, lifetime) UseMethod("result_ledger")

#' @export
result_ledger.default <- function(result, lifetime) {
  refuse_argument("x", "the result of hia_run(), popmod_run(), pathway_run() or hia_uncertainty()", result)
}

# The units that need a scenario's target group.
target_units <- c("target", "treated", "target_year")

# The mean of exp(-rate t) for t from 0 to 1.
mean_decay <- function(rate) {
  decay <- -expm1(-rate) / rate
  decay[rate == 0] <- 1
  decay
}
