"""The methods that build dominating sets."""
