"""The local page of `rfcheck serve`."""
