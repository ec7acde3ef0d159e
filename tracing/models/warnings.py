"""`warnings`. A warning changes no outcome, so a traced run drops it."""

from ..language import model

model("warnings.warn")(lambda message, *args, **options: None)
