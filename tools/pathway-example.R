# Writes the illustrative constraints of pathway_example() and the hazards fitted to them. Run it from the package's
# folder, with hiasim installed, after a change to these figures or to pathway-edges.csv or pathway-background.csv.

path <- function(name) file.path("inst", "extdata", paste0("pathway-", name, ".csv"))
write_table <- function(table, name) utils::write.csv(table, path(name), row.names = FALSE, quote = FALSE, na = "")

# Each probability is for a man of 65; `growth` is that of its odds per ten years of age, and `women` their odds ratio.
figures <- utils::read.csv(text = "
from,to,period,time,probability,growth,women
CA,AMI,1,0,0.022,1.25,0.7
CA,UA,1,0,0.025,1.1,0.9
CA,Early HF,1,0,0.012,1.6,0.9
CA,CHD Death,1,0,0.012,1.9,0.65
UA,CA,0.08,0,0.8,0.85,1
UA,AMI,0.08,0,0.06,1.15,0.8
UA,Early HF,0.08,0,0.02,1.4,1
UA,CHD Death,0.08,0,0.02,1.6,0.9
SD,AMI,0.003,0,0.1,0.75,0.9
SD,CHD Death,0.003,0,0.85,1.25,1.1
AMI,MI Surv,0.08,0,0.68,0.72,0.95
AMI,UA,0.08,0,0.05,0.95,1
AMI,Early HF,0.08,0,0.07,1.3,1.05
AMI,CHD Death,0.08,0,0.11,1.5,1.1
MI Surv,MI Recur,1,0,0.035,1.2,0.9
MI Surv,SD,1,0,0.008,1.3,0.6
MI Surv,Early HF,1,0,0.02,1.5,1
MI Recur,MI Surv,0.08,0,0.6,0.72,0.95
MI Recur,Early HF,0.08,0,0.12,1.2,1.05
MI Recur,CHD Death,0.08,0,0.18,1.4,1.1
Early HF,Severe HF,1,0,0.1,1.15,0.9
Early HF,CHD Death,1,0,0.06,1.5,0.8
Severe HF,CHD Death,1,0,0.3,1.3,0.85
MI Surv,CHD Death,1,0,0.018,1.9,0.8
")
constraints <- merge(expand.grid(age = seq(45, 85, 10), sex = c("male", "female")), figures)
odds <- with(constraints, probability / (1 - probability) * growth^((age - 65) / 10) * ifelse(sex == "male", 1, women))
constraints$value <- odds / (1 + odds)

# After an infarction, the first year carries an extra risk of death, most of which has gone five years on.
survivors <- constraints$from == "MI Surv" & constraints$to == "CHD Death"
later <- transform(constraints[survivors, ], time = 5, value = value + 0.003)
constraints$value[survivors] <- constraints$value[survivors] + 0.025
constraints <- rbind(constraints, later)[c("from", "to", "sex", "age", "time", "period", "value")]
constraints$value <- signif(constraints$value, 2)
write_table(constraints, "constraints")

model <- hiasim::pathway_fit(
  utils::read.csv(path("edges")), constraints,
  seed = 1, fixed = utils::read.csv(path("background"))
)
hazards <- as.data.frame(model)
hazards[c("rate", "shape", "scale")] <- signif(hazards[c("rate", "shape", "scale")], 5)
write_table(hazards, "hazards")
