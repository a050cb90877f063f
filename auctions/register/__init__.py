"""The historical register (3.3.13): the portal's own auctions, and past ones loaded into it."""
