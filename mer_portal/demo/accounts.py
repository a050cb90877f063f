"""The demo's sign-ins. This module needs no database, so that the `demo` command can print them."""

PASSWORD = "demo-mer-portal"
ACCOUNTS = {
    "trader@demo.example": "Agent, trader",
    "rival@demo.example": "Agent, trader (another company)",
    "viewer@demo.example": "Agent, read-only",
    "transmitter@demo.example": "Transmission agent (Guatemala)",
    "analyst@demo.example": "EOR analyst",
    "approver@demo.example": "EOR approver",
    "regulator@demo.example": "Regulator (CRIE)",
    "authority@demo.example": "National authority (Guatemala)",
    "operator@demo.example": "National operator (Guatemala)",
}
