# Costs and cost-effectiveness: the valuation's items and rates, and what they give.

app_policy_units <- c(
  "once for each person reached" = "treated", "once for each person in the target group" = "target",
  "each year for each person in the target group" = "target_year", "once in total" = "total"
)

app_costs_ui <- function(id) {
  ns <- shiny::NS(id)
  shiny::tagList(
    shiny::uiOutput(ns("table")),
    shiny::div(
      class = "app-beside",
      shiny::div(
        shiny::h3("Costs"),
        app_field(ns, "items", shiny::uiOutput(ns("items"))),
        shiny::uiOutput(ns("adding")),
        app_field(ns, "cost", app_action(ns("add"), "Add the cost", class = "btn-sm")),
        shiny::h3("Valuation"),
        shiny::uiOutput(ns("rates")),
        app_field(ns, "apply", app_action(ns("apply"), "Apply", class = "btn-sm"))
      ),
      shiny::plotOutput(ns("plane"), height = 400)
    )
  )
}

app_costs_server <- function(id, state) {
  shiny::moduleServer(id, function(input, output, session) {
    ns <- session$ns
    guard <- app_guard(output, c("apply", "cost", "items"))
    payable <- shiny::reactive(app_payable(shiny::req(state$model)))
    revalue <- function(field, ...) {
      valuation <- guard(app_revalue(state$valuation, ...), field)
      state$valuation <- shiny::req(valuation)
    }
    valued <- shiny::reactive({
      shiny::req(state$result, state$valuation)
      app_attempt(hia_economics(state$result, state$valuation))
    })

    app_on(input$add, {
      item <- payable()[as.integer(input$item), ]
      of <- if (!is.na(item$of)) item$of
      cost <- function() hia_cost(check_number(input$cost, name = "cost"), item$per, of)
      revalue("cost", costs = c(state$valuation$costs, list(cost())))
    })
    app_on(input$remove, {
      costs <- state$valuation$costs
      revalue("items", costs = costs[names(costs) != input$remove])
    })
    app_on(input$apply, {
      rate <- function(name) check_number(input[[name]], 0, 50, name = name) / 100
      revalue(
        "apply",
        health = input$health,
        discount_costs = rate("discount_costs"),
        discount_health = rate("discount_health"),
        threshold = app_filled(input$threshold),
        currency = if (nzchar(input$currency)) input$currency
      )
    })

    output$items <- shiny::renderUI(app_cost_list(ns, state$valuation$costs))
    output$adding <- shiny::renderUI({
      items <- stats::setNames(seq_len(nrow(payable())), payable()$words)
      app_row(app_number(ns("cost"), "Amount"), app_select(ns("item"), "For each", items))
    })
    output$rates <- shiny::renderUI(app_rates_ui(ns, state$valuation %||% hia_valuation()))
    output$table <- shiny::renderUI({
      economics <- valued()$value
      shiny::tagList(app_alerts(valued()), if (!is.null(economics)) app_economics_table(economics))
    })
    output$plane <- app_render_figure(function() {
      shiny::validate(shiny::need(state$valuation, "Add a cost to see the cost-effectiveness of the policies."))
      plot(shiny::req(valued()$value))
    })
  })
}

# What a cost of care can be paid for: `per` and `of` as in hia_cost(), and in `words`.
app_payable <- function(model) {
  diseases <- as.character(names(model$grid$diseases))
  per <- c(rep(c("year", "event"), length(diseases)), "year", "death")
  of <- c(rep(diseases, each = 2), NA, NA)
  data.frame(per, of, words = app_care_words(per, of))
}

app_care_words <- function(per, of) {
  general <- c(year = "year lived", death = "death")[per]
  specific <- paste(c(year = "year with", event = "new case of")[per], of)
  unname(ifelse(is.na(of), general, specific))
}

app_cost_words <- function(cost) {
  amounts <- format_count(range(cost$data$cost))
  unit <- names(app_policy_units)[app_policy_units == cost$per]
  if (length(unit) == 0) {
    unit <- paste("for each", app_care_words(cost$per, cost$of %||% NA))
  } else if (cost$per == "total" && !is.null(cost$data[["year"]])) {
    unit <- paste("in each of the years", number_runs(sort(unique(cost$data$year))))
  }
  paste(paste(unique(amounts), collapse = " to "), unit)
}

app_cost_list <- function(ns, costs) {
  if (length(costs) == 0) {
    return(app_hint("None yet. Add the costs of care here, and a policy's own cost in its form."))
  }
  item <- function(cost) {
    scope <- if (!is.null(cost$scenario)) paste0(listed(cost$scenario), ": ")
    remove <- app_action(ns("remove"), "Remove", cost$name, class = "btn-sm", `aria-label` = paste("Remove", cost$name))
    shiny::tags$li(shiny::span(paste0(scope, app_cost_words(cost))), remove)
  }
  shiny::tags$ul(class = "app-items", lapply(unname(costs), item))
}

app_rates_ui <- function(ns, valuation) {
  health <- stats::setNames(rownames(health_measures), capitalised(health_measures$words))
  shiny::tagList(
    app_row(
      app_select(ns("health"), "Health", health, valuation$health),
      app_number(ns("threshold"), "Worth of one", valuation$threshold, "Optional"),
      app_text(ns("currency"), "Currency", valuation$currency)
    ),
    app_row(
      app_number(ns("discount_costs"), "Discount costs (% a year)", 100 * valuation$discount_costs),
      app_number(ns("discount_health"), "Discount health (% a year)", 100 * valuation$discount_health)
    )
  )
}

app_economics_table <- function(economics) {
  table <- summary(economics)
  health <- health_measures[economics$valuation$health, ]
  ratio <- function(x) ifelse(is.na(x), "", format_count(x))
  columns <- list(
    table$scenario, format_count(table$cost), format_count(table$health), ratio(table$icer_reference), table$status,
    ifelse(is.na(table$icer), "", paste(ratio(table$icer), "against", table$comparator))
  )
  per_unit <- paste("Cost per", health$unit)
  names(columns) <- c("Scenario", "Added cost", capitalised(health$words), per_unit, "Status", "ICER")
  caption <- c("Discounted, over the run, against the reference", economics$valuation$currency)
  app_table(columns, paste(caption, collapse = ", in "), text = c(1, 5, 6))
}
