"""Networks from Python's objects. They get the same roles and checks as files do."""
