# How many have both diseases: table 4 of Lauer et al. (2003). Every quantity is a matrix [age, sex].

# The statement's `form`, its `table` and the values `stated`. Without one, the diseases are independent.
popmod_overlap <- function(statement, grid) {
  if (length(statement) == 0) {
    return(list(form = "multiplier", stated = 1))
  }
  list(
    form = names(statement),
    table = statement[[1]],
    stated = popmod_fill_figure(statement[[1]], grid)
  )
}

# For each way to state the overlap: the joint prevalence, and the statement that a joint prevalence amounts to.
popmod_overlap_rule <- function(form, p_x, p_c) {
  proportional <- function(base) {
    list(
      joint = function(value) value * base,
      stated = function(both) both / base
    )
  }
  # Eq. 31, with the prevalence `of` one disease `value` times as high in those who have the `given` one.
  relative_risk <- function(of, given) {
    list(
      joint = function(value) popmod_quotient(of * given * value, given * value + (1 - given), of),
      stated = function(both) (both / given) / ((of - both) / (1 - given))
    )
  }
  switch(form,
    multiplier = proportional(p_x * p_c),
    c_given_x = proportional(p_x),
    x_given_c = proportional(p_c),
    rr_x_given_c = relative_risk(p_x, p_c),
    rr_c_given_x = relative_risk(p_c, p_x)
  )
}

popmod_joint_limits <- function(p_x, p_c) {
  list(
    least = pmax(p_x + p_c - 1, 0),
    most = pmin(p_x, p_c)
  )
}

popmod_check_overlap <- function(overlap, p_x, p_c, grid) {
  rule <- popmod_overlap_rule(overlap$form, p_x, p_c)
  both <- rule$joint(overlap$stated)
  limits <- popmod_joint_limits(p_x, p_c)
  bad <- both < limits$least - 1e-14 | both > limits$most * (1 + 1e-13)
  if (any(bad)) {
    reason <- paste("with prevalences of", popmod_first(p_x, bad), "and", popmod_first(p_c, bad))
    ends <- lapply(limits, rule$stated)
    popmod_refuse_statement(overlap$table, bad, overlap$stated, ends$least, ends$most, grid, reason)
  }
}

popmod_state_shares <- function(overlap, p_x, p_c) {
  rule <- popmod_overlap_rule(overlap$form, p_x, p_c)
  limits <- popmod_joint_limits(p_x, p_c)
  both <- rule$joint(overlap$stated)
  both <- pmin(pmax(both, limits$least), limits$most)
  list(
    S = pmax(1 - p_x - p_c + both, 0),
    X = p_x - both,
    C = p_c - both,
    XC = both
  )
}
