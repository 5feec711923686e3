"""What a system is: its terms, the state that each pole needs, and how it is printed and saved."""
