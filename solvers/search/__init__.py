"""`best` and `exact`, on a set cover: reduction, local search, bounds and proofs."""
