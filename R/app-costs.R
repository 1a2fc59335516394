# Costs and cost-effectiveness: the valuation's items and rates, and what they give.

app_costs_ui <- function(id) {
  ns <- shiny::NS(id)
  form <- shiny::div(
    shiny::h3("Costs"),
    app_output(ns, "items") |>
      app_field(ns, "items"),
    app_output(ns, "adding") |>
      app_field(ns, "cost"),
    shiny::h3("Valuation"),
    app_output(ns, "rates") |>
      app_field(ns, "apply")
  )
  plane <- app_figure(ns, "plane")
  shiny::tagList(
    app_output(ns, "table"),
    app_box("beside", form, plane)
  )
}

app_costs_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, c("apply", "cost", "items"))
    keep <- function(valuation, field) {
      state$valuation <- guard(valuation, field) %||% state$valuation
    }
    valued <- shiny::reactive({
      shiny::req(state$result, state$valuation)
      app_attempt(hia_economics(state$result, state$valuation))
    })

    app_on(input$add, {
      state$valuation |>
        app_with_cost(app_typed_cost(input, state$model)) |>
        keep("cost")
    })
    app_on(input$remove, {
      state$valuation |>
        app_without_cost(input$remove) |>
        keep("items")
    })
    app_on(input$apply, {
      state$valuation |>
        app_with_typed_rates(input) |>
        keep("apply")
    })

    output$items <- shiny::renderUI({
      app_cost_list(ns, state$valuation$costs)
    })
    output$adding <- shiny::renderUI({
      app_new_cost_ui(ns, state$model)
    })
    output$rates <- shiny::renderUI({
      app_rates_ui(ns, state$valuation %||% hia_valuation())
    })
    output$table <- shiny::renderUI({
      attempt <- valued()
      shiny::tagList(
        app_alerts(attempt),
        if (!is.null(attempt$value)) {
          list(
            app_economics_table(attempt$value),
            app_economics_hint(attempt$value, state$result)
          )
        }
      )
    })
    output$plane <- app_render_figure(function() {
      app_only_if(!is.null(state$valuation), "Add a cost to see the cost-effectiveness of the policies.")
      economics <- valued()$value
      shiny::req(economics)
      plot(economics) + ggplot2::theme(legend.position = "top")
    })
  })
}

# What a cost of care can be paid for, as the `per` and `of` of hia_cost().
app_payable <- function(model) {
  diseases <- names(model$grid$diseases)
  of <- rep(diseases, each = 2)
  per <- rep_len(c("year", "event"), length(of))
  list(
    per = c(per, "year", "death"),
    of = c(of, NA, NA)
  )
}

app_new_cost_ui <- function(ns, model) {
  payable <- app_payable(model)
  words <- app_care_words(payable$per, payable$of)
  button <- app_action(ns, "add", "Add the cost")
  app_box(
    "row",
    app_text(ns, "cost", "Amount"),
    app_select(ns, "item", "For each", app_numbered(words)),
    app_box("unlabelled", button)
  )
}

app_typed_cost <- function(input, model) {
  payable <- app_payable(model)
  item <- as.integer(input$item)
  of <- payable$of[item]
  hia_cost(
    cost = app_required(input$cost, "cost"),
    per = payable$per[item],
    of = if (!is.na(of)) of
  )
}

app_cost_list <- function(ns, costs) {
  item <- function(cost) {
    words <- app_cost_words(cost)
    if (!is.null(cost$scenario)) {
      words <- paste0(listed(cost$scenario), ": ", words)
    }
    shiny::tags$li(
      shiny::span(words),
      app_item_action(ns, "remove", "Remove", cost$name)
    )
  }
  if (length(costs) == 0) {
    app_hint("None yet. Add the costs of care here, and a policy's own cost in its form.")
  } else {
    items <- lapply(unname(costs), item)
    shiny::tags$ul(class = "app-items", items)
  }
}

app_rates_ui <- function(ns, valuation) {
  health <- rownames(health_measures)
  names(health) <- capitalised(health_measures$words)
  button <- app_action(ns, "apply", "Apply")
  shiny::tagList(
    app_box(
      "row",
      app_select(ns, "health", "Health", health, valuation$health),
      app_text(ns, "threshold", "Worth of one", valuation$threshold, empty = "Optional"),
      app_text(ns, "currency", "Currency", valuation$currency, empty = "Optional")
    ),
    app_box(
      "row",
      app_text(ns, "discount_costs", "Discount costs (%)", 100 * valuation$discount_costs),
      app_text(ns, "discount_health", "Discount health (%)", 100 * valuation$discount_health),
      app_box("unlabelled", button)
    )
  )
}

app_with_typed_rates <- function(valuation, input) {
  rate <- function(name) {
    app_required(input[[name]], name, 0, 50) / 100
  }
  app_revalue(
    valuation,
    health = input$health,
    discount_costs = rate("discount_costs"),
    discount_health = rate("discount_health"),
    threshold = app_typed(input$threshold, "threshold"),
    currency = if (input$currency != "") input$currency
  )
}

app_economics_hint <- function(economics, result) {
  names <- names(result$scenarios)
  study <- list(result = result, economics = economics)
  is_costed <- vapply(names, has_own_cost, NA, study)
  app_hint(
    "Dominated: another choice gives more health for no more money.",
    "ICER: the cost of each further unit of health, against the efficient choice before it.",
    if (!all(is_costed)) {
      paste0("No cost of the policy itself is given for ", quoted(names[!is_costed]), ".")
    }
  )
}

app_economics_table <- function(economics) {
  table <- summary(economics)
  valuation <- economics$valuation
  health <- health_measures[valuation$health, ]
  ratio <- format_count(table$icer_reference)
  ratio[is.na(table$icer_reference)] <- ""
  icer <- paste(format_count(table$icer), "against", table$comparator)
  icer[is.na(table$icer)] <- ""
  columns <- list(
    Scenario = table$scenario,
    `Added cost` = format_count(table$cost)
  )
  columns[[capitalised(health$words)]] <- format_count(table$health)
  columns[[paste("Cost per", health$unit)]] <- ratio
  columns$Status <- table$status
  columns$ICER <- icer
  caption <- c("Discounted, over the run, against the reference", valuation$currency)
  caption <- paste(caption, collapse = ", in ")
  app_table(columns, caption, text = c(1, 5, 6))
}
