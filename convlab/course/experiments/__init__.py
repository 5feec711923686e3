"""The numbers behind the lessons' live figures."""
