"""medfate's basic water balance, at a step of one day (chapters 3 to 6). Amounts are in kg m-2, which is mm."""
