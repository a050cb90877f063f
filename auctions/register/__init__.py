"""The historical register (3.3.13): the portal's own auctions, read as they stand, and those loaded into it."""
