"""Reading measured signals and fitting systems to them."""
