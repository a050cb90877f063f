"""The transitional rules of 2002 (RTMER): nodal prices, tolls and conciliation."""
