# Yearly calibration beside a plain run of the same model and policies.

calibration_timing <- function(work, example, ...) {
  inputs <- example$model$inputs
  seconds <- function(calibrate) {
    model <- do.call(hia_model, c(inputs, calibrate = calibrate))
    median_seconds(function() hia_run(model, example$scenarios, seed = 1, ...), 5)
  }
  timing(paste("yearly calibration:", work), seconds("yearly"), "calibrated at the start", seconds("start"))
}

bench_calibration <- function() {
  smoking <- hia_example("smoking")
  rbind(
    calibration_timing("smoking, exact", smoking, method = "exact"),
    calibration_timing("smoking, microsim", smoking, method = "microsim"),
    calibration_timing("bmi, n = 200", hia_example("bmi"), n = 200)
  )
}
