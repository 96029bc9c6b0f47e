"""The dialogs that bring a network in and take results out."""
