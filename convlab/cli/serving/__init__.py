"""What `convlab dashboard` and `convlab lab` need to run a web server."""
