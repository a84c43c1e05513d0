"""How each figure follows from others. To teach rfcheck a new step, add a Relation to a module here."""
