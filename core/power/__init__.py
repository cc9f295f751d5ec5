"""The greatest ERP that the rules' limits allow."""
