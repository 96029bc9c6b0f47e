"""The Hierarchy tab."""
