"""The tabs under the verdict."""
