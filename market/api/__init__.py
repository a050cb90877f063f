"""What every endpoint of the API shares. The endpoints of the market's own data are in `resources`."""
