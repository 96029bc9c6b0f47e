"""Where networks come from: random models, named examples, files and other libraries."""
