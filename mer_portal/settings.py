SECRET_KEY = "x"
INSTALLED_APPS = ["market", "auctions"]
