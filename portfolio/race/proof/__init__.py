"""From the proofs that members write to the one that the user gets."""
