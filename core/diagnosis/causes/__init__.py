"""The mistakes that are made in the field, one file each: which rows it spoils, what to say of it, and its remedy."""
