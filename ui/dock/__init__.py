"""The dock's parts and dialogs. Each shows some state and passes the user's wishes to it."""
