"""What is asked: the table of options, the `Scenario`, and making its network and its problem."""
